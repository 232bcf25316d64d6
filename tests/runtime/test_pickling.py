"""`dumps` edits the tuple by which cloudpickle rebuilds a function. These fail if a new cloudpickle changes it."""

import io
import pickle

import cloudpickle

from rangeclust.runtime.pickling import dumps

STEP = 3


def counter():
    count = 0

    def step(times=1):
        nonlocal count
        count += STEP * times

    return step, lambda: count


def test_cloudpickle_reduces_a_function_as_we_expect():
    step, _ = counter()
    step.mark = "kept"
    make, arguments, (attributes, slots), *_ = cloudpickle.Pickler(io.BytesIO()).reducer_override(step)
    code, namespace, name, defaults, closure = arguments
    assert (code, namespace["__name__"], len(closure)) == (step.__code__, __name__, 1)
    assert (attributes, slots["__globals__"]) == ({"mark": "kept"}, {"STEP": STEP})

    ours = {}
    made = make(code, ours, name, defaults, step.__closure__)
    assert made.__globals__ is ours
    assert made.__closure__[0] is step.__closure__[0]


def test_sent_closures_share_their_variable_with_each_other_but_not_with_the_originals():
    originals = counter()
    originals[0]()
    step, read = pickle.loads(dumps(originals))
    step(2)
    assert (read(), originals[1]()) == (9, 3)


def test_a_sent_function_has_the_live_globals_of_a_module_that_can_be_imported():
    function = eval("lambda: HIGHEST_PROTOCOL", vars(pickle))
    assert pickle.loads(dumps(function)).__globals__ is vars(pickle)
