"""Integer programs for the six objectives, and the solvers that they run on."""
