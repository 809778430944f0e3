"""Hachisu's self-consistent field iteration, sped up by Anderson's mixing."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..base.arrays import Array
from ..base.symmetry import angles, even_legendre
from . import mesh

# What is held fixed while the field converges.
Rotation = Literal["axis_ratio", "omega", "omega_squared_per_mass", "shedding"]

_TOLERANCE = 1e-13
_ROUGH_RAYS, _ROUGH_TOLERANCE = 8, 1e-8  # for the first guess
_MOST_ITERATIONS = 4000
_MOST_MIXED_ITERATIONS = 150
_MEMORY = 6
_MIXING_FROM = 3e-2  # larger changes move the surface too far for a linear guess


@dataclass(frozen=True)
class Field:
    multipoles: Array  # φ_l(r): radius × order
    omega_squared: float
    central_potential: float


def converge(density_table: Array, given: Rotation, value: float) -> Field | None:
    """Alternate ∇²φ = 4πρ(h) with μ_centre h = C − φ + Ω²ϖ²/2 until φ stops changing.

    h is 1 at the centre and 0 at the equator, r = 1; ``given`` then sets Ω. ``density_table`` is ρ
    at evenly spaced h^(1/4). None if there is no equilibrium.
    """
    rough = _Iteration(density_table, given, value, _ROUGH_RAYS, _ROUGH_RAYS - 2)
    fine = _Iteration(density_table, given, value, mesh.RAYS, mesh.ORDERS)
    found = _fixed_point(rough.step, rough.first_guess(), _MEMORY, _ROUGH_TOLERANCE)
    if found is not None:
        guess = np.pad(found, [(0, mesh.ORDERS - len(found)), (0, 0)])
        found = _fixed_point(fine.step, guess, _MEMORY, _TOLERANCE)
    if found is None:  # mixing can lose its way near mass shedding; plain steps are slow but sure
        found = _fixed_point(fine.step, fine.first_guess(), 0, _TOLERANCE)
    field = None if found is None else fine.field(found)
    return field if field and field.omega_squared >= 0 else None


class _Iteration:
    """Arrays are order × radius, or ray × radius."""

    def __init__(
        self, density_table: Array, given: Rotation, value: float, rays: int, orders: int
    ) -> None:
        self._given, self._value, self._rays = given, value, angles(rays)
        self._orders = orders
        self._table, self._table_steps = density_table, np.diff(density_table, append=0.0)
        self._spun = np.outer(self._rays.sine, mesh.RADII) ** 2 / 2
        self._on_equator = even_legendre(np.zeros(1), self._orders)[0]
        self._polar_radius = value if given == "axis_ratio" else 1.0
        self._pole = mesh.interpolation(np.array(self._polar_radius))

    def first_guess(self) -> Array:
        heights = np.outer(self._rays.cosine, mesh.RADII) / self._polar_radius
        return self._gravity(1 - 2 * self._spun - heights**2)

    def step(self, potential: Array) -> Array | None:
        field = self.field(potential)
        if not field.central_potential > 0:
            return None
        enthalpy = field.omega_squared * self._spun
        enthalpy -= self._rays.legendre[:, : self._orders] @ potential
        enthalpy += field.central_potential + potential[0, 0]
        enthalpy /= field.central_potential
        return self._gravity(enthalpy)

    def field(self, potential: Array) -> Field:
        outer = self._on_equator * potential[:, -1]
        if self._given == "axis_ratio":
            nodes, weights = self._pole
            omega_squared = 2 * (outer.sum() - potential[:, nodes].sum(axis=0) @ weights)
        elif self._given == "omega":
            omega_squared = self._value**2
        elif self._given == "omega_squared_per_mass":
            omega_squared = -self._value * potential[0, -1]
        else:  # ∂φ/∂r at the equator, with no matter beyond it
            omega_squared = -outer @ (self._rays.orders[: self._orders] + 1)
        central = outer.sum() - omega_squared / 2 - potential[0, 0]
        return Field(potential.T, float(omega_squared), float(central))

    def _gravity(self, enthalpy: Array) -> Array:
        # Matter ends where h first vanishes, even if h turns positive again further out.
        np.minimum(enthalpy, 1, out=enthalpy)
        enthalpy[~np.logical_and.accumulate(enthalpy > 0, axis=1)] = 0
        place = np.sqrt(np.sqrt(enthalpy, out=enthalpy), out=enthalpy)
        place *= self._table.size - 1
        entry = place.astype(int)
        place -= entry
        place *= self._table_steps.take(entry)
        place += self._table.take(entry)
        return mesh.potential(self._rays.to_legendre[: self._orders] @ place)


def _fixed_point(
    step: Callable[[Array], Array | None], guess: Array, memory: int, tolerance: float
) -> Array | None:
    """Each guess is the mix of the last few steps that would have changed least (Anderson 1965)."""
    results, changes = np.zeros((2, memory + 1, guess.size))
    overlaps, kept = np.zeros((memory + 1,) * 2), 0
    for _ in range(_MOST_MIXED_ITERATIONS if memory else _MOST_ITERATIONS):
        if (result := step(guess)) is None:
            return None
        newest = kept % (memory + 1)
        results[newest], changes[newest] = result.ravel(), (result - guess).ravel()
        change = abs(changes[newest]).max() / abs(result[0, 0] - result[0, -1])
        if change < tolerance:
            return result
        guess, kept = result, kept + 1 if change < _MIXING_FROM else 0
        if count := min(kept, memory + 1):
            overlaps[newest] = overlaps[:, newest] = changes @ changes[newest]
            sizes = np.sqrt(overlaps.diagonal()[:count])
            alike = overlaps[:count, :count] / np.outer(sizes, sizes) + 1e-12 * np.eye(count)
            weights = np.linalg.solve(alike, 1 / sizes) / sizes
            guess = (weights / weights.sum() @ results[:count]).reshape(result.shape)
    return None
