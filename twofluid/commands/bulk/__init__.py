"""``twofluid bulk``."""

from ..description import Command
from .options import BulkOptions
from .result import BulkResult

COMMAND = Command(
    folder=__name__,
    about="The glitch of two solid bodies: rise, energies and the bound on friction.",
    example='twofluid bulk --spin "11.19 Hz" --rise-time "12.6 s"',
    options=BulkOptions,
    first="model",
    results=(BulkResult,),
)
