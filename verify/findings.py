"""What a check found wrong."""

from dataclasses import dataclass
from fractions import Fraction


@dataclass(frozen=True)
class Finding:
    """One thing that `method` got wrong: its own partition and value, and the better or true ones."""

    kind: str
    method: str
    message: str
    labels: list[int] | None = None
    value: Fraction | float | None = None
    reference_labels: list[int] | None = None
    reference_value: Fraction | float | None = None
    miss: float | None = None  # by what share of the true number it is off, where a tolerance could forgive that
    price: Fraction | float | None = None  # what a model charges for the partition
    details: tuple[tuple[str, str], ...] = ()  # further lines of the report, each with its heading
