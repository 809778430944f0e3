"""``twofluid fit``."""

from pathlib import Path
from typing import Any

from ...files.records import Result
from .. import glitch
from ..description import Addition, Command
from .options import FitOptions
from .par_lines import glitch_lines
from .result import FitResult


def _runs(sources: list[Any]) -> dict[str, Any]:
    runs = [glitch.COMMAND.result_from(source) for source in sources]
    names = (
        f"run {count}" if isinstance(source, Result) else Path(source).name
        for count, source in enumerate(sources, start=1)
    )
    return dict(zip(names, runs, strict=True))


COMMAND = Command(
    folder=__name__,
    about="Fit a glitch's size, recovery and rise to timing data, and bound the friction.",
    example='twofluid fit pulses.csv --epoch 57734.4849906 --spin "11.19 Hz" --residual-unit ns',
    options=FitOptions,
    first="residuals",
    results=(FitResult,),
    additions={"overlay": Addition("lay a run of glitch over a fit", "RUN.h5", _runs)},
    exports={"par_output": glitch_lines},
)
