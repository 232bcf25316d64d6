"""The paper's errors, and its algorithms as printed."""
