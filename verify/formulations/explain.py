"""A model's fault in words: the price beside the cost, the rows behind it, and whether it moves the optimum."""

import math
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from rangeclust.problems.exact.numbers import readable
from rangeclust.verify.candidates.judge import share_off
from rangeclust.verify.findings import Finding
from rangeclust.verify.formulations.decider import Decider, Undecided, price_is
from rangeclust.verify.formulations.inquiry import Inquiry
from rangeclust.verify.formulations.pricing import ADMITS, EXCLUDES, UNDERCHARGES, Fault, Pricing
from rangeclust.verify.formulations.written import point_text

NAME = "model"
_MOST_ROWS = 30
_SIDE_SECONDS = 2.0  # for what is only worth knowing: the effect on the optimum, and a hint


def kind_of(pricing: Pricing, fault: Fault) -> str:
    return pricing.oracle.admits if fault.kind == ADMITS else fault.kind


def stated(inquiry: Inquiry, fault: Fault) -> Finding:
    """The finding with what is known already, which is enough for shrinking."""
    pricing, oracle = inquiry.pricing, inquiry.pricing.oracle
    solution, point = fault.solution, fault.point
    details = () if point is None else (("point", point_text(pricing.formulation.system, point)),)
    finding = Finding(kind_of(pricing, fault), NAME, "", details=details, is_sampled=not inquiry.is_small)
    if solution is None:
        assert point is not None
        return replace(finding, message=f"the model admits a point that is no {oracle.noun}: {pricing.decoded(point)}")
    if fault.kind == ADMITS:
        message = f"the model admits an infeasible {oracle.noun}: {oracle.why_forbidden(solution)}"
        return replace(finding, message=message, labels=oracle.written(solution))
    finding = replace(finding, labels=oracle.written(solution), value=oracle.sign * pricing.cost(solution))
    if fault.kind == EXCLUDES:
        return replace(finding, message=f"the model cuts off a feasible {oracle.noun} that {_worth(pricing, finding)}")
    if point is None:
        return _worded(pricing, finding, "higher" if oracle.sign > 0 else "lower")
    price = readable(oracle.sign * pricing.decider.price_at(point))
    return _worded(pricing, finding, f"at {price} or {'less' if oracle.sign > 0 else 'more'}")


def _worth(pricing: Pricing, finding: Finding) -> str:
    assert finding.value is not None
    return f"{'costs' if pricing.oracle.sign > 0 else 'gains'} {readable(finding.value)}"


def _worded(pricing: Pricing, finding: Finding, price: str) -> Finding:
    message = f"a {pricing.oracle.noun} {_worth(pricing, finding)}, but the model prices it {price}"
    return replace(finding, message=message)


def explained(inquiry: Inquiry, fault: Fault, optimum_only: bool) -> Finding:
    """The finding in full, as far as time allows. The fault stands either way."""
    pricing, finding = inquiry.pricing, stated(inquiry, fault)
    with suppress(Undecided):
        if fault.kind == UNDERCHARGES:
            finding = _with_low_price(pricing, fault, finding)
        elif fault.kind != ADMITS:
            finding = _with_culprits(pricing, fault, finding)
    with suppress(Undecided), pricing.decider.hurried(_SIDE_SECONDS):
        if inquiry.is_small:
            is_moved, effect = _effect_on_the_optimum(inquiry)
            finding = replace(finding, details=(*finding.details, ("optimum", effect)))
            optimum_only |= is_moved
    if fault.kind == EXCLUDES and not optimum_only:
        hint = f"if the model drops {pricing.oracle.noun}s on purpose, give --optimum-only"
        finding = replace(finding, hints=(hint,))
    return finding


def _with_low_price(pricing: Pricing, fault: Fault, finding: Finding) -> Finding:
    """No row forces a low price. Those that set it are shown, since the row that is missing belongs among them."""
    assert fault.solution is not None and fault.point is not None
    is_it = pricing.encoding.encodes(fault.solution)
    if finding.is_sampled:  # in the spelling that was found, since there may be too many for Z3
        is_it = pricing.encoding.x.spelled(pricing.formulation.x.at(fault.point))
    price = pricing.decider.least_price(is_it)
    if price is None:
        return finding
    if price == -math.inf:
        return _worded(pricing, finding, "as well as one likes: the model is unbounded")
    cheapest = pricing.decider.point(is_it, price_is("<=", Fraction(price)))
    assert cheapest is not None
    rows = _rows(pricing, "priced by", is_it, price_is("<", Fraction(price)))
    details = (("point", point_text(pricing.formulation.system, cheapest)), *rows)
    return replace(_priced(pricing, finding, price), details=details)


def _with_culprits(pricing: Pricing, fault: Fault, finding: Finding) -> Finding:
    assert fault.solution is not None
    is_it, cost = pricing.encoding.encodes(fault.solution), pricing.cost(fault.solution)
    if fault.kind == EXCLUDES:
        return replace(finding, details=_rows(pricing, "ruled out by", is_it))
    price = pricing.decider.least_price(is_it)
    if price is not None:
        finding = _priced(pricing, finding, price)
    with suppress(Undecided):
        is_paid = price_is("<=", cost + pricing.tolerance * abs(cost))
        finding = replace(finding, details=_rows(pricing, "forced by", is_it, is_paid))
    return finding


def _priced(pricing: Pricing, finding: Finding, price: Fraction | float) -> Finding:
    assert finding.value is not None
    price *= pricing.oracle.sign
    return replace(
        _worded(pricing, finding, f"at {readable(price)}"), price=price, miss=share_off(price, finding.value)
    )


def _rows(pricing: Pricing, title: str, *facts: str) -> tuple[tuple[str, str], ...]:
    system, declarations = pricing.formulation.system, pricing.encoding.declarations()
    decider = Decider(system, pricing.scale, declarations, pricing.deadline, switches=True)
    rows, is_minimal = decider.culprits(*facts)
    if not rows:
        rows = ["no row: it follows from x, its bounds and the objective alone"]
    if len(rows) > _MOST_ROWS:
        rows[_MOST_ROWS:] = [f"and {len(rows) - _MOST_ROWS:,} more"]
    if not is_minimal:
        rows.append("(some of these may not be needed)")
    return tuple((title, row) for row in rows)


def _effect_on_the_optimum(inquiry: Inquiry) -> tuple[bool, str]:
    """Whether the check of the optimum alone would fail, and what solving the model would show."""
    pricing, sign, noun = inquiry.pricing, inquiry.pricing.oracle.sign, inquiry.pricing.oracle.noun
    if not any(fault.certain for fault in inquiry.faults_at_the_optimum()):
        return False, "not moved on this instance, so solving the model would not show the fault"
    if inquiry.optimum is None:
        return True, "moved: the instance is infeasible, and the model is not"
    cost = pricing.cost(inquiry.optimum)
    true = readable(sign * cost)
    if not pricing.decider.exists():
        return True, f"moved: it is {true}, but the model is infeasible"
    if pricing.is_paid(cost) and not pricing.decider.exists(price_is("<", cost - pricing.margin(cost))):
        return True, f"the same value, {true}, but a solver may return a point that is no optimal {noun}"
    least = pricing.decider.least_price()
    if least is None:
        return True, f"moved: it is {true}, but the model's is another"
    if least == -math.inf:
        return True, f"moved: it is {true}, but the model is unbounded"
    return True, f"moved: it is {true}, but the model's is {readable(sign * least)}"
