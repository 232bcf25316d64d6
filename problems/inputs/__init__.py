"""From Python objects to a problem's values and edges. The file readers use the same rules."""
