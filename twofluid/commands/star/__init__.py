"""``twofluid star``."""

from ..common.star_options import StarOptions
from ..description import Command
from .result import StarResult

COMMAND = Command(
    folder=__name__,
    about="Build a rotating background star.",
    example="twofluid star C2",
    options=StarOptions,
    first="model",
    results=(StarResult,),
)
