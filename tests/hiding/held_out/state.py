"""Mistakes that need an earlier call in the same process."""

from functools import partial

from ..parts import cover, exact, labelled, least_width, padded, ranked, whole
from ..record import record
from .recipes import given, in_turn, stepped

WRONG = {}
wrong = partial(record, WRONG, "state")

# All that outlives a call, by the function that keeps it. Clearing it stands for a fresh process.
MEMORY = {}

_FOUR = [0, 10, 40, 50]


@wrong("max-range", in_turn(given([0, 1, 2, 10, 11, 12], 6), given([0, 1, 2, 10, 11, 12], 2)))
def warm_start_assumes_k_rises(problem):
    """The last width for these values caps the next, which holds only if k did not fall."""
    order, line = ranked(whole(problem))
    widths = MEMORY.setdefault("widths", {})
    key = tuple(problem.values)
    width = least_width(line, problem.k)
    widths[key] = min(width, widths.get(key, width))
    return labelled(order, padded(cover(line, widths[key]), problem.n, problem.k))


@wrong("max-range", in_turn(*[given([0, 1], 1)] * 255, given(_FOUR, 2)))
def visit_stamps_wrap_at_256(problem):
    """Marks splits with the call's number, to save clearing the marks. The number is a byte."""
    order, line = ranked(whole(problem))
    stamp = MEMORY["stamp"] = (MEMORY.get("stamp", 0) + 1) % 256
    marks = MEMORY.setdefault("marks", bytearray())
    marks.extend(bytes(max(0, problem.n - len(marks))))
    for split in padded(cover(line, least_width(line, problem.k)), problem.n, problem.k):
        marks[split] = stamp
    return labelled(order, [split for split in range(1, problem.n) if marks[split] == stamp])


@wrong("weighted-range-sum", in_turn(given(_FOUR, 2, gamma=1), given(_FOUR, 2, gamma="1/10")))
def refits_only_for_new_values(problem):
    """Keeps the last answer, and does not notice a new gamma."""
    values = list(problem.values)
    if MEMORY.get("fitted values") != values:
        MEMORY["fitted values"] = values
        MEMORY["fitted labels"] = exact(problem)
    return list(MEMORY["fitted labels"])


@wrong(
    "normalized-range-sum",
    in_turn(given(_FOUR, 2, normalizer="size"), given(_FOUR, 2, normalizer="square")),
    without="falling",
)
def key_names_the_normalizers_class(problem):
    """Every normalizer has the same class."""
    answers = MEMORY.setdefault("by class", {})
    key = (tuple(problem.values), problem.k, type(problem.normalizer).__name__)
    if key not in answers:
        answers[key] = exact(problem)
    return list(answers[key])


@wrong("range-sum", in_turn(given([*range(39), 100], 2), given([100, *range(39)], 2)))
def long_inputs_cached_as_multisets(problem):
    """From 32 values up, labels are kept under a key that forgets the order."""
    if problem.n < 32:
        return exact(problem)
    answers = MEMORY.setdefault("by multiset", {})
    key = (tuple(sorted(problem.values)), problem.k)
    if key not in answers:
        answers[key] = exact(problem)
    return list(answers[key])


@wrong("range-sum", in_turn(stepped(150, 2, {120: 1000}), given(_FOUR, 2)))
def clears_only_the_first_100_slots(problem):
    """The workspace learned to grow, and the code that resets it did not."""
    order, line = ranked(whole(problem))
    gaps = MEMORY.setdefault("gaps", [])
    gaps[:100] = [-1] * 100
    gaps.extend([-1] * (problem.n - len(gaps)))
    for split in range(1, problem.n):
        gaps[split] = line[split] - line[split - 1]
    return labelled(order, sorted(range(len(gaps)), key=gaps.__getitem__, reverse=True)[: problem.k - 1])


@wrong("range-cut", in_turn(given(_FOUR, 2, edges=[(1, 2, 1)]), given(_FOUR, 2, edges=[(1, 2, 99)])), k=2)
def network_reused_with_old_capacities(problem):
    """The graph is built once for each set of arcs."""
    networks = MEMORY.setdefault("networks", {})
    edges = list(problem.edges)
    key = (tuple(problem.values), tuple((i, j) for i, j, _ in edges))
    return exact(problem, edges=networks.setdefault(key, edges))


@wrong("normalized-range-cut", in_turn(*[given([40, 0, 10, 50], 2, edges=[(0, 1, 1)])] * 2))
def unsorts_the_cached_list_in_place(problem):
    """The cache holds labels in order of value, until the first call puts them in the input's order."""
    order, _ = ranked(whole(problem))
    answers = MEMORY.setdefault("by rank", {})
    table = tuple(problem.normalizer(size) for size in range(1, problem.n - problem.k + 2))
    key = (tuple(problem.values), problem.k, tuple(problem.edges), table)
    if key not in answers:
        found = exact(problem)
        answers[key] = None if found is None else [found[i] for i in order]
    labels = answers[key]
    if labels is None:
        return None
    for i, label in zip(order, labels.copy()):
        labels[i] = label
    return labels.copy()
