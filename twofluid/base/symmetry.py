"""The assumed symmetry: axisymmetric, and the same on both sides of the equator.

Every field is therefore a sum of even Legendre polynomials, known from one hemisphere.
"""

from functools import cache

import numpy as np
from numpy.polynomial import legendre

from .arrays import Array


def even_legendre(cosine: Array, count: int) -> Array:
    """P_0, P_2, … at the given cos θ, along a new last axis."""
    return legendre.legvander(cosine, 2 * count - 2)[..., ::2]


def even_legendre_slope(cosine: Array, count: int) -> Array:
    """dP_l/dθ, likewise, for a row of angles."""
    slopes = legendre.legval(cosine, legendre.legder(np.eye(2 * count)[:, ::2]))
    return (-np.sqrt(1 - cosine**2) * slopes).T


class Angles:
    """The Gauss nodes in cos θ of one hemisphere, from the pole to the equator."""

    def __init__(self, count: int) -> None:
        nodes, weights = legendre.leggauss(2 * count)
        self.cosine = nodes[count:][::-1].copy()
        self.sine = np.sqrt(1 - self.cosine**2)
        self.solid_angle = 4 * np.pi * weights[count:][::-1]  # both hemispheres
        self.orders = 2 * np.arange(count)
        self.legendre = even_legendre(self.cosine, count)
        self.legendre_slope = even_legendre_slope(self.cosine, count)
        self.to_legendre = (
            (2 * self.orders[:, None] + 1) * self.legendre.T * self.solid_angle / (4 * np.pi)
        )
        self.derivative = self.legendre_slope @ self.to_legendre


@cache
def angles(count: int) -> Angles:
    return Angles(count)
