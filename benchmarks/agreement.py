"""A long campaign of the combinatorial methods against each other."""

import rangeclust as rc
from benchmarks.measure import write_campaign


def main():
    methods = ["fast", "fast-compiled", "brute", "paper", "certificate"]
    scope = rc.Scope(max_n=8, without="falling")  # the paper's algorithms take no falling normalizer
    write_campaign("agreement", "200,000 small cases", scope=scope, cases=200_000, seed=1, methods=methods)
