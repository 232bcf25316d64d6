"""How the rules for graphs talk to the user. The rules are the same for files and objects; the remedies are not."""

import logging
from dataclasses import dataclass

notes = logging.getLogger("rangeclust")


@dataclass(frozen=True)
class Advice:
    """What the user can do to settle each choice."""

    by_name: str
    by_position: str
    repeated: str
    weight: str
