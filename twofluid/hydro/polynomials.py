"""The polynomials of a smooth basis: scalars, and velocities that hold their gradients."""

from typing import NamedTuple

import numpy as np
from scipy import special

from ..base.arrays import Array
from ..base.symmetry import SYMMETRIC
from .grid import Grid, Points

_OUTWARD, _AROUND, _AXIAL = np.eye(3)


class Shapes(NamedTuple):
    values: Array  # point × polynomial, nearly orthogonal in the star
    degrees: Array  # rising: at which each enters the basis

    def times(self, factor: Array) -> "Shapes":
        return Shapes(factor[:, None] * self.values, self.degrees)


# The scalars on the cells; and on the faces, velocities along complex unit vectors (ϖ, φ, z).
# Where the star can shift, the last family starts with its uniform motion.
Polynomials = tuple[Shapes, list[tuple[Array, Shapes]]]


def highest_degree(grid: Grid, complete: bool = False) -> int:
    """Of the polynomials that the grid's points can tell apart."""
    if complete or grid.sector != SYMMETRIC:
        return max(1, _most_cylinders(grid) - grid.sector.lowest_order // 2)
    return min(2 * _most_cylinders(grid), 2 * grid.rings // 3)


def graded(grid: Grid, degree: int, skin: bool) -> Polynomials:
    """For the symmetric sector: few functions, chosen for what a glitch sets moving.

    A ``skin`` adds layers at the surface that are thinner than any polynomial can be.
    """
    depths = _skin_depths(grid, degree) if skin else []
    on_faces, power = _graded(grid, grid.faces, degree, depths, 1)
    sideways = on_faces.times(grid.lever)
    # Only what ∂z of the potentials holds: more would set the steady flows swinging.
    entries = np.where(power < 0, on_faces.degrees, 2 * power + 1)
    kept = np.argsort(entries, kind="stable")[: np.count_nonzero(entries <= degree)]
    upright = Shapes(on_faces.values[:, kept], entries[kept])
    flows = [(1j * _OUTWARD, sideways), (_AROUND, sideways)]
    flows.append((1j * _AXIAL, upright.times(grid.faces.height)))
    return _graded(grid, grid.cells, degree, depths, 0)[0], flows


def _skin_depths(grid: Grid, degree: int) -> list[float]:
    """In enthalpy: from where the polynomials give out, down to the last ring."""
    last = float(grid.faces.enthalpy[-grid.rays :].mean())
    depths = last * 5.5 ** np.arange(4, -1, -1)
    return [depth for depth in depths if depth * max(degree, 8) ** 2 < 2.5]


def complete(grid: Grid, degree: int) -> Polynomials:
    """The scalars are ϖ^m, and z if odd, times all polynomials of this degree in ϖ² and z².

    The velocities are all the sector's polynomials in x, y, z of one power less. In a slow star
    such a space nearly keeps to itself, so it holds its inertial modes well.
    """
    m, odd, lowest = grid.sector.m, int(grid.sector.odd), grid.sector.lowest_order

    def velocities(winding: int, parity: int) -> Shapes:
        return _harmonic(grid, grid.faces, winding, parity, lowest - 1, degree)

    upright = (1j * _AXIAL, velocities(m, 1 - odd))
    if m:  # v^ϖ ± i v^φ goes as ϖ^(m ± 1)
        turning = [
            ((1j * _OUTWARD + sign * _AROUND) / np.sqrt(2), velocities(m + sign, odd))
            for sign in (1, -1)
        ]
        flows = [upright, *turning]
    else:
        sideways = velocities(1, odd).times(grid.lever / grid.faces.cylinder)
        flows = [(1j * _OUTWARD, sideways), (_AROUND, sideways), upright]
    return _harmonic(grid, grid.cells, m, odd, lowest, degree), flows


def _harmonic(grid: Grid, points: Points, m: int, odd: int, power: int, degree: int) -> Shapes:
    """r^l Y_lm times polynomials in r², in the star stretched toward a sphere.

    Those of degree 0 in the basis have this ``power`` of r, and each degree adds two.
    """
    height = points.height / grid.star.axis_ratio
    squared = points.cylinder**2 + height**2
    skipped = (m + odd - power) // 2
    total, angular = np.tril_indices(degree - skipped + 1)
    orders = m + odd + 2 * np.arange(degree - skipped + 1)[:, None]
    theta = np.arctan2(points.cylinder, height)[: grid.rays]
    on_rays = special.sph_legendre_p(orders, m, theta)[0]
    solid = np.tile(on_rays, squared.size // grid.rays) * np.sqrt(squared) ** orders
    nodes = (total - angular)[:, None]
    radial = special.eval_jacobi(nodes, 1.0, orders[angular] + 0.5, 2 * squared - 1)
    return Shapes((solid[angular] * radial).T, total + skipped)


def _graded(
    grid: Grid, points: Points, degree: int, depths: list[float], lost: int
) -> tuple[Shapes, Array]:
    """Polynomials in ϖ² and z², nearly orthogonal in the star, and the rising degrees at which
    they enter the basis. A gradient has ``lost`` one power. Also each one's power of ϖ², if it
    depends on nothing else; or −1.

    r^l P_l times k powers of r² counts as l + k, as friction's layers lie along the surface.
    Slow flows are the same along each cylinder, so k powers of ϖ² alone count as k/2.
    """
    across, along = points.cylinder**2, (points.height / grid.star.axis_ratio) ** 2
    squared = across + along
    orders = np.arange(0, degree, 2)
    harmonics = special.eval_legendre(orders[:, None], np.sqrt(along / squared))
    harmonics *= squared ** (orders[:, None] // 2)
    row, nodes = np.nonzero(np.add.outer(orders, np.arange(1, degree + 1)) + lost <= degree)
    radial = special.eval_jacobi(nodes[:, None] + 1, 1.0, orders[row, None] + 0.5, 2 * squared - 1)
    powers = np.arange(_most_cylinders(grid) + 1 - lost)
    entries = (powers + lost + 1) // 2
    powers, entries = powers[entries <= degree], entries[entries <= degree]
    cylinders = special.eval_jacobi(powers[:, None], 1.5, lost, 2 * across - 1)
    layers = np.exp(-np.outer(np.reciprocal(depths), points.enthalpy))
    layer_entries = np.add.outer(orders, 2 + np.arange(len(depths)))
    under, layer = np.nonzero(layer_entries <= degree)
    values = np.vstack([cylinders, harmonics[row] * radial, harmonics[under] * layers[layer]])
    degrees = np.concatenate([entries, orders[row] + nodes + 1 + lost, layer_entries[under, layer]])
    rising = np.argsort(degrees, kind="stable")
    powers = np.concatenate([powers, np.full(degrees.size - powers.size, -1)])
    return Shapes(values[rising].T, degrees[rising]), powers[rising]


def _most_cylinders(grid: Grid) -> int:
    return min(grid.rays - 1, grid.rings // 2 - 1)
