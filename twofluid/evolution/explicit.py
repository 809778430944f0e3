"""Runge–Kutta steps that resolve the sound waves: the operator, packed for the kernel."""

import numpy as np
from scipy.sparse.linalg import LinearOperator, eigsh

from ..base.arrays import Array
from ..hydro import kernels
from ..hydro.gravity import REACH
from ..hydro.grid import DERIVATIVE, INTERPOLATION
from ..hydro.operator import Operator


class ExplicitStepper:
    def __init__(self, operator: Operator, probes: Array) -> None:
        grid = operator.grid
        rays, cells, faces = grid.rays, grid.cell_count, grid.face_count
        crust = slice(None if operator.coupling.rigid_protons else 0)
        self.coefficients = kernels.Coefficients(
            derivative=_packed(DERIVATIVE[3:]),
            interpolation=_packed(INTERPOLATION[3:]),
            turns=_padded(grid.turns.mT, columns=kernels.LANES),
            turns_transposed=_padded(grid.turns, columns=kernels.LANES),
            panels=_padded(operator.gravity.panels, rows=4),
            metric=_packed(grid.metric),
            face_masses=_packed(operator.face_masses),
            stiffness=_packed(operator.stiffness),
            pressure_response=_packed(operator.pressure_response),
            local_rates=_packed(operator.local_rates),
            crust_motion=_packed(operator.crust_motion.ravel()[crust]),
            crust_torque=_packed(operator.crust_torque.ravel()[crust]),
        )
        used = probes != 0
        spans = np.c_[used.argmax(axis=1), operator.size - used[:, ::-1].argmax(axis=1)]
        self._gauges = kernels.Gauges(
            _packed(operator.inertia), _packed(operator.drag), _packed(probes), spans
        )
        self._scratch = kernels.Scratch(
            stages=_zeros(2, operator.size),
            gravity=_zeros(cells + REACH * rays),
            ring=_zeros(rays + 3),
            potentials=_zeros(2, cells + 4 * rays),
            across=_zeros(2, faces + 10 * rays),
            along=_zeros(2, faces + 10 * rays),
            unturned=_zeros(2, faces),
            slopes=_zeros(2, faces),
            inflow=_zeros(cells + 4 * rays),
        )
        self._state = _zeros(operator.size)
        self.record_size = len(probes) + 2

    def advance(self, state: Array, step: float, steps_per_record: int, records: Array) -> Array:
        """Fill each row of ``records`` and step on from it. Returns the last state."""
        self._state[:] = state
        kernels.advance(
            self._state,
            step,
            steps_per_record,
            records,
            self.coefficients,
            self._gauges,
            self._scratch,
        )
        return self._state.copy()

    def measure(self, state: Array) -> Array:
        """The record of one state."""
        records = np.empty((1, self.record_size))
        self.advance(state, 0.0, 1, records)
        return records[0]


def stable_step(operator: Operator) -> float:
    """The longest step for which every eigenvalue of L stays in the method's stable region."""
    damping, turning = operator.local_bounds
    frequency = _highest_sound_frequency(operator) + turning
    # The region holds the box −0.7 ≤ Re ≤ 0, |Im| ≤ 2.8, and the left half of the disc |z| ≤ 2.6.
    in_box = 1 / max(frequency / 2.8, damping / 0.7)
    return 0.99 * max(in_box, 2.6 / float(np.hypot(frequency, damping)))


def _highest_sound_frequency(operator: Operator) -> float:
    """By Lanczos iteration. Self-gravity only lowers frequencies, and is left out of this bound."""
    root = np.linalg.cholesky(operator.stiffness.transpose(2, 0, 1)).transpose(1, 2, 0)

    def restoring(displacement: Array) -> Array:
        potentials = np.einsum("xyc,yc->xc", root, displacement.reshape(2, -1))
        inflow = operator.inflow @ (operator.push @ potentials.ravel())
        return np.einsum("yxc,yc->xc", root, inflow.reshape(2, -1)).ravel()

    size = 2 * operator.grid.cell_count
    guess = np.random.default_rng(0).standard_normal(size)
    matrix = LinearOperator((size, size), restoring, dtype=float)
    return float(np.sqrt(eigsh(matrix, 1, v0=guess, tol=1e-3, return_eigenvectors=False)[0]))


def _zeros(*shape: int) -> Array:
    """Zeros that start on a cache line: vector loads that straddle two lines are slower."""
    size = int(np.prod(shape))
    buffer = np.zeros(size + 8)
    start = -buffer.ctypes.data % 64 // 8
    return buffer[start : start + size].reshape(shape)


def _packed(values: Array) -> Array:
    packed = _zeros(*values.shape)
    packed[:] = values
    return packed


def _padded(blocks: Array, rows: int = 1, columns: int = 1) -> Array:
    _, height, width = blocks.shape
    return _packed(np.pad(blocks, [(0, 0), (0, -height % rows), (0, -width % columns)]))
