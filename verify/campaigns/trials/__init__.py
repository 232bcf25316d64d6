"""What a campaign does with each instance: one class a mode."""
