"""Smooth fields on the grid, and the operator projected on them in the energy's inner product.

The potentials ψ_x are polynomials in x, y and z, and the velocities hold their gradients. So the
projected system keeps the steady flows, the masses, the angular momentum and the energy's law.
With the meridional flows a quarter of a period out of phase, it is

    dc/dt = (−i H − W) c,    E = ½ |c|²

where H (pressure, gravity, Coriolis force, B′) and W (friction B) are real and symmetric.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import linalg

from ..base.arrays import Array
from ..base.errors import ComputationError
from ..base.symmetry import SYMMETRIC
from . import polynomials
from .operator import AROUND, AXIAL, PROTONS, Operator
from .polynomials import Shapes


@dataclass(frozen=True)
class Flows:
    """Velocities along one complex unit vector. The fluids alternate in the order of functions."""

    direction: Array  # (ϖ, φ, z)
    shapes: Array  # face × polynomial
    mixes: Array  # (polynomial, fluid) × function: they make the functions orthonormal
    degrees: Array  # of each function


class SmoothBasis:
    """Orthonormal functions up to a degree: masses first, then each family of flows.

    Those up to a lower degree are that degree's basis. Each fluid's total mass stays zero, and the
    centre of mass at rest, without which the energy would not be positive. The symmetric sector
    has graded polynomials unless it asks for the ``complete`` ones, which all others have.
    """

    def __init__(self, operator: Operator, degree: int, complete: bool = False) -> None:
        self.operator = operator
        grid, sector = operator.grid, operator.grid.sector
        if complete or sector != SYMMETRIC:
            scalars, flows = polynomials.complete(grid, degree)
        else:
            scalars, flows = polynomials.graded(grid, degree, _has_skin(operator))
        mass_degrees = self._set_masses(scalars)
        self._flows = [
            self._family(direction, shapes, at_rest=sector.shifts and shapes is flows[-1][1])
            for direction, shapes in flows
        ]
        parts = [mass_degrees, *(flows.degrees for flows in self._flows)]
        self.degrees = np.concatenate(parts)
        ends = np.cumsum([part.size for part in parts])
        self.mass_part, *self._flow_parts = map(slice, np.r_[0, ends[:-1]], ends)
        imaginary = [False, *(not flows.direction.real.any() for flows in self._flows)]
        self.meridional = None if sector.m else np.repeat(imaginary, np.diff(ends, prepend=0))
        """Real states have imaginary coefficients here, and real ones elsewhere. For m = 0 only."""

    def _set_masses(self, scalars: Shapes) -> Array:
        """Returns the functions' degrees."""
        grid = self.operator.grid
        potentials = np.einsum("xy,ck->xcky", np.eye(2), scalars.values)
        masses = self.operator.masses_for(potentials.reshape(2, grid.cell_count, -1))
        # A constant would change the totals. The same x or z for both fluids moves no mass.
        lost = 2 if grid.sector == SYMMETRIC else int(grid.sector.shifts)
        first, masses = masses[..., :lost], masses[..., lost:]
        if grid.sector == SYMMETRIC:
            masses = masses - first @ np.linalg.solve(first.sum(axis=1), masses.sum(axis=1))
        self._scalars = scalars.values[:, lost // 2 :]
        gram = (self._scalars.T @ masses).transpose(1, 0, 2).reshape(-1, masses.shape[-1])
        mixes = _orthonormalising(gram[lost % 2 :])
        self._masses = masses.reshape(2 * grid.cell_count, -1) @ mixes
        self._mass_mixes = np.vstack([np.zeros((lost % 2, len(mixes))), mixes])
        return np.repeat(scalars.degrees, 2)[lost:]

    def matrices(self, forces: Array) -> tuple[Array, Array]:
        """H and W, with these local forces (see ``forces.py``)."""
        waves, friction = self._pressure.copy(), np.zeros_like(self._pressure)
        by_direction = forces.reshape(2, 2, 2, 2, -1).swapaxes(1, 2).reshape(4, -1)
        for left, rows in zip(self._flows, self._flow_parts, strict=True):
            for right, columns in zip(self._flows, self._flow_parts, strict=True):
                pairing = np.outer(left.direction[:AXIAL].conj(), right.direction[:AXIAL]).ravel()
                if columns.start > rows.start or not pairing.any():
                    continue
                for matrix, part in ((friction, pairing.real), (waves, pairing.imag)):
                    if (weights := part @ by_direction).any():
                        block = _paired(left.shapes, -weights.reshape(2, 2, -1), right.shapes)
                        matrix[rows, columns] = left.mixes.T @ block @ right.mixes
                        matrix[columns, rows] = matrix[rows, columns].T
        return waves, friction

    @cached_property
    def _pressure(self) -> Array:
        """The part of H that couples the masses to the flows."""
        # The filter serves the time step alone. Its error would part the fluids in a slow star's
        # r mode, by more than rotation does. But the symmetric sector's steady flows rest on it.
        grid = self.operator.grid
        gradient = grid.gradient(self._scalars, filtered=grid.sector == SYMMETRIC)
        weights = np.eye(2)[..., None] * self.operator.face_masses
        matrix = np.zeros((self.degrees.size,) * 2)
        for flows, part in zip(self._flows, self._flow_parts, strict=True):
            parts = zip(flows.direction, gradient, strict=True)
            along = [(e.conj() * g).imag for e, g in parts if e]
            block = _paired(flows.shapes, weights, sum(along[1:], along[0]))
            matrix[part, self.mass_part] = flows.mixes.T @ block @ self._mass_mixes
        return matrix + matrix.T

    def acoustic_shares(self, coefficients: Array) -> Array:
        """For each column, the share of its energy in compression and in flows down a gradient.

        It is 1 for the sound waves of a star at rest, and 0 for the flows that rotation turns
        into inertial modes.
        """
        gradients = np.linalg.qr(self._pressure[:, self.mass_part])[0]
        parts = np.vstack([coefficients[self.mass_part], gradients.T @ coefficients])
        return np.sum(abs(parts) ** 2, axis=0) / np.sum(abs(coefficients) ** 2, axis=0)

    def values(self, probes: Array) -> Array:
        """What each probe (a row) gives for each function."""
        masses, velocities = self.operator.split(probes.T)
        velocities = np.ascontiguousarray(velocities)
        on_masses = masses.reshape(self._masses.shape[0], -1).T @ self._masses
        return np.hstack([on_masses, *(_on_flows(f, velocities) for f in self._flows)])

    def states(self, coefficients: Array) -> Array:
        """For columns of coefficients."""
        count = coefficients.shape[1]
        states = np.zeros((self.operator.size, count), complex)
        masses, velocities = self.operator.split(states)
        masses[:] = (self._masses @ coefficients[self.mass_part]).reshape(masses.shape)
        for flows, part in zip(self._flows, self._flow_parts, strict=True):
            weights = (flows.mixes @ coefficients[part]).reshape(len(flows.mixes) // 2, 2, count)
            velocities += np.multiply.outer(flows.direction, flows.shapes @ weights.swapaxes(0, 1))
        return states

    def _family(self, direction: Array, shapes: Shapes, at_rest: bool) -> Flows:
        free = np.ones((shapes.degrees.size, 2), bool)
        if self.operator.coupling.rigid_protons and direction[AROUND]:
            free[0 if self.operator.grid.sector.odd else 1 :, PROTONS] = False
        used = np.flatnonzero(free)
        gram = _paired(shapes.values, self.operator.inertia, shapes.values)
        mixes = np.zeros((free.size, used.size))
        if at_rest:  # all that is orthogonal to the fluids' common uniform motion has no momentum
            together = np.eye(free.size)
            together[PROTONS, 0] = 1
            mixes = (together @ _orthonormalising(together.T @ gram @ together))[:, 1:]
            used = used[1:]
        else:
            mixes[used] = _orthonormalising(gram[np.ix_(used, used)])
        return Flows(direction, shapes.values, mixes, np.repeat(shapes.degrees, 2)[used])


def _has_skin(operator: Operator) -> bool:
    """Whether the protons thin out so fast that, at the surface, friction rivals Coriolis."""
    rays = operator.grid.rays
    rates = (operator.drag / operator.face_masses[PROTONS]).reshape(-1, rays).mean(axis=1)
    return bool(rates[-1] > max(0.1 * operator.omega, 4 * rates[rates.size // 2]))


def _paired(left: Array, weights: Array, right: Array) -> Array:
    """Σ left_j weights_xy right_k over the faces, as (j, x) × (k, y)."""
    weighted = (weights[:, :, None] * np.ascontiguousarray(left.T)).reshape(-1, len(left))
    blocks = (weighted @ right).reshape(2, 2, left.shape[1], -1)
    return blocks.transpose(2, 0, 3, 1).reshape(2 * left.shape[1], -1)


def _on_flows(flows: Flows, probes: Array) -> Array:
    def along(probe: Array) -> Array:
        return (flows.shapes.T @ probe).swapaxes(0, 1).reshape(len(flows.mixes), -1).T @ flows.mixes

    parts = zip(flows.direction, probes, strict=True)
    return np.sum([weight * along(probe) for weight, probe in parts if weight], axis=0)


def _orthonormalising(gram: Array) -> Array:
    """The triangular T with Tᵀ gram T = 1."""
    try:
        return linalg.lapack.dtrtri(np.linalg.cholesky(gram).T)[0]
    except np.linalg.LinAlgError:
        raise ComputationError(
            "a smooth perturbation has no positive energy: the star turns so fast that it is "
            "secularly unstable, or the grid is too coarse for it"
        ) from None
