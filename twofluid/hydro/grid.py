"""The staggered grid r = R(θ) sin(πs/2), its quadrature weights and its gradient.

Scalars sit at the centres of the N cells in s, and velocities on the N − 1 faces between them.
Arrays are flat, ring after ring, with the angle running fastest.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import sparse, special

from ..base.arrays import Array, Sparse
from ..base.symmetry import angles
from ..equilibrium.background import Background
from .matrices import Product, pointwise

# Six cells around a face give its derivative (per unit step) and its value, to sixth order.
DERIVATIVE = np.array([-9, 125, -2250, 2250, -125, 9]) / 1920
INTERPOLATION = np.array([3, -25, 150, 150, -25, 3]) / 256


@dataclass(frozen=True)
class Points:
    """The cell centres or the faces. ``volume`` holds the plain midpoint or trapezoid weights."""

    radius: Array
    cylinder: Array
    height: Array
    volume: Array
    enthalpy: Array


class Grid:
    def __init__(self, star: Background, rings: int, rays: int) -> None:
        self.star, self.rings, self.rays = star, rings, rays
        self.angles = angles(rays)
        self.surface = star.surface(self.angles.cosine)
        self.surface_slope = self.angles.derivative @ self.surface / self.surface  # R′/R
        self.cells = self._points((np.arange(rings) + 0.5) / rings)
        self.faces = self._points(np.arange(1, rings) / rings)
        self.cell_count, self.face_count = rings * rays, (rings - 1) * rays

        phase = np.pi / 2 * np.arange(1, rings)[:, None] / rings
        self._spacing = (self.surface * np.pi / 2 * np.cos(phase) / rings).ravel()
        scales = _angular_filter(np.tan(phase) * 2 * rings / np.pi, self.angles.orders)
        self.turns = (self.angles.legendre_slope * scales[:, None, :]) @ self.angles.to_legendre
        """∂θ in each ring of faces."""
        self.to_faces = self._on_each_ray(self._across_rings(INTERPOLATION))
        derivative = self._on_each_ray(self._across_rings(DERIVATIVE))
        self._stencils = sparse.vstack([derivative, self.to_faces], format="csr")
        self.slopes = self._slopes(self.turns)
        """From the cells to (∂s, ∂θ) on the faces."""

        # The direction ϖ̂ and the distance from the axis are taken from the grid's own ∇ϖ².
        # The Coriolis force and the flow of mass then cancel exactly in the angular momentum.
        spherical = self._spherical_metric()
        outward = pointwise(spherical) @ (self.slopes @ self.cells.cylinder**2)
        along_r, along_theta = outward.reshape(2, -1)
        self.lever = np.hypot(along_r, along_theta) / 2
        frame = np.array([[along_r, along_theta], [along_theta, -along_r]]) / (2 * self.lever)
        self.metric = np.einsum("abf,bcf->acf", frame, spherical)
        """(G_ϖ, G_z) = metric · (∂s, ∂θ) at each face."""

    def plain_gradient(self) -> Sparse:
        """(G_r, G_θ) without the filter near the centre."""
        unfiltered = self._slopes(np.broadcast_to(self.angles.derivative, self.turns.shape))
        return pointwise(self._spherical_metric()) @ unfiltered.assembled()

    def to_surface(self) -> Sparse:
        """A scalar's value at s = 1, as the outer end of the grid's own sum for ∫∂s ds.

        A flux through the surface then sums by parts exactly. With an interpolated value it would
        leave an error of second order.
        """
        total = self.face_correction(1)[:: self.rays] @ self._across_rings(DERIVATIVE)
        total[:-5] = 0
        return self._on_each_ray(total[None])

    def cell_correction(self, power: float) -> Array:
        """Factors for the cells' weights, for an integrand that vanishes as (1 − s)^power."""
        midpoint = [(2.0**-p - 1) * special.zeta(-p) for p in (power, power + 2)]
        return self._correction(self.rings, np.array([1.5, 0.5]), power, midpoint)

    def face_correction(self, power: float) -> Array:
        """The same for the faces."""
        trapezoid = [special.zeta(-p) for p in (power, power + 2)]
        return self._correction(self.rings - 1, np.array([2.0, 1.0]), power, trapezoid)

    def _correction(self, count: int, depths: Array, power: float, errors: list[float]) -> Array:
        """Cancel, in the last two rings, the two leading errors of a sum that ends at the surface.

        By the generalised Euler–Maclaurin formula, a sum of x^p over x = a, a + 1, … exceeds the
        integral by ζ(−p, a). Left alone, that would make the scheme second order.
        """
        factors = np.ones(count)
        factors[-2:] -= np.linalg.solve([depths**power, depths ** (power + 2)], errors)
        return np.repeat(factors, self.rays)

    def _points(self, s: Array) -> Points:
        phase = np.pi / 2 * s[:, None]
        radius = self.surface * np.sin(phase)
        spacing = self.surface * np.pi / 2 * np.cos(phase) / self.rings
        return Points(
            radius=radius.ravel(),
            cylinder=(radius * self.angles.sine).ravel(),
            height=(radius * self.angles.cosine).ravel(),
            volume=(radius**2 * spacing * self.angles.solid_angle).ravel(),
            enthalpy=self.star.enthalpy(radius, self.angles.cosine).ravel(),
        )

    def _across_rings(self, stencil: Array) -> Array:
        """A stencil in s (face × cell). Scalars are even about both ends, so it reflects there."""
        face = np.arange(1, self.rings)[:, None]
        cell = face + np.arange(-3, 3)
        cell = np.minimum(np.maximum(cell, -1 - cell), 2 * self.rings - 1 - cell)
        matrix = np.zeros((self.rings - 1, self.rings))
        np.add.at(matrix, (face - 1, cell), stencil)
        return matrix

    def _on_each_ray(self, matrix: Array) -> Sparse:
        return sparse.kron(matrix, sparse.eye_array(self.rays), format="csr")

    def _slopes(self, turns: Array) -> Product:
        starts = np.arange(self.rings)
        along = sparse.bsr_array((turns, starts[:-1], starts))
        both = sparse.block_diag([sparse.eye_array(self.face_count), along], format="csr")
        return Product(both, self._stencils)

    def _spherical_metric(self) -> Array:
        slope = np.tile(self.surface_slope, self.rings - 1)
        across = 1 / self._spacing
        return np.array([[across, 0 * across], [-slope * across, 1 / self.faces.radius]])


@lru_cache(maxsize=4)
def grid_for(star: Background, rings: int, rays: int) -> Grid:
    """Runs that differ only in friction or entrainment share one grid."""
    return Grid(star, rings, rays)


def _angular_filter(radius_over_spacing: Array, orders: Array) -> Array:
    """Slow the high Legendre orders in the innermost rings, where they would set the time step.

    A smooth field's order l vanishes as r^l there, so almost nothing is lost.
    """
    scales = np.ones((radius_over_spacing.size, orders.size))
    high = orders[2:]
    scales[:, 2:] = np.minimum(1, 2 * radius_over_spacing / np.sqrt(high * (high + 1)))
    return scales
