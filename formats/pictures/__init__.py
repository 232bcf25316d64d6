"""Images in, and masks and figures out."""
