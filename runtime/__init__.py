"""Errors, time limits, processes and printing. It lies below everything, and knows no `Problem`."""
