"""The spherical mesh on which the background's gravity is found.

Its radii are r = sin(πs/2) at even steps in s. They crowd toward r = 1, so that the thin bulge
of a slowly turning star is resolved as well as the thick one of a fast star.
"""

from functools import cache

import numpy as np

from ..base.arrays import Array
from ..base.symmetry import angles

CELLS = 640
RAYS = 72
ORDERS = 40
RADII = np.sin(np.pi / 2 * np.linspace(0, 1, CELLS + 1))


def cubic_weights(t: Array) -> Array:
    """Lagrange weights of the nodes −1, 0, 1, 2 at the point t, along a new last axis."""
    before, after, beyond = t + 1, t - 1, t - 2
    weights = [-t * after * beyond, 3 * before * after * beyond, -3 * before * t * beyond]
    return np.stack([*weights, before * t * after], axis=-1) / 6


def interpolation(radius: Array) -> tuple[Array, Array]:
    """The four nodes around each radius, reflected at both ends, and their weights."""
    place = np.arcsin(np.minimum(radius, 1)) * (2 * CELLS / np.pi)
    cell = np.minimum(place.astype(int), CELLS - 1)
    nodes = CELLS - abs(CELLS - abs(cell[..., None] + np.arange(-1, 3)))
    return nodes, cubic_weights(place - cell)


@cache
def green_function() -> tuple[Array, Array]:
    """Recurrences for φ_l(r) = −4π/(2l+1) ∫ ρ_l(x) x² r_<^l / r_>^(l+1) dx.

    For the matter inside (index 0) and outside (1) of a radius: the factor by which the sum so
    far shrinks across a cell, and the weights of the four nodes whose cubic covers that cell.
    """
    order = angles(RAYS).orders[:ORDERS]
    t, weight = np.polynomial.legendre.leggauss(6)
    t, weight = (t + 1) / 2, weight / 2
    phase = np.pi / 2 * (np.arange(CELLS)[:, None] + t) / CELLS
    x = np.sin(phase)[..., None]
    dx = (np.pi / 2 * np.cos(phase) * weight / CELLS)[..., None]
    lower, upper = RADII[:-1, None], RADII[1:, None]
    kernels = np.array([(x / upper[..., None]) ** (order + 1), (lower[..., None] / x) ** order])
    kernels *= -4 * np.pi / (2 * order + 1) * x * dx
    ratios = np.array([(lower / upper) ** (order + 1), (lower / upper) ** order])
    return ratios, cubic_weights(t).T @ kernels
