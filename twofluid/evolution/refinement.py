"""Raise the degree of a projection until its answer no longer changes."""

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Array
from ..hydro.basis import SmoothBasis, highest_degree
from ..hydro.operator import Operator
from ..hydro.probes import Probe
from .projection import System, undamped_probe
from .summed import Summed, probe_values
from .times import Times

_DEGREES = (6, 7, 9, 11, 13, 15, 18)
_STIFF_DEGREES = (8, 9, 11, 13, 15, 18)  # if friction acts within a turn, and makes thin layers
# The changes from one degree to the next that are accepted. The higher one errs by less.
_TOLERANCES = {"tau": 5e-5, "the spins": 1e-4, "the waveform": 2e-3, "the energy": 3e-5}
_WAVE_SAMPLES = 1024
_NOISE_INTERVAL = 0.025


@dataclass(frozen=True)
class Projected:
    history: Summed
    noise: float  # the largest A20 of the steady state without friction
    changes: dict[str, float]  # from the degree before, where they exceed the tolerance


def project(
    operator: Operator,
    start: Array,
    steady: Array,
    times: Times,
    quiet_a20: float | None,
) -> Projected:
    """``steady`` is the balanced start. ``quiet_a20`` is the size of A20's round-off, or None if
    the waves are not wanted."""
    energy = float(start @ operator.weigh(start)) / 2
    top = highest_degree(operator.grid)
    ladder = _STIFF_DEGREES if times.rise * operator.omega < 2 * np.pi else _DEGREES
    degrees = sorted({min(ladder[0], top - 1), *(min(degree, top) for degree in ladder[1:])})
    before = None
    noises: dict[Summed, float] = {}
    for degree in degrees[1:]:
        basis = SmoothBasis(operator, degree)
        system, values = System.of(basis), probe_values(basis)
        coefficients = basis.coefficients(start)
        before = before or Summed(system.up_to(degrees[0]), coefficients, values, energy, times)
        history = Summed(system, coefficients, values, energy, times)
        changes = _spin_changes(before, history, times)
        changes["the energy"] = abs(1 - float(np.linalg.norm(coefficients)) ** 2 / 2 / energy)
        noise = 0.0
        if quiet_a20 is not None:
            still = coefficients if steady is start else basis.coefficients(steady)
            for run in {before, history} - noises.keys():
                noises[run] = max(_noise(run, still, values, times.noise), quiet_a20)
            noise = noises[history]
            # Noise that the degree does not change is the grid's, and no degree will remove it.
            slack = noise if 0.5 < noise / noises.pop(before) < 2 else quiet_a20
            changes["the waveform"] = _wave_change(before, history, times.duration, slack)
        changes = {name: size for name, size in changes.items() if not size <= _TOLERANCES[name]}
        if not changes:
            break
        before = history
    return Projected(history, noise, changes)


def _noise(history: Summed, steady: Array, values: Array, span: float) -> float:
    a20 = undamped_probe(history.motion.system, steady, values[Probe.A20]).derivative(2)
    count = int(span / _NOISE_INTERVAL) + 8
    return float(abs(a20.evenly(0.0, span / count, count + 1)).max())


def _spin_changes(before: Summed, after: Summed, times: Times) -> dict[str, float]:
    changes = {}
    if np.isfinite(times.rise):
        old, new = before.lag_slope(times.fitted), after.lag_slope(times.fitted)
        if old is not None and new is not None:
            changes["tau"] = abs(old - new) / max(abs(new), 1e-2)
    # Ringing falls out of step from one degree to the next, so it fades here after a few turns.
    ages = np.geomspace(min(times.rise, times.until) / 8, times.until, 16)[:, None]
    spins = []
    for history in (before, after):
        rates = history.motion.rates
        factors = np.exp(rates * ages - (rates.imag * ages / 16) ** 2)
        both = [history.probe(index).amplitudes for index in (Probe.SPIN_N, Probe.SPIN_P)]
        spins.append((factors @ np.transpose(both)).real)
    first = [after.probe(index).amplitudes.sum().real for index in (Probe.SPIN_N, Probe.SPIN_P)]
    size = np.maximum(np.abs(first), abs(spins[1]).max(axis=0))
    changes["the spins"] = float((abs(spins[0] - spins[1]).max(axis=0) / size).max())
    return changes


def _wave_change(before: Summed, after: Summed, duration: float, slack: float) -> float:
    """In relative L2, beyond a slack."""
    interval = duration / (_WAVE_SAMPLES + np.pi)  # no period of the star divides it
    old, new = (h.probe(Probe.A20).evenly(0.0, interval, _WAVE_SAMPLES) for h in (before, after))
    change, size = (float(np.sqrt(np.mean(values**2))) for values in (old - new, new))
    return (change - slack) / size if change > slack else 0.0
