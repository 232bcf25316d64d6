"""The witness of a search: its tree, written down in the order of the visits, with the flows that prune each leaf."""

from collections.abc import Callable
from fractions import Fraction
from itertools import count
from typing import Any

import numpy as np

from rangeclust.fast_algorithms.search.branch_and_bound import FrameBuilder
from rangeclust.fast_algorithms.search.first_bounds import above_any_cost
from rangeclust.fast_algorithms.search.frames import Frames
from rangeclust.fast_algorithms.search.nodes import ByPiece, BySize, Pruned
from rangeclust.fast_algorithms.search.tree import TreeSearch
from rangeclust.formats.instance import json_number
from rangeclust.problems.incumbent import Incumbent
from rangeclust.problems.pieces import pieces_of
from rangeclust.runtime.deadline import Deadline
from rangeclust.runtime.errors import InputError

MAX_NUMBERS = 40_000_000  # about 200 MB
_TURN = 2_000_000  # the work between two reports of progress


def tree_witness(
    best: Incumbent, bound: Fraction | float, deadline: Deadline, progress: Callable[[str], None] | None = None
) -> dict[str, Any]:
    """Search again, to prove that nothing costs less than `bound`: the optimum, or any lower bound that a run reports.

    If something does, `best` gets it and the tree is left unfinished.
    """
    problem = best.problem
    pieces, target = pieces_of(problem), Fraction(min(bound, above_any_cost(problem)))
    writer, frame_builder = _TreeWriter(TreeSearch(best, pieces, target)), FrameBuilder(problem)
    for turn in count():
        deadline.check()
        writer.search.advance(_TURN, deadline, writer.record)
        if progress:
            progress(f"writing the certificate: {len(writer.entries):,} nodes")
        if writer.search.done or best.value < bound:
            break
        if frame_builder.wants_a_turn(best.value) and writer.search.assessor.frames is None:
            frame_builder.take_turn(turn, deadline)
            is_ready = frame_builder.lower_bound >= bound or frame_builder.is_done
            if is_ready and (framed := TreeSearch(best, pieces, target, frame_builder.frames)).assessor.frames:
                writer = _TreeWriter(framed)
    return writer.witness()


def needs_format_3(witness: dict[str, Any]) -> bool:
    return "forests" in witness or "frames" in witness


def _frames_witness(frames: Frames) -> dict[str, Any]:
    framing = frames.framing
    return {
        "unit": json_number(framing.unit / framing.problem.integers.scale),
        "bands": framing.starts.tolist(),
        "multipliers": frames.multipliers.tolist(),
        "flows": frames.flows.tolist(),
    }


class _TreeWriter:
    """A leaf lists only the flows that have changed since the leaf before."""

    def __init__(self, search: TreeSearch) -> None:
        self.search, network = search, search.contraction.network
        tails = network.heads[network.reverse]
        upward = np.flatnonzero(tails < network.heads)
        self._arcs = upward[np.lexsort((network.heads[upward], tails[upward]))]  # one for each edge, in their order
        self._flows = search.assessor.flows.on_arcs
        self._written = np.zeros((len(self._flows), len(self._arcs)), np.int64)
        self._numbers = 0
        self.entries: list[list[Any]] = []

    def witness(self) -> dict[str, Any]:
        contraction, assessor = self.search.contraction, self.search.assessor
        unit = json_number(contraction.flow_unit / contraction.problem.integers.scale)
        witness: dict[str, Any] = {"unit": unit, "tree": self.entries}
        if assessor.connectivity.forests:
            witness["forests"] = [forest.tolist() for forest in assessor.connectivity.forests]
        if assessor.frames:
            witness["frames"] = _frames_witness(assessor.frames)
        return witness

    def record(self, verdict: Pruned | ByPiece | BySize) -> None:
        if isinstance(verdict, ByPiece):
            self.entries.append(["piece", verdict.piece, verdict.clusters])
        elif isinstance(verdict, BySize):
            self.entries.append(["size", verdict.cluster, verdict.size])
        elif verdict.by_frames:
            self.entries.append(["frames"])
        elif verdict.multiplier is None:
            self.entries.append(["leaf"])
        else:
            multiplier = json_number(Fraction(verdict.multiplier))
            self.entries.append(["leaf", multiplier, self._changes()] if verdict.by_flows else ["leaf", multiplier])
        self._numbers += 4
        if self._numbers > MAX_NUMBERS:
            raise InputError(f"the certificate would pass the limit of {MAX_NUMBERS:,} numbers, about 200 MB")

    def _changes(self) -> list[list[Any]]:
        """For each slot that has changed: its number, and its flow on all edges, or the edges and their flows."""
        changes: list[list[Any]] = []
        now = self._flows[:, self._arcs]
        is_changed = now != self._written
        for slot in np.flatnonzero(is_changed.any(axis=1)).tolist():
            edges = np.flatnonzero(is_changed[slot])
            if 2 * len(edges) < len(self._arcs):
                changes.append([slot, edges.tolist(), now[slot, edges].tolist()])
            else:
                changes.append([slot, None, now[slot].tolist()])
            self._numbers += min(2 * len(edges), len(self._arcs))
        self._written = now
        return changes
