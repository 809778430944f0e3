"""The explicit time loop. It applies the operator of ``operator.py``.

Fields are flat over (ring, angle), so a stencil in s is a shift by one ring, and the inner loops
are runs over adjacent numbers that the compiler turns into vector instructions.
"""

from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, overload

from ..base.arrays import Array
from ..base.jit import kernel
from .probes import ENERGY, HEATING

# Without Numba's runtime these functions cannot allocate, and count no references. Sums may be
# reordered and fused, so that they vectorise; NaN and infinity still propagate.
_FLAGS = {"_nrt": False, "fastmath": {"reassoc", "contract"}, "no_cfunc_wrapper": True}
_helper = kernel(no_cpython_wrapper=True, **_FLAGS)
_inlined = kernel(no_cpython_wrapper=True, forceinline=True, **_FLAGS)

# Columns of a dense block that are summed at once: three 256-bit registers.
LANES = 12


class Coefficients(NamedTuple):
    """The operator. Zeros pad the turns to a multiple of LANES columns, the panels to 4 rows."""

    derivative: Array  # the near, middle and far weights of each stencil in s
    interpolation: Array
    turns: Array  # ring × angle × angle: ∂θ, as a row of values times a block
    turns_transposed: Array
    panels: Array  # ring × angle × six rings: the Poisson factor
    metric: Array  # (ϖ, z) × (∂s, ∂θ) × face
    face_masses: Array  # fluid × face
    stiffness: Array  # fluid × fluid × cell
    pressure_response: Array  # fluid × fluid × face
    local_rates: Array  # 4 × 4 × face
    crust_motion: Array  # flat over v^φ; empty for free protons
    crust_torque: Array  # flat over v^ϖ and v^φ


class Gauges(NamedTuple):
    inertia: Array  # fluid × fluid × face
    drag: Array  # face: the rate of heating per unit of w² across the vortices
    probes: Array  # linear functionals of the state, one in each row
    probe_spans: Array  # where each row's zeros end, and start again


class Scratch(NamedTuple):
    stages: Array  # 2 × state
    gravity: Array  # cells, after five rings of zeros for the first panels to reach back to
    ring: Array
    potentials: Array  # fluid × cells, with two ghost rings at each end
    across: Array  # fluid × faces, with five rings of zeros at each end
    along: Array  # the same
    unturned: Array  # fluid × face
    slopes: Array  # fluid × face
    inflow: Array  # cells, with two ghost rings at each end


@kernel(**_FLAGS)
def advance(
    state: Array,
    step: float,
    steps_per_record: int,
    records: Array,
    coefficients: Coefficients,
    gauges: Gauges,
    scratch: Scratch,
) -> None:
    """For each row of ``records``: measure the state, then take ``steps_per_record`` steps.

    For a linear system the classical Runge–Kutta step is
    u + hL(u + h/2 L(u + h/3 L(u + h/4 Lu))), which keeps every steady state exactly.
    """
    for record in range(records.shape[0]):
        for count in range(steps_per_record):
            source = state
            for stage in range(4):
                weight = step / (4 - stage)
                target = scratch.stages[stage % 2]
                _potentials(source, coefficients, scratch)
                if count == 0 and stage == 0:
                    _measure(state, scratch.potentials, gauges, records[record])
                _euler(state, weight, source, target, coefficients, scratch)
                _continuity(state, weight, source, target, coefficients, scratch)
                source = target
            for p in range(state.size):
                state[p] = source[p]


@_helper
def _potentials(masses: Array, c: Coefficients, work: Scratch) -> None:
    """ψ_x = (χ dV)⁻¹ m + δφ, mirrored into the ghost rings."""
    rays, cells = c.turns.shape[1], c.stiffness.shape[2]
    protons, gravity = masses[cells:], work.gravity[5 * rays :]
    for p in range(cells):
        gravity[p] = -4 * np.pi * (masses[p] + protons[p])
    _solve_poisson(c.panels, rays, work.gravity, work.ring)
    for x in range(2):
        by_neutrons, by_protons, padded = c.stiffness[x, 0], c.stiffness[x, 1], work.potentials[x]
        inside = padded[2 * rays :]
        for p in range(cells):
            inside[p] = by_neutrons[p] * masses[p] + by_protons[p] * protons[p] + gravity[p]
        for k in range(2):
            _copy(inside[k * rays :], padded[(1 - k) * rays :], rays)
            _copy(inside[cells - (k + 1) * rays :], inside[cells + k * rays :], rays)


