"""Timing residuals around a glitch."""

from dataclasses import dataclass

from ..base.arrays import Array


@dataclass(frozen=True)
class Pulses:
    """Seconds after the epoch, the residuals in seconds, and their weights."""

    time: Array
    residual: Array
    weight: Array
    seconds_per_time_unit: float
    error: Array | None = None  # in seconds, if their unit is known
