import csv
import os
import resource
import subprocess
import sys

import pytest

TABLE = "name,x\n=1+1,9\n[red]é,\n@a,-1\n\x1b[2J,10\n"


def test_labels_keep_the_rows_their_order_and_their_text(cli, tmp_path):
    assert cli("solve", "-", "--drop-missing", "--labels", "out.csv", input=TABLE).returncode == 0
    with (tmp_path / "out.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.reader(file))
    assert rows == [
        ["name", "x", "cluster"],
        ["'=1+1", "9", "1"],
        ["[red]é", "", ""],
        ["'@a", "-1", "0"],
        ["\x1b[2J", "10", "1"],
    ]


def test_a_name_stays_text_in_the_terminal(cli):
    error = cli("solve", "-", input="[red]a,\x1b[2Jb\n1,2\n3,4\n").stderr
    assert "[red]a" in error
    assert "\x1b" not in error


@pytest.mark.parametrize("output", ["in.csv", "./in.csv", "link.csv"])
def test_an_input_is_never_overwritten(cli, tmp_path, output):
    (tmp_path / "in.csv").write_text("1\n2\n")
    (tmp_path / "link.csv").symlink_to("in.csv")
    assert cli("solve", "in.csv", "--labels", output).returncode == 2
    assert (tmp_path / "in.csv").read_text() == "1\n2\n"


@pytest.mark.parametrize(
    "arguments",
    [
        "solve in.csv --objective mine.py:own --labels mine.py",
        "solve in.csv --objective mine:own --certificate mine.py",
        "certify in.csv --objective mine:own --to mine.py",
        "verify --cases 1 --objective mine:own --junit mine.py",
        "verify --cases 1 --objective range-sum --candidate mine:cluster --junit mine.py",
        "verify --cases 1 --objective range-sum --model mine.py:build --junit mine.py",
        "verify --cases 1 --spec mine:spec --junit mine.py",
    ],
)
def test_the_users_code_is_never_overwritten(cli, tmp_path, arguments):
    (tmp_path / "in.csv").write_text("1\n2\n")
    (tmp_path / "mine.py").write_text("# my work")
    done = cli(*arguments.split())
    assert done.returncode == 2
    assert "will not overwrite" in done.stderr
    assert (tmp_path / "mine.py").read_text() == "# my work"


def test_a_write_that_fails_leaves_the_old_file_whole(cli, tmp_path):
    (tmp_path / "out.csv").write_text("old")
    done = cli(
        *("solve", "-", "--labels", "out.csv"),
        input="1\n" * 5000,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)),
        env=os.environ | {"PYTHONDONTWRITEBYTECODE": "1"},
    )
    assert (done.returncode, "out.csv" in done.stderr) == (2, True)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("out.csv", "old")]


@pytest.mark.parametrize(("sink", "code", "lines"), [("pipe", 0, 1), ("/dev/full", 2, 2)])
def test_a_closed_pipe_or_a_full_disk_gives_no_traceback(sink, code, lines):
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer if sink == "pipe" else sink, "wb") as stdout:
        command = [sys.executable, "-m", "rangeclust", "solve", "-", "--json"]
        done = subprocess.run(command, input=b"1\n2\n", stdout=stdout, stderr=subprocess.PIPE)
    assert (done.returncode, len(done.stderr.splitlines())) == (code, lines)
