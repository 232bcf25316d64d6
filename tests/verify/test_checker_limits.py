"""What is too much for the checker gets no verdict, and it takes the instances that `solve` takes."""

import bz2
import gzip
import io
import json
import lzma
import zipfile
from fractions import Fraction
from random import Random

import pytest

import rangeclust as rc
from rangeclust.verify import check_certificate as checker

LINE = {"values": [0, 1, 5]}
CUT = LINE | {"objective": "range-cut", "edges": [[1, 2, 1]]}
PROOF = {"format": 1, "labels": [0, 0, 1], "value": 1, "witness": {"threshold": 4}}
UNLIKE_FRACTIONS = [f"1/{10**6 + i}" for i in range(40_000)]


@pytest.fixture
def outcome(tmp_path):
    def run(instance, certificate):
        paths = tmp_path / "instance", tmp_path / "certificate"
        for path, content in zip(paths, (instance, certificate)):
            path.write_bytes(content if isinstance(content, bytes) else json.dumps(content).encode())
        return checker.check_files(*paths)

    return run


def with_multipliers(amounts):
    witness = {"ends": [0, 2], "flows": [], "high_tolls": [], "low_tolls": [[1, amount] for amount in amounts]}
    return PROOF | {"value": 2, "witness": witness}


@pytest.mark.parametrize(
    ("instance", "certificate", "words"),
    [
        (UNLIKE_FRACTIONS, PROOF, "common denominator"),
        ([1] * 40_000 + ["1e-9999"], PROOF, "common denominator"),
        (["1e9999"] * 40_000, PROOF, "exponents"),
        (CUT, with_multipliers(UNLIKE_FRACTIONS), "common denominator"),
        (b"[" * 100_000, PROOF, "nested"),
        (LINE, b"[" * 100_000, "nested"),
        (LINE, PROOF | {"value": "1" * 200_001}, "too long"),
        (
            {"values": [0, 1] * 20_000, "k": 20_000, "min_size": 2},
            PROOF | {"labels": [i // 2 for i in range(40_000)], "value": 20_000},
            "too many runs",
        ),
        (gzip.compress(b"[0, 1, 5]")[:-9], PROOF, "damaged"),
    ],
    ids=lambda item: item if isinstance(item, str) else "",
)
def test_a_limit_is_no_rejection(instance, certificate, words, outcome):
    code, verdict = outcome(instance, certificate)
    assert (code, words in verdict) == (2, True)


@pytest.mark.parametrize("error", [MemoryError, ZeroDivisionError])
def test_a_failure_of_the_checker_is_no_rejection(error, outcome, monkeypatch):
    def failing(*_):
        raise error

    monkeypatch.setattr(checker, "cost", failing)
    assert outcome(LINE, PROOF)[0] == 2


def test_python_gets_a_verdict_on_anything():
    problem, deep = rc.Problem("range-cut", CUT["values"], edges=CUT["edges"]), []
    for _ in range(5000):
        deep = [deep]
    for key in ("format", "objective", "value", "labels", "witness"):
        assert str(rc.check(problem, with_multipliers([]) | {key: deep})).startswith("rejected")
    verdict = rc.check(problem, with_multipliers(UNLIKE_FRACTIONS))
    assert (verdict.ok, verdict.lower_bound, str(verdict).startswith("no verdict")) == (False, None, True)


def test_a_certificate_for_another_objective_is_rejected(outcome):
    assert outcome(LINE, PROOF | {"objective": "range-sum"})[0] == 0
    assert outcome(LINE, PROOF | {"objective": "max-range"}) == (
        1,
        "rejected: it is for 'max-range', but the instance's objective is range-sum",
    )


def zipped(content):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("__MACOSX/._instance.json", "")
        archive.writestr("instance.json", content)
    return packed.getvalue()


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress, zipped])
def test_files_may_be_packed_up_to_a_limit(pack, outcome, monkeypatch):
    files = [pack(json.dumps(document).encode()) for document in (LINE, PROOF)]
    assert outcome(*files)[0] == 0
    monkeypatch.setattr(checker, "MOST_UNPACKED_BYTES", 30)
    assert outcome(*files)[0] == 2


def random_mapping(rng):
    def node():
        return rng.choice([0, 1, 2, 3, 0, 1, 2, 3, "1", "02", "3.0", 4, "a"])

    def weight():
        return rng.choice([1, 1, 1, 2, "1/2", "inf", 0, None])

    count = rng.randint(0, 3)
    if rng.random() < 0.3:
        titles = rng.choice([("source", "target"), ("from", "to")])
        weights = rng.choice([{}, {"weight": [weight() for _ in range(count)]}])
        return {title: [node() for _ in range(count)] for title in titles} | weights
    neighbours = rng.choice(
        [
            lambda: [node() for _ in range(rng.randrange(3))],
            lambda: {str(node()): weight() for _ in range(rng.randrange(3))},
            lambda: {str(node()): {"weight": weight()} for _ in range(rng.randrange(3))},
        ]
    )
    return {str(node()): neighbours() for _ in range(count + 1)}


def test_a_mapping_of_edges_means_what_it_does_to_solve_or_is_refused(tmp_path):
    rng, path, taken = Random(0), tmp_path / "instance.json", 0
    for _ in range(600):
        document = {"objective": "range-cut", "values": [0, 1, 2, 3], "edges": random_mapping(rng)}
        try:
            instance = checker.read_instance(document)
        except checker.Rejected:
            continue
        path.write_text(json.dumps(document))
        edges = [(i, j, float("inf") if w is None else Fraction(w, instance.scale)) for i, j, w in instance.edges]
        as_checked, as_solved = (
            sorted((min(i, j), max(i, j), w) for i, j, w in listed if i != j and w)
            for listed in (edges, rc.read_problem(path).edges)
        )
        assert as_checked == as_solved, document
        taken += bool(as_checked)
    assert taken > 100
