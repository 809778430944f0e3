"""The pulses that a fit uses."""

import numpy as np

from ...inputs.options import refusal
from ...timing.pulses import Pulses
from .options import FitOptions
from .residuals import read_pulses

_FEWEST_ON_EACH_SIDE = 8


def select_pulses(options: FitOptions) -> Pulses:
    pulses = read_pulses(options, options.spin.value)
    time, scale = pulses.time, pulses.seconds_per_time_unit
    used = abs(time) <= (options.window or np.inf)
    before, after = (np.unique(time[used & side]).size for side in (time < 0, time > 0))
    if min(before, after) < _FEWEST_ON_EACH_SIDE:
        first, last = options.epoch + time[[0, -1]] / scale
        cause = (
            f"{before} pulses lie before it and {after} after, but {_FEWEST_ON_EACH_SIDE} are "
            f"needed on each side; the table runs from {first:.12g} to {last:.12g}"
        )
        raise refusal("epoch", options.epoch, cause + ", within the window" * bool(options.window))
    error = None if pulses.error is None else pulses.error[used]
    return Pulses(time[used], pulses.residual[used], pulses.weight[used], scale, error)
