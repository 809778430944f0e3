"""Solve (z − L) u = b, for implicit steps (z real) and for modes (z complex)."""

from collections.abc import Iterator

import numpy as np
from scipy import sparse
from scipy.linalg import get_lapack_funcs

from ..base.arrays import Array, Sparse
from ..base.errors import ComputationError
from ..base.symmetry import SYMMETRIC
from ..hydro.matrices import pointwise
from ..hydro.operator import Operator

_ROWS_AT_ONCE = 1000


class Resolvent:
    """One banded factorisation in ψ_n, ψ_p, δφ and the velocities that cannot be eliminated."""

    def __init__(self, operator: Operator, shift: complex) -> None:
        self._operator, self._shift = operator, shift
        grid = operator.grid
        kept = _kept_components(operator, shift)
        gone = [k for k in range(6) if k not in kept]

        # At each face: local · v = b − push · ψ, so v = direct · (b − push · ψ) + carried · v_kept.
        local = shift * np.eye(6) - operator.local_matrix.transpose(2, 0, 1)
        direct = np.zeros_like(local)
        direct[:, *np.ix_(gone, gone)] = np.linalg.inv(local[:, *np.ix_(gone, gone)])
        carried = (np.eye(6) - direct @ local)[:, :, kept]
        remaining = (np.eye(6) - local @ direct)[:, kept]
        self._direct, self._carried, self._remaining, kept_block = (
            pointwise(blocks.transpose(1, 2, 0))
            for blocks in (direct, carried, remaining, remaining @ local[:, :, kept])
        )

        capacity = pointwise(operator.capacity)
        total = sparse.hstack([sparse.eye_array(grid.cell_count)] * 2)
        inflow, push = operator.inflow.assembled(), operator.push.assembled()
        vacuum = operator.gravity.matrix / (4 * np.pi) - total @ capacity @ total.T
        system = [
            [
                shift * capacity + inflow @ (self._direct @ push),
                -shift * capacity @ total.T,
                -(inflow @ self._carried),
            ],
            [total @ capacity, vacuum, None],
            [self._remaining @ push, None, kept_block],
        ]
        del inflow, push  # on a fine grid they rival the factorisation in size
        rings = np.arange(grid.cell_count) // grid.rays
        places = np.r_[np.tile(rings, 3), np.tile(rings[: grid.face_count] + 0.5, len(kept))]
        # With rows scaled as in the energy, pivoting treats thin and dense matter alike.
        own_capacity, own_inertia = operator.split(operator.energy_diagonal)
        own_capacity, own_inertia = 1 / own_capacity, own_inertia.reshape(6, -1)[kept]
        own_field = operator.gravity.matrix.diagonal() / (4 * np.pi)
        row_sizes = np.sqrt(np.r_[own_capacity.ravel(), own_field, 1 / own_inertia.ravel()])
        self._system = _BandedSystem(system, row_sizes, np.argsort(places, kind="stable"))

        self._spread = own_capacity / own_capacity.sum(axis=1, keepdims=True)

        motion, self._torque = operator.crust_vectors
        self._crust_response = None
        if operator.coupling.rigid_protons:  # their common spin-up is a rank-one update
            response = self._solve_with_crust_held(motion)
            self._crust_response = response / (1 - self._torque @ response)

    def solve(self, right: Array) -> Array:
        state = self._solve_with_crust_held(right)
        if self._crust_response is not None:
            state += self._crust_response * (self._torque @ state)
        return state

    def _solve_with_crust_held(self, right: Array) -> Array:
        operator, cells = self._operator, self._operator.grid.cell_count
        masses, velocities = right[: 2 * cells], right[2 * cells :]
        sources = masses + operator.inflow @ (self._direct @ velocities)
        solution = self._system.solve(np.r_[sources, np.zeros(cells), self._remaining @ velocities])
        potentials, gravity, kept = (
            solution[: 2 * cells],
            solution[2 * cells : 3 * cells],
            solution[3 * cells :],
        )
        solved = np.einsum("xyc,yc->xc", operator.capacity, potentials.reshape(2, -1) - gravity)
        if operator.grid.sector == SYMMETRIC:
            # No flow changes a fluid's total, so it is known; the factors miss it by ~1e-10.
            missing = masses.reshape(2, -1).sum(axis=1) / self._shift - solved.sum(axis=1)
            solved += missing[:, None] * self._spread
        return np.r_[
            solved.ravel(),
            self._direct @ (velocities - operator.push @ potentials) + self._carried @ kept,
        ]


def _kept_components(operator: Operator, shift: complex) -> list[int]:
    """The velocities on which no Coriolis force acts, if a step spans many turns of the star.

    Eliminating them would divide by z, and cost twice as many digits as Ω/z has.
    """
    if abs(shift) > 0.05 * operator.omega:
        return []
    if operator.coupling.friction_prime:  # it can cancel the Coriolis force
        return list(range(6))
    return [1, 4, 5] if operator.coupling.rigid_protons else [4, 5]


class _BandedSystem:
    """LAPACK's banded LU, which is two to three times faster here than SuperLU."""

    def __init__(self, blocks: list[list[Sparse]], row_sizes: Array, order: Array) -> None:
        self._order, self._row_sizes = order, row_sizes
        self._place = place = np.argsort(order)
        self._width = width = max(
            int(abs(place[row] - place[column]).max(initial=0))
            for row, column, _ in _entries(blocks)
        )
        bands = np.zeros((3 * width + 1, order.size), blocks[0][0].dtype, order="F")
        for row, column, values in _entries(blocks):
            bands[2 * width + place[row] - place[column], place[column]] = values / row_sizes[row]
        factor, self._substitute = get_lapack_funcs(("gbtrf", "gbtrs"), (bands,))
        self._factors, self._pivots, status = factor(bands, width, width, overwrite_ab=True)
        if status:
            raise ComputationError("the implicit system is singular")

    def solve(self, right: Array) -> Array:
        scaled = (right / self._row_sizes)[self._order]
        solution, _ = self._substitute(
            self._factors, self._width, self._width, scaled, self._pivots
        )
        return solution[self._place]


def _entries(blocks: list[list[Sparse]]) -> Iterator[tuple[Array, Array, Array]]:
    """The rows, columns and values of a block matrix, a slab at a time to spare memory."""
    starts = np.cumsum([0, *(row[0].shape[0] for row in blocks)])
    for top, row in zip(starts, blocks, strict=False):
        for left, block in zip(starts, row, strict=False):
            for first in range(0, 0 if block is None else block.shape[0], _ROWS_AT_ONCE):
                slab = block.tocsr()[first : first + _ROWS_AT_ONCE].tocoo()
                yield slab.row + top + first, slab.col + left, slab.data
