"""Each condition of the checker on a case that is written out here, on both sides of the line that it draws."""

import json
import math
import runpy
import sys
from fractions import Fraction

import pytest

from rangeclust.verify import check_certificate
from rangeclust.verify.check_certificate import Rejected, check, parse, read_instance

HAIR = Fraction(1, 10**400)  # less than any float
LINE = {"values": [0, 1, 5]}
PROOF = {"format": 1, "labels": [0, 0, 1], "value": 1, "witness": {"threshold": 4}}


def verdict(instance, certificate):
    try:
        return f"accepted: {check(read_instance(instance), certificate)}"
    except Rejected as error:
        return f"rejected: {error}"


def exit_code(monkeypatch, *files):
    monkeypatch.setattr(sys, "argv", ["checker", *map(str, files)])
    with pytest.raises(SystemExit) as stopped:
        runpy.run_path(check_certificate.__file__, run_name="__main__")
    return stopped.value.code


def tree(*entries, unit=1):
    return {"format": 2, "witness": {"unit": unit, "tree": list(entries)}}


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({}, "accepted: the labels are optimal for range-sum and k=2, with value 1"),
        ({"format": 2}, "accepted"),
        *[({"format": version}, "format must be") for version in (0, 99, True, "1", None)],
        *[({"value": str(1 + side * HAIR)}, "not the cost of the labels") for side in (-1, 1)],
        *[({"labels": labels}, "integers from 0 to 1") for labels in ([0, 0, -1], [0, 1, 2], [0, 0, True])],
        *[({"labels": labels}, "list of 3") for labels in ([0, 1], [0, 0, 1, 1], "001")],
        ({"labels": [1, 1, 1]}, "cluster is empty"),
        ({"labels": None}, "states a value"),
        ({"witness": []}, "witness must be"),
        ({"witness": {"threshold": str(4 + HAIR)}}, "bound is below"),
        ({"witness": {"threshold": 4, "tree": []}}, "accepted"),
    ],
)
def test_each_part_of_a_certificate(change, words):
    assert words in verdict(LINE, PROOF | change)


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize("witness", [{}, {"unit": 1, "tree": []}])
def test_only_a_cost_of_zero_needs_no_witness(version, witness):
    def claiming(cost):
        instance = {"objective": "normalized-range-sum", "values": [0, cost, 5]}
        return verdict(instance, {"format": version, "labels": [0, 0, 1], "value": f"{cost}/2", "witness": witness})

    assert claiming(0).startswith("accepted")
    assert claiming(1).startswith("rejected")


@pytest.mark.parametrize(
    ("instance", "labels", "words"),
    [
        ({"values": [0, 0, 0, 5], "min_size": 2}, [0, 0, 0, 1], "smaller than min_size"),
        ({"values": [0, 0, 5], "objective": "range-cut", "edges": [[1, 2, "inf"]]}, [0, 0, 1], "infinite edge"),
    ],
)
def test_labels_that_are_not_allowed_have_no_cost(instance, labels, words):
    assert words in verdict(instance, PROOF | {"labels": labels, "value": 0})


def test_a_least_size_chooses_the_bound():
    proof = PROOF | {"labels": [0, 0, 1, 1], "value": 9}
    assert verdict({"values": [0, 1, 2, 10], "min_size": 2}, proof).endswith("min_size=2, with value 9")
    assert verdict({"values": [0, 1, 2, 10]}, proof).startswith("rejected")
    assert "is a tree" in verdict({"values": [0, 1, 2, 10], "min_size": 2, "objective": "range-cut"}, proof)


@pytest.mark.parametrize("multiplier", [0, "1/2"])
def test_a_two_way_cut_needs_no_more_than_its_cost_asks_for(multiplier):
    """The ends together cost the whole range, which is the optimum here, so the orders are not read."""
    instance = {"objective": "range-cut", "values": [0, 1, 2], "edges": [[0, 2, 1]]}
    low, high = [[1, multiplier], [1, str(1 - Fraction(multiplier))]], [[1, 1]]
    witness = {"ends": [0, 2], "flows": [[0, 2, 1]], "low_tolls": low, "high_tolls": high}
    assert verdict(instance, PROOF | {"value": 2, "witness": witness}).startswith("accepted")


def tied(n, *pairs, **more):
    return {"objective": "range-cut", "values": [0] * n, "edges": [[*pair, "inf"] for pair in pairs], **more}


BY_SIZE = tree(["piece", 0, [0]], ["piece", 1, [0, 1]], ["leaf"], ["leaf"])


@pytest.mark.parametrize(
    ("instance", "certificate", "words"),
    [
        (tied(2, (0, 1)), {}, "accepted: infeasible"),
        (tied(3, (0, 1)), {}, "rejected"),
        (tied(3), {}, "rejected"),
        (tied(5, min_size=3), {}, "accepted: infeasible"),
        (tied(6, min_size=3), {}, "rejected"),
        (tied(7, min_size=3), {}, "rejected"),
        (tied(4, (0, 1), (1, 2), min_size=2), BY_SIZE, "accepted: infeasible"),
        (tied(4, (0, 1), (1, 2), min_size=2), BY_SIZE | {"format": 1}, "needs a tree"),
        (tied(4, (0, 1), (1, 2), min_size=2), {"format": 2, "witness": ["tree"]}, "needs a tree"),
        (tied(4, (0, 1), (2, 3), min_size=2), BY_SIZE, "entry 3 is below"),
        (tied(6, (0, 1), (2, 3), (4, 5), min_size=3), tree(["leaf"]), "accepted: infeasible"),
        (tied(6, (0, 1), (2, 3), (4, 5), min_size=2), tree(["leaf"]), "entry 0 is below"),
    ],
)
def test_a_claim_that_no_partition_exists(instance, certificate, words):
    assert words in verdict(instance, {"format": 1, "labels": None} | certificate)


