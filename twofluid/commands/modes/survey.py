"""One sector's modes on two grids, with what they are like and how they radiate."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ...base.arrays import Array
from ...evolution.eigen import LARGE_SCALE, Eigenpair, eigenpairs, inertial_pairs
from ...hydro.labels import Character, characterise
from ...hydro.operator import AXIAL, Operator
from ...hydro.probes import current_moments, mass_moments
from ...radiation.multipoles import decay_rates

_CONFIRMED = 1e-3  # the largest relative change on the finer grid of a mode that is listed
_CANCELLED = 1e-7  # of the sum of its parts' sizes: a moment that is the solver's error
_STANDING = 1e-4  # of ω: a pattern this slow may be at rest for an observer, as a tilt is

Search = Callable[[Operator, float, float, int], list[Eigenpair]]


@dataclass(frozen=True)
class Found:
    """The state has a mean energy of 1."""

    pair: Eigenpair
    character: Character
    damping: float
    gw_rate: float

    @property
    def large(self) -> bool:
        """Whether a user would miss it. Every grid runs out of points for the smallest modes."""
        if self.pair.degree is None:
            return self.character.order <= self.character.m + 4
        return self.pair.degree <= LARGE_SCALE


def survey(
    operator: Operator, finer: Operator, low: float, high: float, inertial: int, light_speed: float
) -> list[tuple[Found, Found | None]]:
    """Each mode, and its counterpart on the finer grid if it has one."""

    def on_both_grids(search: Search) -> list[tuple[Found, Found | None]]:
        modes = _examine(operator, search(operator, low, high, inertial), light_speed)
        # A mode whose energy is shared between two degrees may count as either.
        wider = search(finer, 0.99 * low, 1.01 * high, inertial + (inertial > 0))
        others = _examine(finer, wider, light_speed)
        return [(found, _counterpart(found, others)) for found in modes]

    checked = on_both_grids(eigenpairs)
    if inertial == LARGE_SCALE and any(f.pair.inertial and _unsettled(f, t) for f, t in checked):
        # Strong friction makes thin layers, which the usual small basis misses.
        sound = [(found, twin) for found, twin in checked if not found.pair.inertial]
        return sound + on_both_grids(inertial_pairs)
    return checked


def _unsettled(found: Found, twin: Found | None) -> bool:
    return not twin or abs(twin.pair.value / found.pair.value - 1) > _CONFIRMED / 2


def _examine(operator: Operator, pairs: list[Eigenpair], light_speed: float) -> list[Found]:
    pairs = [replace(pair, state=_normalised(operator, pair.state)) for pair in pairs]
    rates = _gw_rates(operator, pairs, light_speed) if pairs else np.zeros(0)
    return [
        Found(
            pair,
            characterise(operator, pair.state, pair.inertial),
            _damping(operator, pair.state),
            float(rate),
        )
        for pair, rate in zip(pairs, rates, strict=True)
    ]


def _counterpart(found: Found, finer: list[Found]) -> Found | None:
    """The same mode on the finer grid: close in frequency, and alike in its energy's shares."""
    value, shares = found.pair.value, found.character.shares

    def unlike(other: Found) -> float:
        return float(abs(other.character.shares[:, : shares.shape[1]] - shares).sum())

    close = [other for other in finer if abs(other.pair.value - value) < _CONFIRMED * abs(value)]
    best = min(close, key=unlike, default=None)
    # Small inertial modes lie so close that a chance neighbour must be ruled out more strictly.
    crowded = found.pair.inertial and not found.large
    return best if best and unlike(best) < (0.05 if crowded else 0.3) else None


def _normalised(operator: Operator, state: Array) -> Array:
    """Mean energy 1, with the phase that makes the densities as real as they can be."""
    masses = operator.split(state)[0]
    turned = state * np.exp(-0.5j * np.angle(np.sum(masses**2)))
    largest = operator.split(turned)[0].real.ravel()
    energy = np.vdot(state, operator.weigh(state)).real / 4
    return turned * math.copysign(1 / math.sqrt(energy), largest[abs(largest).argmax()])


def _damping(operator: Operator, state: Array) -> float:
    """The mean heating over twice the energy. The eigenvalue holds it only to ω's round-off."""
    neutrons, protons = operator.split(state)[1][:AXIAL].swapaxes(0, 1)
    return float(np.sum(operator.drag * abs(neutrons - protons) ** 2)) / 4


def _gw_rates(operator: Operator, pairs: list[Eigenpair], light_speed: float) -> Array:
    m = operator.grid.sector.m
    orders = np.arange(max(2, m), 2 * operator.grid.rays)
    states = np.transpose([pair.state for pair in pairs])
    moments = []
    for probes in (mass_moments(operator, orders), current_moments(operator, orders)):
        sizes = abs(probes @ states)
        moments.append(sizes * (sizes > _CANCELLED * (abs(probes) @ abs(states))))
    omega = np.array([pair.omega for pair in pairs])
    observed = omega + m * operator.omega
    observed[abs(observed) < _STANDING * abs(omega)] = 0
    return decay_rates(orders, moments[0], moments[1], omega, observed, light_speed)
