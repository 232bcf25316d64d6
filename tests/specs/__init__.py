"""Familiar problems as specs, with models as users write them. `RIGHT` and `WRONG` map a name to `(spec, build)`.

A language model wrote them without sight of the check, so that they can measure it. `WITNESSES` gives, for each wrong
model, an instance that its spec can draw and on which it is wrong.
"""

from . import assignments, orders, partitions, subsets, tours  # noqa: F401 (importing fills the tables)
from .catalog import RIGHT, WITNESSES, WRONG

__all__ = ["RIGHT", "WITNESSES", "WRONG"]
