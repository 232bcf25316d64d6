"""Many instances through one trial, with failures shrunk, saved and reported."""
