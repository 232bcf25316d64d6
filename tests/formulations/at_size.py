"""Models that are right up to 7 values and wrong on some instance of at most 100, and right siblings of them.

`WITNESSES` maps each wrong model's name to an instance that shows its fault.
"""

import math
from collections import defaultdict
from dataclasses import dataclass
from enum import Enum
from functools import partial
from itertools import combinations, pairwise
from string import ascii_uppercase

import rangeclust as rc

from . import at_size_builders as builders
from . import on_cpsat, on_pulp, rules
from .catalog import lister

WRONG_AT_SIZE = {}
RIGHT_AT_SIZE = {}
WITNESSES = {}
right = lister(RIGHT_AT_SIZE)


class Fault(Enum):
    UNDERPRICED = "the partition is priced below its cost"
    OVERPRICED = "the partition is priced above its cost, however it is numbered"
    EXCLUDED = "the partition is infeasible, however it is numbered"
    ADMITTED = "the labels are feasible, but no partition into k clusters"
    REFUSED = "the library refuses the model"


@dataclass(frozen=True)
class Witness:
    fault: Fault
    problem: rc.Problem
    labels: list


def wrong(objective, fault, labels, *, values=None, k=None, edges=None):
    """Lists a model with its witness. By default the values are 0, 1, 2, … and k is what the labels use."""
    scope = {"normalizer": "size"} if objective.startswith("normalized") else {}
    options = dict(scope)
    if edges is not None:
        options["edges"] = [(i, j, 1) for i, j in edges]
    if objective == "weighted-range-sum":
        options["gamma"] = "1/2"
    problem = rc.Problem(objective, values or list(range(len(labels))), k=k or max(labels) + 1, **options)

    def enter(build):
        WITNESSES[build.__name__] = Witness(fault, problem, labels)
        return lister(WRONG_AT_SIZE)(objective, **scope)(build)

    return enter


def runs_of(*sizes):
    """Labels for consecutive clusters of these sizes."""
    return [c for c, size in enumerate(sizes) for _ in range(size)]


@wrong("range-sum", Fault.EXCLUDED, runs_of(41, 1))
def pulp_count_m_forty(problem):
    """Size ≤ 40 × open, so no cluster holds 41 values."""
    return builders.counted(problem, big=40)


@wrong("range-sum", Fault.UNDERPRICED, runs_of(2, 10))
def pulp_ranks_as_text(problem):
    """A cluster is led by its lowest rank, but ranks are sorted as text, where 10 comes before 2."""
    by_name = {f"rank{rank}": i for rank, i in enumerate(rules.ascending(problem))}
    return on_pulp.representatives(problem, order=[by_name[name] for name in sorted(by_name)])


@wrong("range-sum", Fault.EXCLUDED, runs_of(16, 1, 1))
def cpsat_sixteen_powers(problem):
    """Clusters are in strict order of Σ 2^i over the first 16 values, so two that hold none of those tie."""
    model, x, scale = on_cpsat.enforced(problem)
    signatures = [sum(2**i * member for i, member in enumerate(members[:16])) for members in zip(*x)]
    for signature, following in pairwise(signatures):
        model.add(signature > following)
    return model, x, scale


@wrong("range-sum", Fault.EXCLUDED, [0, 1, 2, 3, 4] * 2, values=[0, 1, 2, 3, 4, 50, 51, 52, 53, 54])
def cpsat_total_of_four_spans(problem):
    """The total's domain ends at four spans, which five wide clusters can pass."""
    model, x, whole = builders.cpsat_start(problem)
    total = model.new_int_var(0, 4 * whole.span, "total")
    model.add(total == sum(on_cpsat.enforced_ranges(model, x, whole.values)))
    model.minimize(total)
    return model, x, whole.scale


