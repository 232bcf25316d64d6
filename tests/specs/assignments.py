"""Assignments of items to places that differ."""

from itertools import product

import pulp
from hypothesis import strategies as st
from ortools.sat.python import cp_model

import rangeclust as rc
from rangeclust import spaces

from .catalog import binaries, matrices, right, vectors, wrong


@st.composite
def rosters(draw):
    """A fee of None means that the agent cannot do the job."""
    jobs, agents = draw(st.integers(1, 15)), draw(st.integers(2, 4))
    return {
        "fee": draw(matrices(st.sampled_from([*range(12), None]), jobs, agents)),
        "hours": draw(vectors(st.integers(1, 8), jobs)),
        "limit": draw(vectors(st.integers(4, 5 * jobs + 4), agents)),
    }


def fees_paid(roster, agent_of):
    fees = [roster["fee"][j][a] for j, a in enumerate(agent_of)]
    worked = [0] * len(roster["limit"])
    for hours, a in zip(roster["hours"], agent_of):
        worked[a] += hours
    if None in fees or any(hours > limit for hours, limit in zip(worked, roster["limit"])):
        return None
    return sum(fees)


ROSTER = rc.Spec(
    "generalized-assignment",
    instances=rosters(),
    space=lambda roster: spaces.Assignments(len(roster["hours"]), len(roster["limit"])),
    cost=fees_paid,
)


@right(ROSTER)
def roster_pulp(roster, slip=None):
    fee, hours, limit = roster["fee"], roster["hours"], roster["limit"]
    jobs, agents = range(len(hours)), range(len(limit))
    able = [(j, a) for j, a in product(jobs, agents) if fee[j][a] is not None]
    if slip == "zero_fee_read_as_unable":
        able = [(j, a) for j, a in able if fee[j][a]]
    model = pulp.LpProblem("roster")
    x = binaries("x", able)
    model += pulp.lpSum(fee[j][a] * x[j, a] for j, a in able)
    for j in jobs:
        takers = pulp.lpSum(x.get((j, a), 0) for a in agents)
        model += (takers <= 1 if slip == "job_may_be_left" else takers == 1), f"job_{j}"
    for a in agents[:-1] if slip == "last_agent_unlimited" else agents:
        model += pulp.lpSum(hours[j] * x.get((j, a), 0) for j in jobs) <= limit[a], f"hours_{a}"
    return model, x


wrong(
    ROSTER,
    roster_pulp,
    zero_fee_read_as_unable={"fee": [[0, 3]], "hours": [2], "limit": [4, 4]},
    job_may_be_left={"fee": [[1, None], [2, 3]], "hours": [2, 2], "limit": [4, 4]},
    last_agent_unlimited={"fee": [[5, 1]], "hours": [6], "limit": [8, 4]},
)


@right(ROSTER)
def roster_cpsat(roster, slip=None):
    fee, hours, limit = roster["fee"], roster["hours"], roster["limit"]
    jobs, agents = range(len(hours)), range(len(limit))
    model = cp_model.CpModel()
    agent = [model.new_int_var(0, len(limit) - 1, f"agent_{j}") for j in jobs]
    does = {(j, a): model.new_bool_var(f"does_{j}_{a}") for j, a in product(jobs, agents)}
    for j, a in does:
        model.add(agent[j] == a).only_enforce_if(does[j, a])
        if slip != "half_reified":
            model.add(agent[j] != a).only_enforce_if(~does[j, a])
        if fee[j][a] is None:
            model.add(agent[j] != a)
    for a in agents:
        model.add(sum(hours[j] * does[j, a] for j in jobs) <= limit[a])
    if slip == "agents_taken_as_alike":
        model.add(agent[0] == 0)
    model.minimize(sum((fee[j][a] or 0) * does[j, a] for j, a in does))
    return model, agent


wrong(
    ROSTER,
    roster_cpsat,
    half_reified={"fee": [[2, 3]], "hours": [2], "limit": [4, 4]},
    agents_taken_as_alike={"fee": [[5, 1]], "hours": [2], "limit": [4, 4]},
)


@st.composite
def markets(draw):
    """Prices are floats, in whole cents."""
    customers, depots = draw(st.integers(1, 20)), draw(st.integers(2, 4))
    prices = st.integers(0, 2000).map(lambda cents: cents / 100)
    return draw(vectors(prices, depots)), draw(matrices(prices, customers, depots))


def supply_cost(market, depot_of):
    rent, freight = market
    return sum(rent[d] for d in set(depot_of)) + sum(freight[c][d] for c, d in enumerate(depot_of))


LOCATION = rc.Spec(
    "facility-location",
    instances=markets(),
    space=lambda market: spaces.Assignments(len(market[1]), len(market[0])),
    cost=supply_cost,
)


@right(LOCATION)
def location_pulp(market, slip=None):
    rent, freight = market
    customers, depots = range(len(freight)), range(len(rent))
    model = pulp.LpProblem("location")
    x = pulp.LpVariable.dicts("x", (customers, depots), cat="Binary")
    is_open = pulp.LpVariable.dicts("open", depots, 0, 1, "Continuous" if slip == "continuous_opening" else "Binary")
    rents = pulp.lpSum(rent[d] * is_open[d] for d in depots)
    model += rents + pulp.lpSum(freight[c][d] * x[c][d] for c, d in product(customers, depots))
    for c in customers:
        model += pulp.lpSum(x[c].values()) == 1, f"served_{c}"
    big = 12 if slip == "big_m_of_12" else len(customers)
    for d in depots:
        model += pulp.lpSum(x[c][d] for c in customers) <= big * is_open[d], f"opens_{d}"
    return model, x


wrong(
    LOCATION,
    location_pulp,
    continuous_opening=([4.5, 2.25], [[1.0, 2.0], [2.0, 1.0]]),
    big_m_of_12=([1.5, 20.0], [[1.0, 9.0]] * 13),
)


@right(LOCATION)
def location_cpsat(market, slip=None):
    rent, freight = market
    whole = int if slip == "truncated_cents" else round
    model = cp_model.CpModel()
    x = [[model.new_bool_var(f"x_{c}_{d}") for d in range(len(rent))] for c in range(len(freight))]
    is_open = [model.new_bool_var(f"open_{d}") for d in range(len(rent))]
    terms = list(zip(rent, is_open))
    for prices, row in zip(freight, x):
        model.add_exactly_one(row)
        terms += zip(prices, row)
        for serves, opened in zip(row, is_open):
            model.add_implication(serves, opened)
    model.minimize(sum(whole(100 * price) * paid for price, paid in terms))
    return model, x, 100


wrong(LOCATION, location_cpsat, truncated_cents=([0.29, 1.0], [[1.0, 2.0]]))
