"""Past a limit, the refusal costs next to nothing. The caps are on memory and processor time, not on the clock."""

import os
import resource

import pytest

HUGE = "9" * 12


def capped():
    resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))
    resource.setrlimit(resource.RLIMIT_CPU, (20, 20))


def refusal(cli, *arguments):
    done = cli("solve", *arguments, preexec_fn=capped, env=os.environ | {"OPENBLAS_NUM_THREADS": "1"})
    assert done.returncode == 2
    assert len(done.stderr) < 500
    return done.stderr


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("v.csv", "1\n1e999999999\n", "exponent"),
        ("v.json", '{"values": [1, 1e-999999999]}', "exponent"),
        ("v.csv", "1\n2\n" + "9" * 10**7, "digits"),
        ("v.json", '{"values": [1, ' + "9" * 10**7 + "]}", "digits"),
        ("v.json", "[" * 10**6, "nested"),
        (
            "v.npy",
            "\x93NUMPY\x01\x00\x42\x00" + f"{{'descr': '<f8', 'fortran_order': False, 'shape': ({HUGE},)}}",
            "npy",
        ),
    ],
    ids=lambda value: ascii(value)[:20],
)
def test_values_past_a_limit(cli, tmp_path, name, content, message):
    (tmp_path / name).write_text(content, "latin-1")
    assert message in refusal(cli, name)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("g.graph", f"{HUGE} 0\n", "the limit is"),
        ("g.graph", f"2 0 10 {HUGE}\n1\n1\n", "does not fit"),
        ("g.col", "p edge 10000000 0\n", "10,000,000 nodes"),
        ("g.mtx", "%%MatrixMarket matrix array real general\n9999999 9999999\n", "entries"),
        ("g.gal", f"2\n0 {HUGE}\n1\n", "neighbours"),
        ("g.gml", "graph [ " + "a [ " * 10**5, "ends too early"),
        ("g.txt", f"0 {HUGE}\n", "has no value"),
    ],
    ids=lambda value: ascii(value)[:20],
)
def test_graphs_past_a_limit(cli, tmp_path, name, content, message):
    (tmp_path / "v.csv").write_text("1\n2\n")
    (tmp_path / name).write_text(content)
    assert message in refusal(cli, "v.csv", "--objective", "range-cut", "--graph", name)


def test_a_file_past_the_limit_is_not_read(cli, tmp_path):
    with (tmp_path / "v.csv").open("wb") as file:
        file.truncate(2 << 30)
    assert "1,024 MiB" in refusal(cli, "v.csv")
