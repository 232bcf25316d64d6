"""How many faults that need a coincidence a thorough campaign finds, and whether it passes right code."""

from benchmarks.hiding import measured
from benchmarks.measure import write_page
from tests.hiding.rare import RARE, RARE_RIGHT


def main():
    what = (
        "The implementations of `tests/hiding/rare` are exact, but for a shortcut that fails on rare small instances."
    )
    write_page("rare", "Faults that need a coincidence", what, *measured(RARE, RARE_RIGHT))
