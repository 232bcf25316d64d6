from contextlib import closing
from functools import partial
from itertools import islice

from rangeclust.verify.execution.executor import run_tasks


def test_workers_that_are_stopped_between_tasks_print_nothing(capfd):
    for size in range(0, 3000, 300):
        with closing(run_tasks((partial(len, "x" * size) for _ in range(60)), jobs=2)) as results:
            assert list(islice(results, 20)) == [size] * 20
    assert capfd.readouterr().err == ""
