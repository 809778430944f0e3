"""Choose the figure for a result, and save it."""

import io
from collections.abc import Mapping, Sequence
from pathlib import Path

from matplotlib.figure import Figure

from ..analytic.glitch import BulkResult
from ..analytic.spindown import SpindownResult
from ..errors import InputError
from ..files.safely import write_bytes
from ..inputs.profiles import Table
from ..observables.fit import FitResult
from ..observables.mode_results import ModesResult
from ..observables.results import GlitchResult
from ..records import Result
from . import bulk, fit, glitch, modes


def draw(
    result: Result,
    figure: Figure,
    detectors: Sequence[str | Table],
    runs: Mapping[str, GlitchResult],
) -> None:
    if isinstance(result, GlitchResult):
        own = result.options.detector
        glitch.draw(figure, result, detectors or ([own] if own else []))
    elif isinstance(result, ModesResult):
        modes.draw(figure, result)
    elif isinstance(result, BulkResult | SpindownResult):
        bulk.draw(figure, result)
    elif isinstance(result, FitResult):
        fit.draw(figure, result, runs)
    else:
        raise InputError(f"a {type(result).__name__} has no figure")


def save_figure(figure: Figure, target: Path, overwrite: bool) -> None:
    buffer = io.BytesIO()
    figure.savefig(buffer, format=target.suffix.lower()[1:], dpi=150)
    write_bytes(target, buffer.getvalue(), overwrite)
