"""The options of ``modes``."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...base import units
from ...inputs.options import option, refusal
from ...inputs.values import Measure, Range, Refusal, measure, switch
from ..common.fluid_options import ENTRAINMENT, FluidOptions

_FREQUENCY = measure("Hz", 'a frequency, such as "5 kHz", or a bare omega in code units', Range(0))


def _entrainment_steps(value: Any) -> tuple[float, ...]:
    try:
        if isinstance(value, str):
            start, stop, count = value.split(":")
            value = np.linspace(float(start), float(stop), min(int(count), 1000))
        steps = sorted({float(step) for step in value})
    except (TypeError, ValueError):
        steps = []
    if not 2 <= len(steps) <= 200:
        raise Refusal("must be START:STOP:COUNT, such as 0:0.8:17, with 2 to 200 values")
    return tuple(map(ENTRAINMENT.check, steps))


@dataclass(frozen=True, kw_only=True)
class ModesOptions(FluidOptions):
    omega_min: Measure = option(
        _FREQUENCY, 'the lowest frequency: a bare omega in code units, or such as "2 kHz"', 0.0
    )
    omega_max: Measure = option(_FREQUENCY, "the highest frequency, likewise", 4.5)
    inertial: bool = option(switch, "also list the large-scale inertial modes", False)
    follow: tuple[float, ...] | None = option(
        _entrainment_steps, "also follow the modes across entrainment START:STOP:COUNT"
    )

    def _complete(self) -> None:
        super()._complete()
        if self.omega_min.unit == self.omega_max.unit:
            self.window(1 / (2 * np.pi * units.dynamical_time(self.mass, self.radius)))

    def window(self, hertz_per_omega: float) -> tuple[float, float]:
        low, high = (end.in_code_units(hertz_per_omega) for end in (self.omega_min, self.omega_max))
        if not low < high <= 30:
            cause = f"must be above omega_min, {self.omega_min}, and at most 30 in code units"
            raise refusal("omega_max", self.omega_max, cause)
        return low, high
