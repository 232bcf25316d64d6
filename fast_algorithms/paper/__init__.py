"""The algorithms of Hochbaum's paper, each with the least repair that makes it right (docs/errata.md).

Range cut for fixed k is the exception: the theorem is the paper's, and the algorithm is ours (docs/fixed-k.md).
"""
