"""A long campaign of the combinatorial methods against each other."""

import rangeclust as rc
from benchmarks.measure import write_campaign


def main():
    methods = ["fast", "fast-compiled", "brute", "paper", "certificate"]
    write_campaign("million", "A million cases", scope=rc.Scope(max_n=8), cases=10**6, seed=1, methods=methods)
