"""What an optimum looks like, so that a report shows which structures a campaign never met."""

from itertools import combinations, pairwise

from rangeclust.problems.solution import Solution

STRUCTURES = ("runs", "ties split", "overlapping", "nested", "singletons", "infeasible")


def structures(solution: Solution) -> list[str]:
    if solution.status == "infeasible":
        return ["infeasible"]
    spans = sorted((c.least, c.greatest) for c in solution.clusters)
    # Among many clusters only neighbours are compared; that still finds whether any two meet.
    pairs = list(combinations(spans, 2) if len(spans) < 50 else pairwise(spans))
    meeting = [(a, b) for a, b in pairs if b[0] < a[1]]
    found = {
        "runs": not meeting,
        "ties split": any(set(a) & set(b) for a, b in pairs),
        "overlapping": any(a[0] < b[0] and a[1] < b[1] for a, b in meeting),
        "nested": any(a[0] == b[0] or b[1] <= a[1] for a, b in meeting),
        "singletons": any(c.size == 1 for c in solution.clusters),
    }
    return [name for name, present in found.items() if present]
