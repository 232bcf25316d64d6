from IPython.core.formatters import DisplayFormatter

import rangeclust as rc
from rangeclust.verify.certificates.verdict import Verdict

PROBLEM = rc.Problem("range-sum", [0, 1, 5, 7])


def shown(thing):
    return DisplayFormatter().format(thing)[0]


def test_a_notebook_shows_results_as_they_print():
    report = rc.campaign(rc.Scope(objective="range-sum"), cases=1, methods=["brute", "fast"])
    picture = rc.segment([[0, 9]], objective="max-range")
    for result in (rc.solve(PROBLEM), rc.sweep(PROBLEM, [1, 2]), rc.cross_check(PROBLEM, ["brute"]), report, picture):
        assert shown(result) == {"text/plain": str(result)}


def test_a_users_text_cannot_steer_the_notebook():
    assert shown(Verdict(False, "\x1b[2J<b>")) == {"text/plain": "rejected: \\x1b[2J<b>"}
