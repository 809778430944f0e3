"""The result of ``fit``."""

from dataclasses import dataclass, field

from ...base.arrays import Array
from ...files.records import Record, Result, series
from .options import FitOptions


@dataclass(frozen=True, eq=False, kw_only=True)
class Binned(Record):
    """Weighted means of neighbouring pulses, less the fit's line from before the glitch."""

    time: Array = series("s")
    residual: Array = series("s", "time")
    error: Array = series("s", "time")


@dataclass(frozen=True, eq=False, kw_only=True)
class FitResult(Result):
    """Errors are one standard deviation. The limits are one-sided, at ``options.confidence``."""

    size: float
    size_error: float
    tau_s: float | None  # None if the rise is not resolved
    tau_error_s: float | None
    tau_best_s: float
    tau_upper_s: float | None
    friction: float | None
    friction_lower: float | None
    epoch: float
    epoch_shift_s: float
    pulses: int
    span_s: float
    rms_s: float
    noise_factor: float
    assumptions: tuple[str, ...]
    options: FitOptions
    binned: Binned = field(repr=False)
