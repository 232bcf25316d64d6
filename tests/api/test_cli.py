import json

import pytest

from support import STATES

CUT = ["--objective", "range-cut", "--graph", STATES / "borders.csv", "--cut-weight", 100]
INSTANCE = '{"objective": "range-cut", "k": 2, "values": [0, 2.5, "1/3"], "edges": [[0, 1, 4], [1, 2, "inf"]]}'


def test_solve_prints_the_value_and_the_clusters(cli):
    done = cli("solve", STATES / "income.csv", *CUT)
    assert done.returncode == 0
    assert "optimal" in done.stdout
    assert "20572" in done.stdout
    assert done.stdout.split()[-8:] == ["0", "47", "29318", "49590", "1", "1", "52736", "52736"]


def test_solve_json_from_standard_input(cli):
    answer = json.loads(cli("solve", "-", "--json", input=INSTANCE).stdout)
    assert [answer[key] for key in ("status", "value", "lower_bound", "labels")] == [
        "optimal",
        "37/6",
        "37/6",
        [0, 1, 1],
    ]
    assert answer["value_float"] == 37 / 6


@pytest.mark.parametrize(
    ("arguments", "code"),
    [
        (["solve", "-", "-k", 3], 4),
        (["solve", "-", "-k", 4], 2),
        (["solve", "-", "--method", "cpsat-plain", "--time-limit", 0], 3),
        (["solve", "absent.csv"], 2),
        (["solve", "-", "--no-such-flag"], 2),
        (["verify", "-"], 0),
        (["verify", "-", "--methods", "brute"], 3),
        (["verify", "--cases", 0], 3),
        (["verify", "--cases", 12, "--methods", "brute,cpsat"], 0),
        (["verify", "--column", "x"], 2),
        (["export", "-", "--to", "out.txt"], 2),
    ],
)
def test_exit_codes(cli, arguments, code):
    assert cli(*arguments, input=INSTANCE).returncode == code


def test_the_shipped_instance_is_the_export_of_the_tables(cli, tmp_path):
    cli("export", STATES / "income.csv", *CUT[:-1], 5000, "--to", "out.json")
    assert (tmp_path / "out.json").read_text() == (STATES / "range-cut.json").read_text()


def test_help_has_headings_whole_summaries_and_true_defaults(cli):
    overview, verify = (" ".join(cli(*command, "--help").stdout.split()) for command in ([], ["verify"]))
    assert "on one instance or on generated ones." in overview
    assert verify.index("Your model:") < verify.index("--model-file") < verify.index("The problem:")
    assert "all six in a campaign" in verify
    assert "Default: 2." not in verify
