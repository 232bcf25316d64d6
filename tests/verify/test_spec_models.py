"""The check tells the wrong models of tests/specs from the right ones, on the instances that show their faults."""

import pytest
from specs import RIGHT, WITNESSES, WRONG

import rangeclust as rc

# Larger witnesses take seconds each to pass, since nothing ends the check early.
SMALL = 4


@pytest.mark.parametrize("name", WRONG)
def test_a_wrong_model_fails_on_its_witness(name):
    spec, build = WRONG[name]
    report = rc.check_model(spec.of(WITNESSES[name]), build)
    kinds = {failure.finding.kind for failure in report.failures}
    assert kinds & {"admits", "excludes", "overcharges", "undercharges"}, report


@pytest.mark.parametrize("name", RIGHT)
def test_a_right_model_passes_on_the_small_witnesses_of_its_spec(name):
    spec, build = RIGHT[name]
    instances = [spec.of(WITNESSES[slip]) for slip, (its_spec, _) in WRONG.items() if its_spec is spec]
    small = [instance for instance in instances if instance.n <= SMALL]
    assert small
    for instance in small:
        report = rc.check_model(instance, build)
        assert report.ok, report
