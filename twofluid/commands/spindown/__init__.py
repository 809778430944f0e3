"""``twofluid spindown``."""

from ..description import Command
from .options import SpindownOptions
from .result import SpindownResult

COMMAND = Command(
    folder=__name__,
    about="The dipole spin-down of two solid bodies with pinned vortices.",
    example='twofluid spindown --spin "0.1 s" --proton-fraction 0.05',
    options=SpindownOptions,
    first="model",
    results=(SpindownResult,),
)
