"""Runge–Kutta steps that resolve the sound waves: the operator, packed for the kernel."""

import numpy as np
from scipy.sparse.linalg import LinearOperator, eigsh

from ..base.arrays import Array
from ..hydro import kernels
from ..hydro.gravity import REACH
from ..hydro.grid import DERIVATIVE, INTERPOLATION
from ..hydro.operator import AROUND, Operator

_UNDRIVEN = kernels.Drive(np.zeros((0, 0)), np.zeros((0, 0, 0, 0)))


class ExplicitStepper:
    """A record holds each probe, then ENERGY and HEATING. For m > 0, a probe's real and imaginary
    parts take one place each."""

    def __init__(self, operator: Operator, probes: Array) -> None:
        self.operator, grid = operator, operator.grid
        rays, cells, faces = grid.rays, grid.cell_count, grid.face_count
        self.coefficients = _coefficients(operator)
        planes = 2 if grid.sector.m else 1
        if grid.sector.m:  # Re(q·u) = Re q* · Re u + Im q* · Im u, and Im(q·u) = Re(−iq·u)
            probes = np.stack([probes, -1j * probes], axis=1).reshape(-1, operator.size).conj()
        rows = self.to_planes(probes.T).transpose(0, 2, 1)
        used = rows != 0
        spans = np.stack([used.argmax(axis=2), operator.size - used[..., ::-1].argmax(axis=2)], 2)
        spans *= used.any(axis=2, keepdims=True)
        self._gauges = kernels.Gauges(
            _packed(operator.inertia), _packed(operator.drag), _packed(rows), spans.copy(order="C")
        )
        self._scratch = kernels.Scratch(
            stages=_zeros(2, planes, operator.size),
            gravity=_zeros(planes, 2, cells + REACH * rays + kernels.LANES),
            ring=_zeros(2, rays + kernels.ROWS),
            potentials=_zeros(2, cells + 4 * rays),
            across=_zeros(2, faces + 10 * rays),
            along=_zeros(2, faces + 10 * rays),
            unturned=_zeros(2, faces),
            slopes=_zeros(2, faces + kernels.LANES),
            inflow=_zeros(cells + 4 * rays),
        )
        self.planes = _zeros(planes, operator.size)
        """The state that ``run`` steps on, as the kernel holds it."""
        self.record_size = len(probes) + 2

    def advance(self, state: Array, step: float, steps_per_record: int, records: Array) -> Array:
        """Fill each row of ``records`` and step on from it. Returns the last state."""
        self.planes[:] = self.to_planes(state)
        self.run(step, steps_per_record, records)
        return self.state()

    def run(
        self, step: float, steps_per_record: int, records: Array, drive: kernels.Drive = _UNDRIVEN
    ) -> None:
        how = self.coefficients, self._gauges, drive, self._scratch
        kernels.advance(self.planes, step, steps_per_record, records, *how)

    def measure(self, state: Array) -> Array:
        """The record of one state."""
        records = np.empty((1, self.record_size))
        self.advance(state, 0.0, 1, records)
        return records[0]

    def to_planes(self, states: Array) -> Array:
        if not self.operator.grid.sector.m:
            return states[None]
        return self._exchanged(np.array([states.real, states.imag]))

    def state(self) -> Array:
        if not self.operator.grid.sector.m:
            return self.planes[0].copy()
        real, imaginary = self._exchanged(self.planes.copy())
        return real + 1j * imaginary

    def _exchanged(self, planes: Array) -> Array:
        first, second = (self.operator.split(plane)[1][AROUND] for plane in planes)
        first[:], second[:] = second.copy(), first.copy()
        return planes


def _coefficients(operator: Operator) -> kernels.Coefficients:
    grid = operator.grid
    crust = slice(None if operator.coupling.rigid_protons else 0)
    winds = slice(None if grid.sector.m else 0)
    return kernels.Coefficients(
        derivative=_packed(DERIVATIVE[3:]),
        interpolation=_packed(INTERPOLATION[3:]),
        turns=_padded(grid.turns.mT),
        turns_transposed=_padded(grid.turns),
        arounds=_padded(grid.arounds.mT[winds]),
        arounds_transposed=_padded(grid.arounds[winds]),
        winding=_packed(np.outer([1, -1], grid.winding)[winds]),
        centre_sign=float(grid.sector.centre_sign),
        panels=_padded(operator.gravity.panels, rows=kernels.ROWS),
        metric=_packed(grid.metric),
        face_masses=_packed(operator.face_masses),
        stiffness=_packed(operator.stiffness),
        pressure_response=_packed(operator.pressure_response),
        local_rates=_packed(operator.local_rates),
        crust_motion=_packed(operator.crust_motion.ravel()[crust]),
        crust_torque=_packed(operator.crust_torque.ravel()[crust]),
    )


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
        inflow = (operator.inflow @ (operator.push @ potentials.ravel())).real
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


def _padded(blocks: Array, rows: int = 1) -> Array:
    _, height, width = blocks.shape
    return _packed(np.pad(blocks, [(0, 0), (0, -height % rows), (0, -width % kernels.LANES)]))
