"""The terms of the Euler equations that act at a point: inertia, Coriolis force and friction.

    inertia · ∂t v = forces · v − ρ_x ∇ψ_x

``inertia`` is 2×2 in the fluids (n, p) and the same in every direction. ``forces`` is 4×4 in
(v_n^ϖ, v_p^ϖ, v_n^φ, v_p^φ), as none acts along the axis. The last axis runs over the faces.
A new force is one more term in ``local_forces``.
"""

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Array

_SAME = np.eye(2)
_AXIS_CROSS = np.array([[0.0, -1.0], [1.0, 0.0]])  # ẑ× on (ϖ, φ)
_RELATIVE = np.array([[1.0, -1.0], [-1.0, 1.0]])  # w = v_n − v_p, and its reaction on the protons


@dataclass(frozen=True)
class Coupling:
    """How the fluids act on each other: ε̄, B and B′, as numbers or one value for each face."""

    entrainment: Array | float = 0.0
    friction: Array | float = 0.0
    friction_prime: float = 0.0
    rigid_protons: bool = False


def inertia(densities: Array, coupling: Coupling) -> Array:
    """[[ρ_n − 2α, 2α], [2α, ρ_p − 2α]], with 2α = ε̄ ρ_n ρ_p / ρ."""
    twice_alpha = coupling.entrainment * densities.prod(axis=0) / densities.sum(axis=0)
    return _SAME[..., None] * densities - _RELATIVE[..., None] * twice_alpha


def local_forces(densities: Array, omega: float, coupling: Coupling) -> Array:
    return _coriolis(densities, omega) + mutual_friction(densities, omega, coupling)


def _coriolis(densities: Array, omega: float) -> Array:
    """−2Ω ρ_x ẑ×v_x."""
    return -2 * omega * np.kron(_AXIS_CROSS, _SAME)[..., None] * np.tile(densities, (2, 1))


def mutual_friction(densities: Array, omega: float, coupling: Coupling) -> Array:
    """∓2Ω ρ_n [B (w − w_z ẑ) − B′ ẑ×w] on the neutrons and the protons."""
    drag = np.kron(_SAME, _RELATIVE)[..., None] * coupling.friction
    lift = np.kron(_AXIS_CROSS, _RELATIVE)[..., None] * coupling.friction_prime
    return -2 * omega * densities[0] * (drag - lift)
