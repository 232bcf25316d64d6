import copy
import pickle

import numpy as np
import pytest

import rangeclust as rc


def arrays_in(thing):
    if isinstance(thing, np.ndarray):
        yield thing
    elif isinstance(thing, tuple):
        for item in thing:
            yield from arrays_in(item)
    elif hasattr(thing, "__dataclass_fields__"):
        yield from arrays_in(tuple(item for item in vars(thing).values() if item is not thing))


@pytest.mark.parametrize("passed_on", [copy.copy, copy.deepcopy, lambda thing: pickle.loads(pickle.dumps(thing))])
def test_no_array_of_a_problem_or_a_solution_can_be_written(passed_on):
    problem = rc.Problem("normalized-range-cut", [0.1, 2**0.5, 3.0], edges=[(0, 1, "1/3")], normalizer=[1, 2])
    arrays = list(arrays_in(passed_on((problem, rc.solve(problem, "brute"), problem.integers))))
    assert len(arrays) >= 10
    assert not any(array.flags.writeable for array in arrays)


@pytest.mark.parametrize("numbers", [[3, 1, 2], [0.25, 19.99, 3.0], [2**0.5, 1.0, 0.1], [0.5] * 100 + [2**0.5]])
def test_the_callers_array_stays_the_callers(numbers):
    given = np.array(numbers)
    problem = rc.Problem("range-sum", given)
    given[:] = 7
    assert problem.values.floats().tolist() == numbers
    assert [float(problem.values.exact(end)) for end in problem.values.extremes] == [min(numbers), max(numbers)]
