"""Arrays that stay as they were checked."""

from typing import Any

import numpy as np


class ReadOnlyArrays:
    """A base for frozen dataclasses. It locks their arrays, and again after pickling or copying, which unlock them."""

    def __post_init__(self) -> None:
        for attribute in vars(self).values():
            if isinstance(attribute, np.ndarray):
                attribute.flags.writeable = False

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self.__post_init__()
