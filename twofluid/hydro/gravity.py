"""The Poisson equation of the perturbations, as the symmetric system A δφ = −4π m."""

from collections.abc import Callable
from functools import cached_property, lru_cache

import numpy as np
from numpy.polynomial import legendre
from scipy import linalg, sparse

from ..base.arrays import Array
from .grid import Grid

# A's stencil couples each ring to this many on either side.
REACH = 5
# Up to this many rings, dense factors solve faster than banded ones.
_DENSE_RINGS = 40


class Gravity:
    """``matrix`` is A, such that δφᵀ A δφ = ∫|∇δφ|² dV over all space. m is each cell's mass."""

    def __init__(self, grid: Grid) -> None:
        gradient = grid.plain_gradient()
        volume = grid.faces.volume * grid.face_correction(1)
        weights = sparse.diags_array(np.resize(volume, gradient.shape[0]))
        to_surface = grid.to_surface()
        outside = to_surface.T @ sparse.csr_array(_vacuum(grid)) @ to_surface
        self.matrix = (gradient.T @ (weights @ gradient) + outside).tocsr()
        self._rays = grid.rays
        lower = sparse.tril(self.matrix, format="coo")
        bands = np.zeros(((REACH + 1) * grid.rays, grid.cell_count))
        bands[lower.row - lower.col, lower.col] = lower.data
        self._factor = linalg.cholesky_banded(bands, lower=True)

    def potential(self, masses: Array) -> Array:
        """δφ, for one set of masses or for columns of them."""
        if np.iscomplexobj(masses):
            return self.potential(masses.real) + 1j * self.potential(masses.imag)
        return linalg.cho_solve_banded(
            (self._factor, True), -4 * np.pi * masses, check_finite=False
        )

    def solver_with(self, diagonal: Array) -> Callable[[Array], Array]:
        """Solves with A plus this diagonal, which need not leave it positive."""
        if diagonal.size <= _DENSE_RINGS * self._rays:
            dense = self._dense.copy(order="F")
            dense[np.diag_indices(diagonal.size)] += diagonal
            factors = linalg.lu_factor(dense, overwrite_a=True, check_finite=False)
            return lambda right: linalg.lu_solve(factors, right, check_finite=False)
        width, entries = len(self._factor) - 1, self.matrix.tocoo()
        bands = np.zeros((3 * width + 1, diagonal.size), order="F")
        bands[2 * width + entries.row - entries.col, entries.col] = entries.data
        bands[2 * width] += diagonal
        bands, pivots, _ = linalg.lapack.dgbtrf(bands, width, width, overwrite_ab=True)
        return lambda right: linalg.lapack.dgbtrs(bands, width, width, right, pivots)[0]

    @cached_property
    def _dense(self) -> Array:
        return self.matrix.toarray(order="F")

    @cached_property
    def panels(self) -> Array:
        """The factor in A = C Cᵀ, as one dense panel for each ring.

        Panel i maps (y of the REACH rings before i, b of ring i) to y of ring i, where C y = b.
        The diagonal block comes inverted, so that no row of a ring waits for another.
        """
        rays, (width, cells) = self._rays, self._factor.shape
        ring, row, place = np.ogrid[: cells // rays, :rays, :width]
        column = (ring - REACH) * rays + place
        below = row + REACH * rays - place
        inside = (below >= 0) & (column >= 0)
        panels = np.where(inside, self._factor[below, np.maximum(column, 0)], 0.0)
        inverse = np.linalg.inv(panels[:, :, -rays:])
        return np.concatenate([-inverse @ panels[:, :, :-rays], inverse], axis=2)


@lru_cache(maxsize=12)
def gravity_for(grid: Grid) -> Gravity:
    return Gravity(grid)


def _vacuum(grid: Grid) -> Array:
    """The least ∫|∇δφ|² dV outside the star, as a quadratic form in δφ on the surface.

    Outer multipoles diverge close to a flattened star. So the vacuum is mapped to 0 < x ≤ 1 by
    r = R(θ)/x, δφ is a polynomial in x on each ray, and the free coefficients are eliminated.
    """
    degree = grid.rays + 4
    x, weights = legendre.leggauss(degree + 3)
    # Columns: 1, then polynomials that vanish at the surface. δφ is x times their sum.
    shapes = np.eye(degree + 1) - np.eye(degree + 1, k=1)
    over_x = legendre.legval(x, shapes).T
    slope = over_x + (x[:, None] + 1) * legendre.legval(x, legendre.legder(shapes)).T

    def product(left: Array, right: Array) -> Array:
        return left.T @ (weights[:, None] / 2 * right)

    area = grid.surface * grid.angles.solid_angle
    turn, tilt = grid.harmonics.derivative, grid.surface_slope
    mixed = np.kron(product(over_x, slope), turn.T * area * tilt)
    energy = np.kron(product(slope, slope), np.diag(area * (1 + tilt**2))) + mixed + mixed.T
    around = (grid.sector.m / grid.angles.sine)[:, None] * grid.harmonics.around
    sideways = (turn.T * area) @ turn + (around.T * area) @ around
    energy += np.kron(product(over_x, over_x), sideways)
    fixed, free = slice(grid.rays), slice(grid.rays, None)
    relaxed = linalg.cho_solve(linalg.cho_factor(energy[free, free]), energy[free, fixed])
    return energy[fixed, fixed] - energy[fixed, free] @ relaxed
