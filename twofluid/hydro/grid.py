"""The staggered grid r = R(θ) sin(πs/2), its quadrature weights and its gradient.

Scalars sit at the centres of the N cells in s, and velocities on the N − 1 faces between them.
Arrays are flat, ring after ring, with the angle running fastest. The points and weights are the
same in every sector; only the gradient differs.
"""

from collections.abc import Callable
from copy import copy
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import sparse, special

from ..base.arrays import Array, Sparse
from ..base.symmetry import SYMMETRIC, Sector, angles, harmonics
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
        self._radius_over_spacing = np.tan(phase) * 2 * rings / np.pi
        self._enter(SYMMETRIC)

        # The direction ϖ̂ and the distance from the axis are taken from the grid's own ∇ϖ².
        # The Coriolis force and the flow of mass then cancel exactly in the angular momentum.
        spherical = self._spherical_metric()
        outward = pointwise(spherical) @ (self.slopes @ self.cells.cylinder**2)
        along_r, along_theta = outward.reshape(2, -1)
        self.lever = np.hypot(along_r, along_theta) / 2
        frame = np.array([[along_r, along_theta], [along_theta, -along_r]]) / (2 * self.lever)
        self.metric = np.einsum("abf,bcf->acf", frame, spherical)
        """(G_ϖ, G_z) = metric · (∂s, ∂θ) at each face."""

    def in_sector(self, sector: Sector) -> "Grid":
        if sector == self.sector:
            return self
        grid = copy(self)
        grid._enter(sector)
        return grid

    def _enter(self, sector: Sector) -> None:
        """Set all that depends on the sector."""
        self.sector: Sector = sector
        self.harmonics = shapes = harmonics(self.rays, sector)
        scales = _angular_filter(self._radius_over_spacing, shapes.eigenvalues)[:, None, :]
        self.turns = (shapes.slopes * scales) @ shapes.to_shapes
        """∂θ in each ring of faces."""
        filters = np.eye(self.rays) + (shapes.shapes * (scales - 1)) @ shapes.to_shapes
        self.arounds = shapes.around @ filters
        """∂φ/im in each ring of faces."""
        self.winding = sector.m / self.faces.cylinder
        """G_φ = i · winding · ∂φ/im at each face."""
        self._radial = self._across_rings(DERIVATIVE), self._across_rings(INTERPOLATION)
        derivative, self.to_faces = map(self._on_each_ray, self._radial)
        self._stencils = sparse.vstack([derivative, self.to_faces], format="csr")
        self.slopes = self._slopes(self.turns, *[self.arounds] * bool(sector.m))
        """From the cells to (∂s, ∂θ) on the faces; for m > 0, also to ∂φ/im."""

    @property
    def full_metric(self) -> Array:
        """(G_ϖ, G_φ, G_z) = full_metric · slopes at each face."""
        metric = np.insert(self.metric, 1, 0, axis=0)
        if not self.sector.m:
            return metric
        around = np.multiply.outer([0, 1j, 0], self.winding)
        return np.concatenate([metric, around[:, None]], axis=1)

    @property
    def shift_coordinate(self) -> Array:
        """On the cells, where the star can shift: z for m = 0, and x + iy = ϖ exp(iφ) for m = 1."""
        return self.cells.cylinder if self.sector.m else self.cells.height

    def gradient(self, scalars: Array, filtered: bool = True) -> Array:
        """(G_ϖ, G_φ, G_z) × face × … of values on the cells × …. G_φ holds the factor i."""
        plain = self.harmonics.derivative, self.harmonics.around
        turns, arounds = (self.turns, self.arounds) if filtered else plain
        by_ring = scalars.reshape(self.rings, -1)
        across, values = (stencil @ by_ring for stencil in self._radial)
        values = values.reshape(self.rings - 1, self.rays, -1)
        across = across.reshape(self.face_count, -1)
        along = (turns @ values).reshape(across.shape)
        result = np.zeros((3, *across.shape), complex if self.sector.m else across.dtype)
        for direction, (by_across, by_along) in zip((0, 2), self.metric[..., None], strict=True):
            result[direction] = by_across * across + by_along * along
        if self.sector.m:
            result[1] = 1j * self.winding[:, None] * (arounds @ values).reshape(across.shape)
        return result.reshape(3, self.face_count, *scalars.shape[1:])

    def plain_gradient(self) -> Sparse:
        """(G_r, G_θ), and G_φ/i if m > 0, without the filter near the centre."""
        unfiltered = self._slopes(np.broadcast_to(self.harmonics.derivative, self.turns.shape))
        gradient = pointwise(self._spherical_metric()) @ unfiltered.assembled()
        if not self.sector.m:
            return gradient
        around = sparse.kron(self._radial[1], self.harmonics.around, format="csr")
        around.eliminate_zeros()
        return sparse.vstack([gradient, sparse.diags_array(self.winding) @ around], format="csr")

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
        (low, high), (inner, outer) = errors, depths**2
        factors[-2:] -= (
            np.array([high - low * outer, low * inner - high]) / (inner - outer) / depths**power
        )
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
        """A stencil in s (face × cell). It reflects at the surface, and through the centre."""
        face = np.arange(1, self.rings)[:, None]
        cell = face + np.arange(-3, 3)
        weights = stencil * np.where(cell < 0, self.sector.centre_sign, 1)
        cell = np.minimum(np.maximum(cell, -1 - cell), 2 * self.rings - 1 - cell)
        matrix = np.zeros((self.rings - 1, self.rings))
        np.add.at(matrix, (face - 1, cell), weights)
        return matrix

    def _on_each_ray(self, matrix: Array) -> Sparse:
        return sparse.kron(matrix, sparse.eye_array(self.rays), format="csr")

    def _slopes(self, *angular: Array) -> Product:
        """∂s, and then each of these sets of blocks, one for each ring, on the faces' values."""
        starts = np.arange(self.rings)
        along = [sparse.bsr_array((blocks, starts[:-1], starts)) for blocks in angular]
        parts = [sparse.eye_array(self.face_count), sparse.vstack(along)]
        both = sparse.block_diag(parts, format="csr")
        both.eliminate_zeros()
        return Product(both, self._stencils)

    def _spherical_metric(self) -> Array:
        slope = np.tile(self.surface_slope, self.rings - 1)
        across = 1 / self._spacing
        return np.array([[across, 0 * across], [-slope * across, 1 / self.faces.radius]])


def grid_for(star: Background, rings: int, rays: int, sector: Sector = SYMMETRIC) -> Grid:
    """Runs that differ only in friction or entrainment share one grid."""
    return _sectors_of(star, rings, rays)(sector)


@lru_cache(maxsize=4)
def _sectors_of(star: Background, rings: int, rays: int) -> Callable[[Sector], Grid]:
    return lru_cache(maxsize=8)(Grid(star, rings, rays).in_sector)


def _angular_filter(radius_over_spacing: Array, eigenvalues: Array) -> Array:
    """Slow the orders l > 2 in the innermost rings, where they would set the time step.

    A smooth field's order l vanishes as r^l there, so almost nothing is lost.
    """
    scales = np.ones((radius_over_spacing.size, eigenvalues.size))
    high = eigenvalues > 7  # they are l (l + 1)
    scales[:, high] = np.minimum(1, 2 * radius_over_spacing / np.sqrt(eigenvalues[high]))
    return scales
