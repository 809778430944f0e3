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


def potential(densities: Array) -> Array:
    """φ_l(r) = −4π/(2l+1) ∫ ρ_l(x) x² r_<^l / r_>^(l+1) dx, from ρ_l(r): order × radius."""
    weights, inner_fall, outer_rise = _green_function()
    orders = len(densities)
    padded = np.hstack([densities[:, 1:2], densities, densities[:, -2:-1]])
    nodes = np.lib.stride_tricks.sliding_window_view(padded, CELLS, axis=1)
    inside, outside = np.einsum("slkc,lkc->slc", weights[:, :orders], nodes)
    found = np.zeros_like(densities)
    found[:, 1:] = np.cumsum(inside, axis=1) * inner_fall[:orders]
    found[:, :-1] += np.cumsum(outside[:, ::-1], axis=1)[:, ::-1] * outer_rise[:orders]
    return found


@cache
def _green_function() -> tuple[Array, Array, Array]:
    """For the matter inside and outside a radius, the weights of the four nodes whose cubic covers
    each cell. Then r^−(l+1) at the cells' outer ends, and r^l at their inner ends."""
    order = angles(RAYS).orders[:ORDERS, None]
    t, weight = np.polynomial.legendre.leggauss(6)
    t, weight = (t + 1) / 2, weight[:, None] / 2
    phase = np.pi / 2 * (np.arange(CELLS) + t[:, None]) / CELLS
    x, dx = np.sin(phase), np.pi / 2 * np.cos(phase) * weight / CELLS
    powers = np.cumprod(np.array([np.ones_like(x), *[x**2] * (ORDERS - 1)]), axis=0)
    outward = np.zeros_like(powers)  # the first cell counts only at the centre, so only for l = 0
    outward[0], outward[1:, :, 1:] = 1, 1 / powers[1:, :, 1:]
    kernels = np.array([powers * x, outward]) * (-4 * np.pi / (2 * order[..., None] + 1) * x * dx)
    return cubic_weights(t).T @ kernels, RADII[1:] ** -(order + 1.0), RADII[:-1] ** order
