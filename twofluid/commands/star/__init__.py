"""``twofluid star``."""

from ..description import Command
from .options import AnyStarOptions
from .result import RealStarResult, StarResult

COMMAND = Command(
    folder=__name__,
    about="Build a star: a rotating polytrope, or a relativistic star of real matter.",
    example="twofluid star C2",
    options=AnyStarOptions,
    first="model",
    results=(StarResult, RealStarResult),
)
