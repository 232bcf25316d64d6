"""The spaces of solutions that a `Spec` can name. Items, places and positions count from 0."""

from rangeclust.verify.formulations.formulation import Pairs
from rangeclust.verify.specs.assignments import Assignments
from rangeclust.verify.specs.orders import Orders
from rangeclust.verify.specs.partitions import Partitions
from rangeclust.verify.specs.subsets import Subsets
from rangeclust.verify.specs.tours import Tours

__all__ = ["Assignments", "Orders", "Pairs", "Partitions", "Subsets", "Tours"]
