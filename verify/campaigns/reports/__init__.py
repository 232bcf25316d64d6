"""What a campaign found, as text, JSON and JUnit XML."""