@_helper
def _euler(
    base: Array, weight: float, source: Array, target: Array, c: Coefficients, work: Scratch
) -> None:
    """v of the target = v of the base + weight · (local_rates · v − pressure_response · Gψ)."""
    rays, faces = c.turns.shape[1], c.face_masses.shape[1]
    cut = 2 * c.stiffness.shape[2]
    for x in range(2):
        _stencil(work.potentials[x], rays, c.derivative, -1.0, work.across[x, 5 * rays :], faces)
        _stencil(work.potentials[x], rays, c.interpolation, 1.0, work.unturned[x], faces)
        _turn(c.turns, work.unturned[x], work.along[x, 5 * rays :])

    velocities, slope_n, slope_p = source[cut:], work.slopes[0], work.slopes[1]
    for direction in range(3):
        if direction != 1:
            by_across, by_along = c.metric[direction // 2, 0], c.metric[direction // 2, 1]
            for x in range(2):
                across, along = work.across[x, 5 * rays :], work.along[x, 5 * rays :]
                slope = work.slopes[x]
                for p in range(faces):
                    slope[p] = by_across[p] * across[p] + by_along[p] * along[p]
        for x in range(2):
            row = 2 * direction + x
            old, new = base[cut + row * faces :], target[cut + row * faces :]
            if direction == 2:
                _copy(old, new, faces)
            else:
                _couple(old, weight, c.local_rates[row], velocities, new)
            if direction != 1:
                by_n, by_p = c.pressure_response[x, 0], c.pressure_response[x, 1]
                for p in range(faces):
                    new[p] -= weight * (by_n[p] * slope_n[p] + by_p[p] * slope_p[p])

    spin_up, around = weight * _dot(c.crust_torque, velocities), target[cut + 2 * faces :]
    for p in range(c.crust_motion.size):
        around[p] += spin_up * c.crust_motion[p]


@_helper
def _continuity(
    base: Array, weight: float, source: Array, target: Array, c: Coefficients, work: Scratch
) -> None:
    """m of the target = m of the base + weight · Gᵀ (ρ dV v): each step of G, transposed."""
    rays, faces, cells = c.turns.shape[1], c.face_masses.shape[1], c.stiffness.shape[2]
    for x in range(2):
        outward, axial = source[2 * cells + x * faces :], source[2 * cells + (4 + x) * faces :]
        masses = c.face_masses[x]
        for part in range(2):
            flux = work.across[x, 5 * rays :] if part == 0 else work.unturned[x]
            by_outward, by_axial = c.metric[0, part], c.metric[1, part]
            for p in range(faces):
                flux[p] = masses[p] * (by_outward[p] * outward[p] + by_axial[p] * axial[p])
        _turn(c.turns_transposed, work.unturned[x], work.along[x, 5 * rays :])

        # The potentials have served their turn, and lend their space.
        sideways, inflow = work.potentials[x], work.inflow
        _stencil(work.along[x], rays, c.interpolation, 1.0, sideways, inflow.size)
        _stencil(work.across[x], rays, c.derivative, -1.0, inflow, inflow.size)
        for p in range(inflow.size):
            inflow[p] = sideways[p] - inflow[p]
        inside = inflow[2 * rays :]
        for k in range(2):
            _add(inflow[(1 - k) * rays :], inside[k * rays :], rays)
            _add(inside[cells + k * rays :], inside[cells - (k + 1) * rays :], rays)
        old, new = base[x * cells :], target[x * cells :]
        for p in range(cells):
            new[p] = old[p] + weight * inside[p]


@_helper
def _measure(state: Array, potentials: Array, gauges: Gauges, record: Array) -> None:
    """The probes, E = ½ Σ (m ψ + v · inertia · v), and friction's rate of heating."""
    for k in range(gauges.probes.shape[0]):
        first, last = gauges.probe_spans[k, 0], gauges.probe_spans[k, 1]
        record[k] = _dot(gauges.probes[k, first:last], state[first:])
    faces = gauges.drag.size
    cells = (state.size - 6 * faces) // 2
    ghosts = (potentials.shape[1] - cells) // 2
    energy = heating = 0.0
    for x in range(2):
        energy += _dot(state[x * cells : (x + 1) * cells], potentials[x, ghosts:])
    neutrons, shared, protons = gauges.inertia[0, 0], gauges.inertia[0, 1], gauges.inertia[1, 1]
    for direction in range(3):
        v_n = state[2 * cells + 2 * direction * faces :]
        v_p = v_n[faces:]
        for p in range(faces):
            energy += v_n[p] * (neutrons[p] * v_n[p] + 2 * shared[p] * v_p[p])
            energy += protons[p] * v_p[p] * v_p[p]
        if direction != 2:
            for p in range(faces):
                heating += gauges.drag[p] * (v_n[p] - v_p[p]) * (v_n[p] - v_p[p])
    record[ENERGY], record[HEATING] = energy / 2, heating


@_helper
def _solve_poisson(panels: Array, rays: int, field: Array, ring: Array) -> None:
    """Solve C Cᵀ δφ = b in place: a dense panel for each ring outward, its transpose inward."""
    rings, rows, width = panels.shape
    for i in range(rings):
        window = field[i * rays :]
        # Four rows go together, so that their sums overlap and share each load of the window.
        for j in range(0, rows, 4):
            a, b, c, d = panels[i, j], panels[i, j + 1], panels[i, j + 2], panels[i, j + 3]
            sum_a = sum_b = sum_c = sum_d = 0.0
            for k in range(width):
                sum_a += a[k] * window[k]
                sum_b += b[k] * window[k]
                sum_c += c[k] * window[k]
                sum_d += d[k] * window[k]
            ring[j], ring[j + 1], ring[j + 2], ring[j + 3] = sum_a, sum_b, sum_c, sum_d
        _copy(ring, window[5 * rays :], rays)
    for i in range(rings - 1, -1, -1):
        window, own = field[i * rays :], field[(i + 5) * rays :]
        for j in range(rays):
            ring[j], own[j] = own[j], 0.0
        for j in range(0, rows, 4):
            a, b, c, d = panels[i, j], panels[i, j + 1], panels[i, j + 2], panels[i, j + 3]
            by_a, by_b, by_c, by_d = ring[j], ring[j + 1], ring[j + 2], ring[j + 3]
            for k in range(width):
                window[k] += by_a * a[k] + by_b * b[k] + by_c * c[k] + by_d * d[k]


@_helper
def _turn(blocks: Array, values: Array, result: Array) -> None:
    """Each ring of values, times that ring's dense block."""
    rings, rays, width = blocks.shape
    for p in range(rings * rays):
        result[p] = 0.0
    for i in range(rings):
        for column in range(0, width, LANES):
            _add_rows(blocks[i], values[i * rays :], column, result[i * rays :])


def _add_rows(block: Array, weights: Array, column: int, result: Array) -> None:
    """Add the block's rows, each times its weight, to the result: LANES columns of them."""
    result[column : column + LANES] += weights[: len(block)] @ block[:, column : column + LANES]


@overload(_add_rows, jit_options={"forceinline": True, "_nrt": False})
def _compiled_add_rows(block: Any, weights: Any, column: Any, result: Any) -> Any:
    def call(block: Any, weights: Any, column: Any, result: Any) -> None:
        _add_rows_in_registers(block, weights, column, result)

    return call


@intrinsic
def _add_rows_in_registers(_: Any, block: Any, weights: Any, column: Any, result: Any) -> Any:
    """The same in LLVM's vector type. The compiler will not find this form for such short loops."""
    lanes = ir.VectorType(ir.DoubleType(), LANES)

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        rows, scales, out = (
            context.make_array(signature.args[k])(context, builder, arguments[k]) for k in (0, 1, 3)
        )
        count, width = cgutils.unpack_tuple(builder, rows.shape)

        def lanes_at(array: Any, index: Any) -> Any:
            return builder.bitcast(builder.gep(array.data, [index]), lanes.as_pointer())

        target = lanes_at(out, arguments[2])
        total = cgutils.alloca_once_value(builder, builder.load(target, align=8))
        first = ir.Constant(ir.VectorType(ir.IntType(32), LANES), None)
        with cgutils.for_range(builder, count) as loop:
            weight = builder.load(builder.gep(scales.data, [loop.index]))
            weight = builder.insert_element(lanes(None), weight, cgutils.int32_t(0))
            row = lanes_at(rows, builder.add(builder.mul(loop.index, width), arguments[2]))
            spread = builder.shuffle_vector(weight, weight, first)
            term = builder.fmul(builder.load(row, align=8), spread, flags=["contract"])
            builder.store(builder.fadd(builder.load(total), term, flags=["contract"]), total)
        builder.store(builder.load(total), target, align=8)

    return types.void(block, weights, column, result), emit


@_helper
def _stencil(
    values: Array, rays: int, weights: Array, parity: float, result: Array, count: int
) -> None:
    """Combine six rings, symmetrically (parity 1) or antisymmetrically (−1) about their middle."""
    near, middle, far = weights[0], weights[1], weights[2]
    in2, in1, out1 = values[rays:], values[2 * rays :], values[3 * rays :]
    out2, out3 = values[4 * rays :], values[5 * rays :]
    for p in range(count):
        result[p] = (
            near * (out1[p] + parity * in1[p])
            + middle * (out2[p] + parity * in2[p])
            + far * (out3[p] + parity * values[p])
        )


@_helper
def _couple(old: Array, weight: float, rates: Array, velocities: Array, new: Array) -> None:
    """One row of the local 4×4 matrix, at every face."""
    faces = rates.shape[1]
    a, b, c, d = rates[0], rates[1], rates[2], rates[3]
    v_b, v_c, v_d = velocities[faces:], velocities[2 * faces :], velocities[3 * faces :]
    for p in range(faces):
        new[p] = old[p] + weight * (
            a[p] * velocities[p] + b[p] * v_b[p] + c[p] * v_c[p] + d[p] * v_d[p]
        )


@_inlined
def _dot(left: Array, right: Array) -> float:
    total = 0.0
    for p in range(left.size):
        total += left[p] * right[p]
    return total


@_inlined
def _copy(source: Array, target: Array, count: int) -> None:
    for p in range(count):
        target[p] = source[p]


@_inlined
def _add(source: Array, target: Array, count: int) -> None:
    for p in range(count):
        target[p] += source[p]
