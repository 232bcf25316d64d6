"""From any graph object to edges between the rows of the values."""
