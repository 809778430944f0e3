"""The glitch of two solid bodies coupled by mutual friction (section 4 of the paper).

``share`` is I_p/I, and ``entrainment`` is ε̄ = ε_n + ε_p, so that ε_n = ε̄ I_p/I.
"""

import math

import numpy as np

from ..base.arrays import Array

STRONGEST_FRICTION = 0.5  # no vortex drag gives more: B = R/(1 + R²)


def spin_up_time(friction: float, entrainment: float, share: float, omega: float) -> float:
    """τ = (1 − ε̄) I_p / (2 B I Ω)."""
    return (1 - entrainment) * share / (2 * friction * omega) if friction else math.inf


def exact_lag(
    time: Array, initial_lag: float, tau: float, entrainment: float, share: float, omega: float
) -> Array:
    """W(t) = V / [(V/W_0) e^(t/τ) + (I_p/I − ε_n)(e^(t/τ) − 1)], with V = ``omega``, the mean spin.

    Written with e^(−t/τ), which cannot overflow.
    """
    nonlinearity = share * (1 - entrainment) * initial_lag / omega
    return initial_lag * np.exp(-time / tau) / (1 - nonlinearity * np.expm1(-time / tau))


def friction_for(tau: float, entrainment: float, share: float, omega: float) -> float:
    """The B that gives this τ. The product B τ is fixed."""
    return spin_up_time(1.0, entrainment, share, omega) / tau
