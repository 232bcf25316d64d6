"""A model's fault in words: the price beside the cost, the rows behind it, and whether it moves the optimum."""

import math
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from rangeclust.problems.exact.numbers import readable
from rangeclust.verify.candidates.judge import share_off
from rangeclust.verify.findings import Finding
from rangeclust.verify.formulations.decider import Decider, Undecided, encodes, price_is
from rangeclust.verify.formulations.faults import Fault, Inquiry
from rangeclust.verify.formulations.formulation import Formulation, labels_in
from rangeclust.verify.formulations.written import point_text

NAME = "model"


def stated(inquiry: Inquiry, fault: Fault) -> Finding:
    """The finding with what is known already, which is enough for shrinking."""
    partition, point = fault.partition, fault.point
    details = () if point is None else (("point", point_text(inquiry.strict.system, point)),)
    if partition is None:
        assert point is not None
        why = labels_in(inquiry.problem, inquiry.strict.memberships_at(point))
        return Finding(fault.kind, NAME, f"the model admits a point that is no partition: {why}", details=details)
    price = "higher" if fault.kind == "overcharges" else None
    if point is not None:
        price = f"at {readable(inquiry.strict.price_at(point))} or less"
    message = _message(partition.cost, price)
    return Finding(fault.kind, NAME, message, partition.labels, partition.cost, details=details)


def _message(cost: Fraction, price: str | None) -> str:
    if price is None:
        return f"the model has no point for a partition that costs {readable(cost)}"
    return f"a partition costs {readable(cost)}, but the model prices it {price}"


def explained(inquiry: Inquiry, fault: Fault) -> Finding:
    """The finding in full, as far as time allows. The fault stands either way."""
    finding = stated(inquiry, fault)
    with suppress(Undecided):
        if fault.kind == "undercharges":
            finding = _with_low_price(inquiry, fault, finding)
        elif fault.partition is not None:
            finding = _with_culprits(inquiry, fault, finding)
    with suppress(Undecided):
        finding = replace(finding, details=(*finding.details, ("optimum", _effect_on_the_optimum(inquiry))))
    return finding


def _with_low_price(inquiry: Inquiry, fault: Fault, finding: Finding) -> Finding:
    """No row forces a low price. Those that set it are shown, since the row that is missing belongs among them."""
    assert fault.partition is not None
    cost, is_it = fault.partition.cost, encodes(inquiry.problem, fault.partition.labels)
    price = inquiry.strictly.least_price(is_it)
    if price is None:
        return finding
    if price == -math.inf:
        return replace(finding, message=_message(cost, "as low as one likes: the model is unbounded"))
    cheapest = inquiry.strictly.point(is_it, price_is("<=", Fraction(price)))
    assert cheapest is not None
    rows = _rows(inquiry, inquiry.strict, "priced by", is_it, price_is("<", Fraction(price)))
    details = (("point", point_text(inquiry.strict.system, cheapest)), *rows)
    return replace(_priced(finding, cost, price), details=details)


def _with_culprits(inquiry: Inquiry, fault: Fault, finding: Finding) -> Finding:
    assert fault.partition is not None
    is_it = encodes(inquiry.problem, fault.partition.labels)
    if fault.kind == "excludes":
        return replace(finding, details=_rows(inquiry, inquiry.lenient, "ruled out by", is_it))
    details = _rows(inquiry, inquiry.lenient, "forced by", is_it, inquiry.is_paid(fault.partition))
    price = inquiry.leniently.least_price(is_it)
    return replace(finding if price is None else _priced(finding, fault.partition.cost, price), details=details)


def _priced(finding: Finding, cost: Fraction, price: Fraction | float) -> Finding:
    return replace(finding, message=_message(cost, f"at {readable(price)}"), price=price, miss=share_off(price, cost))


def _rows(inquiry: Inquiry, formulation: Formulation, title: str, *facts: str) -> tuple[tuple[str, str], ...]:
    decider = Decider(inquiry.problem, formulation, inquiry.deadline, switches=True)
    rows, is_minimal = decider.culprits(*facts)
    if not rows:
        rows = ["no row: x and the objective, as they are written"]
    if not is_minimal:
        rows.append("(some of these may not be needed)")
    return tuple((title, row) for row in rows)


def _effect_on_the_optimum(inquiry: Inquiry) -> str:
    if next(inquiry.faults_at_the_optimum(), None) is None:
        return "not moved on this instance, so solving the model would not show the fault"
    true = readable(inquiry.partitions[0].cost) if inquiry.partitions else None
    if true is None:
        return "moved: the instance is infeasible, and the model is not"
    if not inquiry.leniently.exists():
        return f"moved: it is {true}, but the model is infeasible"
    least = inquiry.strictly.least_price()
    if least is None:
        return f"moved: it is {true}, but the model's is another value or another point"
    if least == -math.inf:
        return f"moved: it is {true}, but the model is unbounded"
    if least == inquiry.partitions[0].cost:
        return f"moved: its value stays {true}, but a wrong point reaches it too"
    return f"moved: it is {true}, but the model's is {readable(least)}"
