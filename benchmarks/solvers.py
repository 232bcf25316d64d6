"""A long campaign of both solvers against brute force."""

from benchmarks.measure import write_campaign


def main():
    write_campaign("solvers", "10,000 cases on both solvers", cases=10_000, seed=2, methods=["brute", "cpsat", "milp"])