@wrong("weighted-range-sum", Fault.UNDERPRICED, runs_of(16, 17))
def cpsat_last_batch_dropped(problem):
    """Rows are added in n // 32 batches of 32, at least one, which drops the remainder."""
    indices = range(problem.n)
    batched = [i for batch in range(max(1, problem.n // 32)) for i in indices[32 * batch : 32 * (batch + 1)]]
    return builders.weighted_ends(problem, for_low=batched, for_high=batched)


@wrong("weighted-range-sum", Fault.UNDERPRICED, runs_of(2, 20))
def cpsat_twenty_extremes(problem):
    """Only the 20 least values bound a cluster's low end, and only the 20 greatest its high end."""
    order = rules.ascending(problem)
    return builders.weighted_ends(problem, for_low=order[:20], for_high=order[-20:])


@wrong("weighted-range-sum", Fault.EXCLUDED, [0, 1] * 9)
def cpsat_fifteen_switches(problem):
    """The count of label changes along the sorted values has the domain 1 to 15."""
    model, x, scale = on_cpsat.enforced(problem)
    switches = []
    for i, j in pairwise(rules.ascending(problem)):
        switches.append(model.new_bool_var(""))
        model.add_abs_equality(switches[-1], x[i][0] - x[j][0])
    model.add(model.new_int_var(1, 15, "switches") == sum(switches))
    return model, x, scale


@wrong("weighted-range-sum", Fault.EXCLUDED, runs_of(59, 1))
def pulp_share_above_epsilon(problem):
    """A cluster's share of the values must be positive, written as ≥ 0.02, which bars a singleton among 51."""
    model, x = on_pulp.two_sides(problem)
    for c in range(2):
        model += rules.size(x, c) / problem.n >= 0.02
    return model, x


@wrong("max-range", Fault.UNDERPRICED, runs_of(14, 1))
def pulp_twelve_nearest(problem):
    """A value is paired only with the next 12 in sorted order."""
    order = rules.ascending(problem)
    near = [(i, j) for place, i in enumerate(order) for j in order[place + 1 : place + 13]]
    return on_pulp.pairs(problem, counted=near)


@wrong("max-range", Fault.OVERPRICED, runs_of(11, 1), values=[*range(11), 50])
def cpsat_pair_keys_collide(problem):
    """Pair flags are kept under f"{i}{j}", so (1, 10) and (11, 0) share one."""
    return builders.ordered_pairs(problem, key=lambda i, j: f"{i}{j}")


@wrong("max-range", Fault.REFUSED, runs_of(2, *[1] * 10))
def pulp_variable_names_collide(problem):
    """Variables are named f"x{i}{c}", so x110 stands twice from 12 values in 11 clusters."""
    model, x = on_pulp.big_m(problem)
    for i, row in enumerate(x):
        for c, member in enumerate(row):
            member.name = f"x{i}{c}"
    return model, x


@wrong("max-range", Fault.ADMITTED, runs_of(2, *[1] * 25), k=27)
def cpsat_clusters_by_letter(problem):
    """The rows that fill the clusters are zipped with the letters A to Z, so a 27th may be empty."""
    model, x, whole = builders.cpsat_start(problem, filled=0)
    for letter, members in zip(ascii_uppercase, zip(*x)):
        model.add_bool_or(members).with_name(f"cluster {letter} is used")
    widest = model.new_int_var(0, whole.span, "widest")
    model.add_max_equality(widest, on_cpsat.enforced_ranges(model, x, whole.values))
    model.minimize(widest)
    return model, x, whole.scale


@wrong("normalized-range-sum", Fault.OVERPRICED, runs_of(26, 1))
def pulp_rate_table_stops(problem):
    """The table of rates stops at size 25, and larger clusters get its last entry."""
    return on_pulp.split_ranges(problem, lambda size: 1 / min(size, 25))


@wrong("normalized-range-sum", Fault.UNDERPRICED, runs_of(17, 1))
def cpsat_multiple_up_to_sixteen(problem):
    """The common multiple covers sizes up to 16, to keep numbers small, so a division by 17 truncates."""
    return on_cpsat.per_size(problem, on_cpsat.by_division, unit=math.lcm(*range(1, min(problem.n, 16) + 1)))


@wrong("normalized-range-sum", Fault.EXCLUDED, runs_of(11, 2))
def pulp_sizes_thinned(problem):
    """To save binaries, sizes above 10 come in steps of 2, so no cluster has 11 values, or 13."""
    model, x = builders.over_size(problem)
    variables = model.variablesDict()
    for c in range(problem.k):
        for size in range(11, problem.n - problem.k + 2, 2):
            variables[f"size_{c}_{size}"].upBound = 0
    return model, x


@wrong("normalized-range-sum", Fault.EXCLUDED, runs_of(10, 9))
def pulp_order_key_base_ten(problem):
    """Clusters are in strict order of 10 × size + first index, which can tie once an index reaches 10."""
    return builders.keyed_order(problem, base=10)


@wrong("range-cut", Fault.EXCLUDED, runs_of(7, 7), edges=combinations(range(14), 2))
def cpsat_cut_of_a_sparse_graph(problem):
    """At most 3n edges are cut, as in a planar graph."""
    (model, x, scale), cut = builders.flagged_cut(problem)
    model.add(sum(cut.values()) <= 3 * problem.n)
    return model, x, scale


@wrong("range-cut", Fault.EXCLUDED, runs_of(1, 13), edges=[(0, leaf) for leaf in range(1, 14)])
def cpsat_degree_m_twelve(problem):
    """A value's cut edges number at most 12 × its boundary flag, which is too few for a hub."""
    (model, x, scale), cut = builders.flagged_cut(problem)
    for i in range(problem.n):
        on_boundary = model.new_bool_var(f"boundary[{i}]")
        model.add(sum(flag for edge, flag in cut.items() if i in edge) <= 12 * on_boundary)
    return model, x, scale


@wrong("range-cut", Fault.OVERPRICED, runs_of(10, 10), edges=pairwise([*range(20), 0]))
def cpsat_long_cycles_clipped(problem):
    """A cycle inequality keeps 8 edges of its detour, which is invalid for a shortest cycle of 10 or more."""
    return builders.cycle_rows(problem, longest=8)


@wrong("range-cut", Fault.UNDERPRICED, [0, *[1] * 15, 0], edges=[(15, 16)])
def cpsat_triangles_in_a_window(problem):
    """Triangle inequalities are written only for indices less than 15 apart."""
    return builders.triangles(problem, window=15)


@wrong("normalized-range-cut", Fault.UNDERPRICED, runs_of(7, 1), edges=combinations(range(8), 2))
def pulp_six_heaviest_neighbours(problem):
    """A finite edge is kept only if it is among the 6 heaviest at one of its ends."""
    edges = builders.simple_edges(problem.edges)
    incident = defaultdict(list)
    for edge in sorted(edges, key=lambda edge: -edge[2]):
        for end in edge[:2]:
            incident[end].append(edge)
    heaviest = {edge for ranked in incident.values() for edge in ranked[:6]}
    kept = [edge for edge in edges if edge in heaviest or edge[2] == math.inf]
    return builders.normalized_cut(problem, kept)


@wrong("normalized-range-cut", Fault.UNDERPRICED, runs_of(2, 33), edges=[(0, 34), (1, 2)])
def pulp_edge_ids_collide(problem):
    """Edges are kept under the id 32 i + j, so (1, 2) overwrites (0, 34)."""
    by_id = {32 * i + j: (i, j, weight) for i, j, weight in builders.simple_edges(problem.edges)}
    return builders.normalized_cut(problem, by_id.values())


@wrong("normalized-range-cut", Fault.UNDERPRICED, list(range(9)), edges=[(0, 8)])
def pulp_labels_of_three_bits(problem):
    """An edge is cut when its ends' labels differ in one of 3 bits, so clusters 0 and 8 look alike."""
    return builders.normalized_cut(problem, problem.edges, code=partial(builders.label_bits, count=3))


@wrong("normalized-range-cut", Fault.REFUSED, runs_of(6, 6), edges=[(0, 11), (1, 10)])
def pulp_row_names_collide(problem):
    """Rows are named f"cut{i}{j}_{c}" in both directions, so the edges (1, 10) and (11, 0) clash."""
    edges = builders.simple_edges(problem.edges)
    return builders.normalized_cut(problem, edges, row_name=lambda i, j, c: f"cut{i}{j}_{c}")


@right("range-sum")
def pulp_count_m_of_n(problem):
    """Size ≤ n × open."""
    return builders.counted(problem)


@right("range-sum")
def cpsat_lexicographic(problem):
    """Columns are in lexicographic order: a value joins a cluster only if an earlier one is in the one before."""
    model, x, scale = on_cpsat.enforced(problem)
    for i, row in enumerate(x):
        for c in range(1, problem.k):
            model.add(row[c] <= rules.size(x[:i], c - 1))
    return model, x, scale


@right("weighted-range-sum")
def pulp_gaps(problem):
    """Clusters pay for the gaps that they span, with no M."""
    return builders.gaps(problem)


@right("max-range")
def cpsat_ordered_pairs(problem):
    """Pair flags are kept under f"{i}_{j}", which is unambiguous."""
    return builders.ordered_pairs(problem, key=lambda i, j: f"{i}_{j}")


@right("normalized-range-sum", normalizer="size")
def pulp_order_key_base_n(problem):
    """Clusters are in strict order of n × size + first index, which never ties."""
    return builders.keyed_order(problem)


@right("range-cut")
def cpsat_triangles(problem):
    """Pair variables, with all triangle inequalities."""
    return builders.triangles(problem)


@right("range-cut")
def cpsat_cycles(problem):
    """A cycle inequality for each edge, along its shortest detour."""
    return builders.cycle_rows(problem)


@right("normalized-range-cut", normalizer="size")
def pulp_labels_in_binary(problem):
    """An edge is cut when its ends' labels differ in a bit, and there are bits enough for k."""
    code = partial(builders.label_bits, count=(problem.k - 1).bit_length())
    return builders.normalized_cut(problem, problem.edges, code=code)
