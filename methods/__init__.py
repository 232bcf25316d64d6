"""`solve`, the table of methods behind it, and brute force."""