TRIANGLE = {"objective": "range-cut", "values": [0, 0, 0], "edges": [[0, 1, 2], [1, 2, 2], [0, 2, 2]]}


@pytest.mark.parametrize(
    ("certificate", "words"),
    [
        (tree(), "branch open"),
        (tree(["piece", 0, [0]]), "branch open"),
        (tree(["leaf"]), "entry 0 is below"),
        *[(tree([kind]), "no piece, size or leaf") for kind in ("a", "z", None)],
        (tree([]), "no piece, size or leaf"),
        (tree(["leaf", 0, [], 0]), "no piece, size or leaf"),
        (tree(["piece", 0]), "list of 2"),
        (tree(["piece", 3, [0]]), "a piece must"),
        *[(tree(["piece", 0, order]), "every cluster once") for order in ([], [1], [0, 0], [0, 1])],
        (tree(["piece", 0, [0]], ["piece", 1, [0]]), "every cluster once"),
        (tree(["piece", 0, [0]], ["piece", 0, [0, 1]]), "placed twice"),
        (tree(["size", 2, 1]), "a cluster must"),
        (tree(["size", 0, 4]), "a size must"),
        (tree(["size", 0, 3]), "branch open"),
        (tree(["size", 0, 1], ["leaf"]), "branch open"),
        (tree(["leaf", 0, [[3, None, [0, 0, 0]]]]), "a flow's number must"),
        (tree(["leaf", 0, [[0, [3], [0]]]]), "edges must"),
        *[(tree(["leaf", 0, [[0, [0], [amount]]]]), "exceeds") for amount in (3, -3, "1", 0.5)],
        (tree(["leaf", 0, [[0, [0], [1]]]], unit=3), "exceeds"),
        *[(tree(["leaf"], unit=unit), "must be positive") for unit in (0, -1)],
    ],
)
def test_each_part_of_a_tree(certificate, words):
    assert words in verdict(TRIANGLE, certificate | {"labels": [0, 0, 1], "value": 4})


def test_a_whole_tree_has_no_entry_to_spare():
    entries = [["piece", 0, [0]], ["piece", 1, [1, 0]], ["piece", 2, [0, 1]], ["leaf"], ["leaf"]]
    entries += [["piece", 2, [0, 1]], ["leaf"], ["leaf"]]
    claim = {"labels": [0, 0, 1], "value": 4}
    assert verdict(TRIANGLE, tree(*entries) | claim).startswith("accepted")
    assert "more entries" in verdict(TRIANGLE, tree(*entries, ["leaf"]) | claim)


def test_a_tree_bounds_no_max_range():
    """It would bound the sum of the ranges, which is more."""
    instance = {"objective": "max-range", "values": [0, 2, 3, 5]}
    assert "max-range is none" in verdict(instance, tree(["leaf"]) | {"labels": [0, 0, 0, 1], "value": 3})


@pytest.mark.parametrize(
    ("change", "accepted"),
    [
        *[({"k": k}, 1 <= k <= 3) for k in range(5)],
        *[({"min_size": size}, False) for size in (0, True, "x")],
        *[({"min_size": size, "format": version}, size <= version) for size in (1, 2) for version in (1, 2)],
        ({"minsize": 2}, False),
        ({"edges": [[0, 0]]}, True),
        ({"edges": [[0, 1]]}, False),
        ({"edges": [[1, 0]]}, False),
        *[({"objective": "weighted-range-sum", "gamma": 1, "k": k}, k == 2) for k in (1, 2, 3)],
    ],
)
def test_the_limits_of_an_instance(change, accepted):
    assert verdict(LINE | change, None).endswith("certificate must be a JSON object") == accepted


@pytest.mark.parametrize(
    ("name", "f"), [("size", 3), ("square", 9), ("sqrt", math.sqrt(3)), ("log", math.log(4)), ([5, 6, 7, 8], 7)]
)
def test_normalizers(name, f):
    assert read_instance(LINE | {"objective": "normalized-range-sum", "k": 1, "normalizer": name}).f[3:] == [f]


def test_an_edge_without_a_weight_weighs_one():
    assert read_instance(LINE | {"objective": "range-cut", "edges": [[0, 1]]}).edges == [(0, 1, 1)]


def test_long_numbers_are_read_exactly():
    top = 10**5000 + 1
    instance = read_instance(parse(b'[0, "1%s1/3"]' % (b"0" * 4999)))
    assert (instance.values, instance.scale) == ([0, top], 3)
    assert parse(b"1" * 200_000) == "1" * 200_000


@pytest.mark.parametrize(
    ("instance", "certificate", "code"),
    [
        (LINE, json.dumps(PROOF), 0),
        (LINE, json.dumps(PROOF | {"value": 2}), 1),
        (LINE, "{", 1),
        (LINE, "[" * 100_000, 2),
        ({}, json.dumps(PROOF), 2),
        (LINE, None, 2),
    ],
    ids=["true", "false", "no JSON", "too deep", "bad instance", "no file"],
)
def test_exit_codes(instance, certificate, code, tmp_path, monkeypatch):
    (tmp_path / "instance").write_text(json.dumps(instance))
    if certificate is not None:
        (tmp_path / "certificate").write_text(certificate)
    assert exit_code(monkeypatch, tmp_path / "instance", tmp_path / "certificate") == code


@pytest.mark.parametrize("count", [0, 1, 3])
def test_any_other_number_of_files_gets_the_usage(count, monkeypatch, capsys):
    assert exit_code(monkeypatch, *["file"] * count) == 2
    assert capsys.readouterr().err.startswith("usage")
