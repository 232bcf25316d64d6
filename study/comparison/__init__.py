"""Your own experiments: methods, functions and models side by side, with every answer verified."""
