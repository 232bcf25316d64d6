"""Graph files, and how their nodes meet the rows of a table."""
