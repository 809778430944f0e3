"""Hachisu's self-consistent field iteration, as a Numba kernel."""

import numpy as np

from ..base.arrays import Array
from ..base.jit import kernel

# What is held fixed while the field converges.
AXIS_RATIO, OMEGA_SQUARED, OMEGA_SQUARED_PER_MASS, SHEDDING = range(4)


@kernel()
def iterate(
    enthalpy: Array,
    density_table: Array,
    cylinder_squared: Array,
    to_legendre: Array,
    from_legendre: Array,
    ratios: Array,
    cell_weights: Array,
    polar_probe: Array,
    equatorial_probe: Array,
    slope_probe: Array,
    condition: int,
    target: float,
    tolerance: float,
    limit: int,
    potential: Array,
) -> tuple[float, float, bool]:
    """Alternate ∇²φ = 4πρ(h) with μ_centre h = C − φ + Ω²ϖ²/2 until h stops changing.

    h is 1 at the centre and 0 at the equator, r = 1; ``condition`` then sets Ω. ``enthalpy``
    (radius × angle) holds the first guess, and ``potential`` (radius × order) receives φ_l(r).
    ``density_table`` is ρ at evenly spaced h^(1/4). Each probe, summed against φ_l(r), gives φ
    at the pole, φ at the equator, or ∂φ/∂r at the equator.

    Returns Ω², μ_centre and whether the iteration converged.
    """
    radii, rays = enthalpy.shape
    density = np.empty((radii, rays))
    field = np.empty((radii, rays))
    moments = np.empty(potential.shape)
    omega_squared = central = 0.0
    for _ in range(limit):
        _look_up(enthalpy, density_table, density)
        np.dot(density, to_legendre, moments)
        mass = _multipoles(moments, ratios, cell_weights, potential)
        equator = _probe(equatorial_probe, potential)
        if condition == AXIS_RATIO:
            omega_squared = 2 * (equator - _probe(polar_probe, potential))
        elif condition == OMEGA_SQUARED:
            omega_squared = target
        elif condition == OMEGA_SQUARED_PER_MASS:
            omega_squared = target * mass
        else:
            omega_squared = _probe(slope_probe, potential)
        bernoulli = equator - omega_squared / 2
        central = bernoulli - potential[0, 0]
        np.dot(potential, from_legendre, field)
        change = 0.0
        for i in range(radii):
            for j in range(rays):
                spun = omega_squared * cylinder_squared[i, j] / 2
                new = (bernoulli - field[i, j] + spun) / central
                change = max(change, abs(new - enthalpy[i, j]))
                enthalpy[i, j] = new
        if not central > 0:
            break
        if change < tolerance:
            return omega_squared, central, True
    return omega_squared, central, False


@kernel()
def _look_up(enthalpy: Array, table: Array, density: Array) -> None:
    last = table.size - 1
    for j in range(enthalpy.shape[1]):
        inside = True
        for i in range(enthalpy.shape[0]):
            # Matter ends where h first vanishes, even if h turns positive again further out.
            inside = inside and enthalpy[i, j] > 0
            if inside:
                place = np.sqrt(np.sqrt(min(enthalpy[i, j], 1.0))) * last
                k = min(int(place), last - 1)
                density[i, j] = table[k] + (place - k) * (table[k + 1] - table[k])
            else:
                density[i, j] = 0.0


@kernel()
def _multipoles(moments: Array, ratios: Array, cell_weights: Array, potential: Array) -> float:
    """φ_l(r) from ρ_l(r): one sweep outward for the matter inside, one inward for that outside.

    Returns the mass.
    """
    radii, orders = potential.shape
    last = radii - 1
    running = np.zeros(orders)
    mass = 0.0
    for order in range(orders):
        potential[0, order] = 0.0
    for side in range(2):
        for step in range(last):
            cell = step if side == 0 else last - 1 - step
            for order in range(orders):
                running[order] *= ratios[side, cell, order]
            for k in range(4):
                node = last - abs(last - abs(cell - 1 + k))
                for order in range(orders):
                    running[order] += cell_weights[side, cell, k, order] * moments[node, order]
            for order in range(orders):
                if side == 0:
                    potential[cell + 1, order] = running[order]
                else:
                    potential[cell, order] += running[order]
        if side == 0:
            mass = -running[0]
            for order in range(orders):
                running[order] = 0.0
    return mass


@kernel()
def _probe(weights: Array, potential: Array) -> float:
    total = 0.0
    for i in range(potential.shape[0]):
        for order in range(potential.shape[1]):
            total += weights[i, order] * potential[i, order]
    return total
