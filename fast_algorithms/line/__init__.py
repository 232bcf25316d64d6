"""The objectives without a graph, whose optima are runs of the sorted values."""
