"""A plausible external program for max range. It is wrong: its cover can use fewer than k clusters.

rangeclust verify --objective max-range --candidate-cmd "python examples/candidates/greedy_cover.py"
"""

import json
import sys
from fractions import Fraction


def cover(values, width):
    starts = []
    for value in sorted(values):
        if not starts or value - starts[-1] > width:
            starts.append(value)
    return starts


if __name__ == "__main__":
    instance = json.load(sys.stdin)
    values = [Fraction(value) for value in instance["values"]]
    width = min(b - a for a in values for b in values if b >= a and len(cover(values, b - a)) <= instance["k"])
    labels = [sum(start <= value for start in cover(values, width)) - 1 for value in values]
    json.dump({"labels": labels, "value": str(width)}, sys.stdout)
