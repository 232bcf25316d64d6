"""Rows that are totals of other rows, by one rule for files and for data frames."""
