"""The spin-up: its time scales, its overshoot, and the timing residuals."""

import math
from dataclasses import dataclass

import numpy as np

from ..analytic.rise import spin_up_time
from ..arrays import Array
from ..hydro.history import History
from ..hydro.probes import Probe
from .results import Spin
from .setup import Setup

_MOST_STORED_PER_SEGMENT = 2000


@dataclass(frozen=True)
class Means:
    """The uniform ε̄ and B that give a rigid lag the same inertia and the same torque."""

    entrainment: float
    friction: float
    tau_formula: float


def body_means(setup: Setup) -> Means:
    """ε̄ is weighted with ρ_n ρ_p ϖ²/ρ, and B with ρ_n ϖ²."""
    points = setup.points
    neutrons, protons = points.densities
    moment = neutrons * points.cylinder**2 * points.volume
    shared = moment * protons / np.maximum(neutrons + protons, np.finfo(float).tiny)
    entrainment = float(np.average(setup.throughout("entrainment"), weights=shared))
    friction = float(np.average(setup.throughout("friction"), weights=moment))
    share = setup.star.inertia[1] / sum(setup.star.inertia)
    return Means(
        entrainment, friction, spin_up_time(friction, entrainment, share, setup.star.omega)
    )


def fit_tau(history: History, tau_formula: float) -> tuple[float | None, str | None]:
    """−1/slope of the least-squares line through ln W over 0 ≤ t ≤ tau_formula, or why not."""
    if math.isinf(tau_formula):
        return None, "without friction the lag never decays"
    if history.end < tau_formula * (1 - 1e-9):
        return None, "the run ends before tau_formula; raise until"
    fraction = (np.arange(20_000) + 0.5) / 20_000
    times = np.r_[0, fraction * tau_formula]
    lag = history.lag(times)
    if not np.all(lag * lag[0] > 0):
        return None, "the lag changes sign, so it has no single decay time"
    slope = np.polyfit(fraction, np.log(lag[1:] / lag[0]), 1)[0]
    if slope > -1e-6:
        return None, "the lag does not decay within tau_formula"
    return float(-tau_formula / slope), None


def rise_and_overshoot(history: History, final_gain: float) -> tuple[float | None, float]:
    """When the protons first reach 1 − 1/e of their final gain, and by what share they pass it."""
    time, spin = history.time, history.column(Probe.SPIN_P)
    gain = (spin - spin[0]) / final_gain

    def around(index: int) -> tuple[Array, Array]:
        times = np.linspace(time[max(index - 1, 0)], time[min(index + 1, time.size - 1)], 2001)
        return times, (history.at(Probe.SPIN_P, times) - spin[0]) / final_gain

    overshoot = float(around(int(gain.argmax()))[1].max() - 1)
    overshoot = overshoot if overshoot > 1e-9 else 0.0
    level = 1 - 1 / math.e
    if gain.max() < level:
        return None, overshoot
    times, close = around(int(np.argmax(gain >= level)))
    return float(np.interp(level, np.maximum.accumulate(close), times)), overshoot


def spin_series(history: History, omega: float, time_unit: float) -> Spin:
    """The spins, thinned to a few thousand times."""
    kept, offset = [0], 0
    for segment in history.segments:
        stride = math.ceil(segment.count / _MOST_STORED_PER_SEGMENT)
        # The start of a segment stays dense: a fast rise may lie there.
        dense = range(1, min(segment.count, _MOST_STORED_PER_SEGMENT // 4))
        chosen = {*dense, *range(stride, segment.count, stride), segment.count}
        kept += [offset + k for k in sorted(chosen)]
        offset += segment.count
    time = history.time[kept]
    protons = history.column(Probe.SPIN_P)
    phase_gained = history.integral(Probe.SPIN_P)[kept] - protons[0] * time
    return Spin(
        time=time,
        time_s=time * time_unit,
        omega_n=history.column(Probe.SPIN_N)[kept] / omega,
        omega_p=protons[kept] / omega,
        residual_s=-phase_gained / omega * time_unit,
    )
