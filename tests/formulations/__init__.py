"""Models as users write them, right and wrong. Each table maps a name to `(build, arguments of rc.Scope)`.

They were written without sight of the model check or of its generators, so that they can measure both.
"""

from . import wrong_cpsat, wrong_pulp
from .at_size import RIGHT_AT_SIZE, WRONG_AT_SIZE
from .optimum_only import OPTIMUM_ONLY_MODELS
from .right import RIGHT_MODELS
from .solving import labels_by_solver

WRONG_MODELS = wrong_pulp.MODELS | wrong_cpsat.MODELS

__all__ = ["OPTIMUM_ONLY_MODELS", "RIGHT_AT_SIZE", "RIGHT_MODELS", "WRONG_AT_SIZE", "WRONG_MODELS", "labels_by_solver"]
