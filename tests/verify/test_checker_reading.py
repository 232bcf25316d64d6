"""The checker and `solve` share no code, yet must read each instance file as the same problem, or both refuse it."""

import json
import math
from fractions import Fraction
from random import Random

import pytest

import rangeclust as rc
from rangeclust.formats.instance import to_instance
from rangeclust.verify.check_certificate import Rejected, parse, read_instance
from support import ALL_OBJECTIVES, instances


class Raw(str):
    """JSON text that is written as it stands."""


SPELLINGS = [
    *["0", "1", "2", "3", "-1", "-0", "+1", "02", "2.", "2.0", "2.00", "-0.0", "1.0", "2.5", ".5", "0.5", ".", "-"],
    *["2e0", "1E+1", "5e-1", "1e", "1e00001", "1e10000", "1e-10000", "1e10001", "1e-99999", "0" * 18 + "1"],
    *["1/2", "2/2", "-1/2", "+1/2", "1/-2", "1 / 2", "1/0", "1/00", "1/02", "0/5", "1.0/2", "1/2/3", "1\u00a0/2"],
    *[" 1", "1 ", "1\n", "\u00a01", "1\x85", "1…", "1_0", "1,5", "0x1", "١", "²", "", " ", "9" * 700, "9" * 5000],
    *["inf", "+inf", "++inf", "-inf", " INF ", "Infinity", "-Infinity", "∞", "NaN", "nan", "infinite"],
]
WORDS = [*ALL_OBJECTIVES, "size", "square", "sqrt", "log", "Size", "range_sum", "café", "\ud800"]
SHAPES = [None, True, False, [], {}, [[]], [1], [0, 1], [[0, 1]], [[0, 0]], [[0, 0, -1]], [[0, 1, 1, 1]], {"0": 1}]
SHAPES += [[1] * 9, [*[1] * 9, 0], [*[1] * 9, "x"]]
KEYS = ["format", "objective", "k", "values", "edges", "gamma", "normalizer"]
KEYS += ["K", "Values", "value", "edge", "gama", "normaliser", "Format", "earlier_calls", "note", "é", ""]
ENCODINGS = ["utf-8", "utf-8-sig", "cp1252", *(f"utf-{bits}{end}" for bits in (16, 32) for end in ("", "-le", "-be"))]


def written(item):
    if isinstance(item, Raw):
        return item
    if isinstance(item, dict):
        return "{" + ", ".join(f"{written(key)}: {written(value)}" for key, value in item.items()) + "}"
    if isinstance(item, list):
        return "[" + ", ".join(map(written, item)) + "]"
    return json.dumps(item, ensure_ascii=False)


def odd_item(rng):
    spelling = rng.choice(SPELLINGS)
    shape = json.loads(json.dumps(rng.choice(SHAPES)))  # a copy, since it may be mutated in turn
    return rng.choice([spelling, Raw(spelling), rng.choice(WORDS), shape])


def containers(item):
    if isinstance(item, dict | list):
        yield item
        for inner in item.values() if isinstance(item, dict) else item:
            yield from containers(inner)


def mutate(document, rng):
    holder = rng.choice(list(containers(document)))
    action = rng.choice(["add", "drop", "null", "replace", "replace", "respell"])
    if action == "add" or not holder:
        document[rng.choice(KEYS)] = odd_item(rng)
        return
    place = rng.choice(list(holder) if isinstance(holder, dict) else range(len(holder)))
    if action == "drop":
        del holder[place]
    elif action == "respell" and type(holder[place]) is int:
        holder[place] = rng.choice([str, Raw])(rng.choice(["{}", "{}.0", "{}e0", "{}/1", " {}"]).format(holder[place]))
    else:
        holder[place] = None if action == "null" else odd_item(rng)


def mutated_file(problem, rng):
    document = to_instance(problem)
    if rng.random() < 0.1:  # long lists are read by other code
        document["values"] *= 101
    for _ in range(rng.randint(1, 2)):
        mutate(document, rng)
    text = written(document.get("values") if rng.random() < 0.03 else document)
    if rng.random() < 0.8:
        return text.encode("utf-8", "surrogatepass")
    text = rng.choice(["", "", "\ufeff", " \n"]) + text + rng.choice(["", "", "\x1a", "\r\n", "\0", ","])
    return text.encode(rng.choice(ENCODINGS), "replace")


