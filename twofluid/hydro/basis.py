"""Smooth fields on the grid, and the operator projected on them in the energy's inner product.

The potentials ψ_x are polynomials in ϖ² and z², and the velocities hold their gradients. So the
projected system keeps the steady flows, the masses, the angular momentum and the energy's law.
With the meridional flows a quarter of a period out of phase, it is

    dc/dt = (−i H − W) c,    E = ½ |c|²

where H (pressure, gravity, Coriolis force, B′) and W (friction B) are real and symmetric.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import linalg, special

from ..base.arrays import Array
from .grid import Grid, Points
from .operator import AROUND, AXIAL, OUTWARD, PROTONS, Operator


def highest_degree(grid: Grid) -> int:
    """Of the polynomials that the grid's points can tell apart."""
    return min(2 * _most_cylinders(grid), 2 * grid.rings // 3)


@dataclass(frozen=True)
class Flows:
    """Velocities along one complex unit vector. The fluids alternate in the order of functions."""

    direction: Array  # (ϖ, φ, z)
    shapes: Array  # face × polynomial
    mixes: Array  # (polynomial, fluid) × function: they make the functions orthonormal
    degrees: Array  # of each function


class SmoothBasis:
    """Orthonormal functions up to a degree: masses first, then each family of flows.

    Those up to a lower degree are that degree's basis. Each fluid's total mass stays zero, without
    which the energy would not be positive.
    """

    def __init__(self, operator: Operator, degree: int) -> None:
        self.operator = operator
        grid = operator.grid
        scalars, degrees = _polynomials(grid, grid.cells, degree, 0)
        self._scalars = scalars[:, 1:]
        potentials = np.einsum("xy,ck->xcky", np.eye(2), scalars).reshape(2, grid.cell_count, -1)
        masses = operator.masses_for(potentials)
        totals = masses.sum(axis=1)
        masses = masses[..., 2:] - masses[..., :2] @ np.linalg.solve(totals[:, :2], totals[:, 2:])
        gram = (self._scalars.T @ masses).transpose(1, 0, 2).reshape(masses.shape[-1], -1)
        self._mass_mixes = _orthonormalising(gram)
        self._masses = masses.reshape(2 * grid.cell_count, -1) @ self._mass_mixes

        shapes, needed = _polynomials(grid, grid.faces, degree, 1)
        # Only what ∂z of the potentials holds: more would set the steady flows swinging.
        upright = _polynomials(grid, grid.faces, degree, 1, cylinders_apart=False)
        axes = np.eye(3)
        self._flows = [
            self._family(1j * axes[OUTWARD], grid.lever[:, None] * shapes, needed),
            self._family(axes[AROUND], grid.lever[:, None] * shapes, needed),
            self._family(1j * axes[AXIAL], grid.faces.height[:, None] * upright[0], upright[1]),
        ]
        parts = [np.repeat(degrees[1:], 2), *(flows.degrees for flows in self._flows)]
        self.degrees = np.concatenate(parts)
        ends = np.cumsum([part.size for part in parts])
        self.mass_part, *self._flow_parts = map(slice, np.r_[0, ends[:-1]], ends)
        self.meridional = np.zeros(self.degrees.size, bool)
        """Real states have imaginary coefficients here, and real ones elsewhere."""
        for flows, part in zip(self._flows, self._flow_parts, strict=True):
            self.meridional[part] = not flows.direction.real.any()

    def matrices(self, forces: Array) -> tuple[Array, Array]:
        """H and W, with these local forces (see ``forces.py``)."""
        projected = np.zeros((self.degrees.size,) * 2, complex)
        by_direction = forces.reshape(2, 2, 2, 2, -1)
        for left, rows in zip(self._flows, self._flow_parts, strict=True):
            for right, columns in zip(self._flows, self._flow_parts, strict=True):
                pairing = np.outer(left.direction[:AXIAL].conj(), right.direction[:AXIAL])
                if columns.start > rows.start or not pairing.any():
                    continue
                weights = np.tensordot(pairing, by_direction, ((0, 1), (0, 2)))
                for phase, part in ((1, weights.real), (1j, weights.imag)):
                    if part.any():
                        block = _paired(left.shapes, part, right.shapes)
                        projected[rows, columns] += phase * (left.mixes.T @ block @ right.mixes)
                projected[columns, rows] = projected[rows, columns].T
        return self._pressure - projected.imag, -projected.real

    @cached_property
    def _pressure(self) -> Array:
        """The part of H that couples the masses to the flows."""
        gradient = self.operator.grid.gradient(self._scalars)
        weights = np.eye(2)[..., None] * self.operator.face_masses
        matrix = np.zeros((self.degrees.size,) * 2)
        for flows, part in zip(self._flows, self._flow_parts, strict=True):
            along = sum((e.conj() * g).imag for e, g in zip(flows.direction, gradient, strict=True))
            block = _paired(flows.shapes, weights, np.asarray(along))
            matrix[part, self.mass_part] = flows.mixes.T @ block @ self._mass_mixes
        return matrix + matrix.T

    def values(self, probes: Array) -> Array:
        """What each probe (a row) gives for each function."""
        masses, velocities = self.operator.split(probes.T)
        on_masses = masses.reshape(self._masses.shape[0], -1).T @ self._masses
        return np.hstack([on_masses, *(_on_flows(f, velocities) for f in self._flows)])

    def coefficients(self, state: Array) -> Array:
        """Of the smooth state that is nearest in energy."""
        return self.values(self.operator.weigh(state).conj()[None])[0].conj()

    def states(self, coefficients: Array) -> Array:
        """For columns of coefficients."""
        states = np.zeros((self.operator.size, coefficients.shape[1]), complex)
        masses, velocities = self.operator.split(states)
        masses[:] = (self._masses @ coefficients[self.mass_part]).reshape(masses.shape)
        for flows, part in zip(self._flows, self._flow_parts, strict=True):
            weights = (flows.mixes @ coefficients[part]).reshape(-1, 2, coefficients.shape[1])
            velocities += np.multiply.outer(flows.direction, flows.shapes @ weights.swapaxes(0, 1))
        return states

    def _family(self, direction: Array, shapes: Array, degrees: Array) -> Flows:
        free = np.ones((degrees.size, 2), bool)
        if self.operator.coupling.rigid_protons and direction[AROUND]:
            free[1:, PROTONS] = False
        used = np.flatnonzero(free)
        gram = _paired(shapes, self.operator.inertia, shapes)
        mixes = np.zeros((free.size, used.size))
        mixes[used] = _orthonormalising(gram[np.ix_(used, used)])
        return Flows(direction, shapes, mixes, np.repeat(degrees, 2)[used])


def _polynomials(
    grid: Grid, points: Points, degree: int, lost: int, cylinders_apart: bool = True
) -> tuple[Array, Array]:
    """Polynomials in ϖ² and z², nearly orthogonal in the star, and the rising degrees at which
    they enter the basis. A gradient has ``lost`` one power.

    r^l P_l times k powers of r² counts as l + k, as friction makes thin layers at the surface.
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
    entries = (powers + lost + 1) // 2 if cylinders_apart else 2 * powers + 1
    powers, entries = powers[entries <= degree], entries[entries <= degree]
    cylinders = special.eval_jacobi(powers[:, None], 1.5, lost, 2 * across - 1)
    degrees = np.concatenate([entries, orders[row] + nodes + 1 + lost])
    rising = np.argsort(degrees, kind="stable")
    return np.vstack([cylinders, harmonics[row] * radial])[rising].T, degrees[rising]


def _most_cylinders(grid: Grid) -> int:
    return min(grid.rays - 1, grid.rings // 2 - 1)


def _paired(left: Array, weights: Array, right: Array) -> Array:
    """Σ left_j weights_xy right_k over the faces, as (j, x) × (k, y)."""
    blocks = (weights[:, :, None] * left.T) @ right
    return blocks.transpose(2, 0, 3, 1).reshape(2 * left.shape[1], -1)


def _on_flows(flows: Flows, probes: Array) -> Array:
    on_shapes = np.tensordot(flows.direction, flows.shapes.T @ probes, 1)
    return on_shapes.swapaxes(0, 1).reshape(flows.mixes.shape[0], -1).T @ flows.mixes


def _orthonormalising(gram: Array) -> Array:
    """The triangular T with Tᵀ gram T = 1."""
    return linalg.lapack.dtrtri(np.linalg.cholesky(gram).T)[0]
