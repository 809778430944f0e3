"""``twofluid modes``."""

from ..description import Command
from .options import ModesOptions
from .result import ModesResult

COMMAND = Command(
    folder=__name__,
    about="Find and name the star's oscillation modes.",
    example="twofluid modes C2 --entrainment 0.5 --plot modes.png",
    options=ModesOptions,
    first="model",
    results=(ModesResult,),
)