def as_solve_reads(path):
    try:
        problem = rc.read_problem(path)
    except rc.InputError:
        return None
    f = [problem.normalizer(size) if problem.normalizer else 1 for size in range(1, problem.n - problem.k + 2)]
    return problem.objective, problem.k, list(problem.values), list(problem.edges), problem.gamma or 1, f


def as_the_checker_reads(path):
    try:
        instance = read_instance(parse(path.read_bytes()))
    except Rejected:
        return None
    values = [Fraction(value, instance.scale) for value in instance.values]
    edges = [(i, j, math.inf if w is None else Fraction(w, instance.scale)) for i, j, w in instance.edges if i != j]
    return instance.objective, instance.k, values, edges, instance.gamma, instance.f[1:]


def accepted_by_both(content, folder):
    path = folder / "instance.json"
    path.write_bytes(content)
    meaning = as_solve_reads(path)
    agree = meaning == as_the_checker_reads(path)
    assert agree, f"solve {'accepts' if meaning else 'refuses'} {content[:500]}"
    return meaning is not None


@pytest.mark.parametrize("objective", ALL_OBJECTIVES)
def test_mutated_instances_mean_the_same_to_both(objective, tmp_path):
    rng = Random(objective)
    problems = instances(objective, 30, max_n=4)
    accepted = [accepted_by_both(mutated_file(rng.choice(problems), rng), tmp_path) for _ in range(200)]
    assert 20 < sum(accepted) < 180


@pytest.mark.parametrize(
    "template",
    [
        '{"values": [0, 1, @]}',
        '{"values": [0, 1, 2], "k": @}',
        '{"values": [0, 1, 2], "format": @}',
        '{"values": [0, 1, 2], "normalizer": @}',
        '{"values": [0, 1, 2], "objective": "weighted-range-sum", "gamma": @}',
        '{"values": [0, 1, 2], "objective": "range-cut", "edges": [[0, @, 1]]}',
        '{"values": [0, 1, 2], "objective": "range-cut", "edges": [[0, 1, @]]}',
        '{"values": [0, 1, 2], "objective": "normalized-range-sum", "normalizer": [1, 2, @]}',
    ],
)
def test_each_spelling_in_each_place_means_the_same_to_both(template, tmp_path):
    items = [*SPELLINGS, *map(Raw, SPELLINGS), *WORDS, *SHAPES]
    files = [template.replace("@", written(item)).encode("utf-8", "surrogatepass") for item in items]
    assert {accepted_by_both(content, tmp_path) for content in files} == {True, False}


@pytest.mark.parametrize(
    ("text", "accepted"),
    [
        ('{"values": [0, 2, 3], "gamma": "1/2"}', False),
        ('{"values": [0, 2, 3], "k": 2.0}', True),
        ('{"values": [0, 2, 3], "k": 2, "k": 2}', False),
        ('{"values": [0, "%s"]}' % ("0" * 200_000), True),
        ('{"values": [0, "%s"]}' % ("0" * 200_001), False),
        ('{"values": [0, 1], "note": %s}' % ("1" * 200_001), False),
    ],
    ids=["idle gamma", "k as a float", "a key twice", "longest", "too long", "too long and ignored"],
)
def test_both_draw_the_line_in_the_same_place(text, accepted, tmp_path):
    assert accepted_by_both(text.encode(), tmp_path) == accepted


@pytest.mark.parametrize(("version", "accepted"), [(1, False), (2, True), (3, True)])
def test_earlier_calls_need_format_2_and_change_nothing(version, accepted, tmp_path):
    document = {"format": version, "values": [0, 2, 3], "earlier_calls": [{"values": [5, 7, 8], "k": 3}]}
    assert accepted_by_both(json.dumps(document).encode(), tmp_path) == accepted
    if accepted:
        assert rc.read_problem(tmp_path / "instance.json") == rc.Problem("range-sum", [0, 2, 3])
