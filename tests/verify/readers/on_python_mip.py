"""The checks of python-mip's reader, as a script: its CBC cannot share a process with that of OR-Tools."""

import sys

import pytest

import dialects
import rangeclust as rc
from dialects import LINE, PythonMip, range_sum

dialects.check_against_its_solver(PythonMip, range(25))
dialects.check_as_a_user(PythonMip)
dialects.check_that_numbers_are_exact(PythonMip)
dialects.check_that_a_foreign_variable_is_refused(PythonMip)
dialects.run_the_manuals_example("python-mip")

unnamed = PythonMip().model
unnamed.add_var()
assert dialects.reader_for(unnamed).system().variables[0].name

for words, change in {
    "SOS": lambda model, x: model.add_sos([(x[0][0], 1), (x[1][0], 2)], 1),
    "lazy_constrs_generator": lambda model, x: setattr(model, "lazy_constrs_generator", object()),
    "cuts_generator": lambda model, x: setattr(model, "cuts_generator", object()),
    "add_lazy_constr": lambda model, x: model.add_lazy_constr(x[0][0] <= 0),  # last, since it marks the process
}.items():
    built = range_sum(PythonMip, LINE)
    change(*built)
    with pytest.raises(rc.InputError, match=words):
        rc.check_model(LINE, lambda problem, built=built: built)

assert "ortools" not in sys.modules
