"""The explicit time loop. It applies the operator of ``operator.py``.

Fields are flat over (ring, angle), so a stencil in s is a shift by one ring, and the inner loops
are runs over adjacent numbers that the compiler turns into vector instructions.

A real state is one plane of numbers. A complex one is two: the first holds the real parts of m, v^ϖ
and v^z and the imaginary part of v^φ, and the second the rest. As G_φ holds a factor i, each plane
then has its own sound waves, and only the local forces pass between them.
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
# Its rows whose products with a field are summed at once, each in one such register.
ROWS = 4

Arrays = tuple[Array, ...]


class Coefficients(NamedTuple):
    """The operator. Zeros pad blocks to a multiple of LANES columns, and panels of ROWS rows."""

    derivative: Array  # the near, middle and far weights of each stencil in s
    interpolation: Array
    turns: Array  # ring × angle × angle: ∂θ, as a row of values times a block
    turns_transposed: Array
    arounds: Array  # the same for ∂φ/im
    arounds_transposed: Array
    winding: Array  # plane × face: ±m/ϖ; empty for m = 0
    centre_sign: float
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
    probes: Array  # plane × probe × state: linear functionals
    probe_spans: Array  # where each row's zeros end, and start again


class Scratch(NamedTuple):
    stages: Array  # 2 × plane × state
    gravity: Array  # plane × 2 × cells, after five rings of zeros for the first panels to reach to
    ring: Array
    potentials: Array  # fluid × cells, with two ghost rings at each end
    across: Array  # fluid × faces, with five rings of zeros at each end
    along: Array  # the same
    unturned: Array  # fluid × face
    slopes: Array  # fluid × face
    inflow: Array  # cells, with two ghost rings at each end


class Drive(NamedTuple):
    """Without ``rates``, a run writes the ``trace``, if there is one. With them, it reads it."""

    trace: Array  # each stage of each step × (v^ϖ, v^φ) of the run that drives
    rates: Array  # plane × 4 × fluid × face: ∂t (v^ϖ, v^φ) per unit of the same in the trace


@kernel(**_FLAGS)
def advance(
    state: Array,
    step: float,
    steps_per_record: int,
    records: Array,
    c: Coefficients,
    gauges: Gauges,
    drive: Drive,
    work: Scratch,
) -> None:
    """For each row of ``records``: measure the state, then take ``steps_per_record`` steps.

    For a linear system the classical Runge–Kutta step is
    u + hL(u + h/2 L(u + h/3 L(u + h/4 Lu))), which keeps every steady state exactly.
    A stage's masses need only the velocities of the one before. So the masses of two stages are
    known together, and share one pass through the Poisson factor, which is most of the memory.
    """
    planes = state.shape[0]
    for record in range(records.shape[0]):
        _probe(state, gauges, records[record])
        for count in range(steps_per_record):
            source = state
            for stage in range(4):
                weight, target = step / (4 - stage), work.stages[stage % 2]
                for plane in range(planes):
                    _continuity(state[plane], weight, source[plane], target[plane], plane, c, work)
                    if stage % 2 == 0:
                        _gravity(source[plane], target[plane], work.gravity[plane], c, work)
                    _potentials(source[plane], work.gravity[plane, stage % 2], c, work)
                    if count == 0 and stage == 0:
                        _add_energy(state[plane], work.potentials, gauges, records[record])
                    _euler(state[plane], weight, source, target[plane], plane, c, work)
                if drive.trace.size:
                    traced = drive.trace[4 * (record * steps_per_record + count) + stage]
                    _drive(traced, drive.rates, weight, source, target, 2 * c.stiffness.shape[2])
                source = target
            for plane in range(planes):
                _copy(source[plane], state[plane], state.shape[1])


@_helper
def _drive(
    traced: Array, rates: Array, weight: float, source: Array, target: Array, cut: int
) -> None:
    faces = traced.size // 4
    if not rates.size:
        _copy(source[0, cut:], traced, traced.size)
    for plane in range(rates.shape[0]):
        for row in range(4):
            new, v_n = target[plane, cut + row * faces :], traced[(row - row % 2) * faces :]
            by_n, by_p, v_p = rates[plane, row, 0], rates[plane, row, 1], v_n[faces:]
            for p in range(faces):
                new[p] += weight * (by_n[p] * v_n[p] + by_p[p] * v_p[p])


@_helper
def _gravity(first: Array, second: Array, fields: Array, c: Coefficients, work: Scratch) -> None:
    """δφ of two states."""
    rays, cells = c.turns.shape[1], c.stiffness.shape[2]
    for k in range(2):
        neutrons = first if k == 0 else second
        protons, field = neutrons[cells:], fields[k, 5 * rays :]
        for p in range(cells):
            field[p] = -4 * np.pi * (neutrons[p] + protons[p])
    _solve_poisson(c.panels, rays, fields[0], fields[1], work.ring)


@_helper
def _potentials(masses: Array, field: Array, c: Coefficients, work: Scratch) -> None:
    """ψ_x = (χ dV)⁻¹ m + δφ, mirrored into the ghost rings."""
    rays, cells = c.turns.shape[1], c.stiffness.shape[2]
    protons, gravity = masses[cells:], field[5 * rays :]
    for x in range(2):
        by_neutrons, by_protons, padded = c.stiffness[x, 0], c.stiffness[x, 1], work.potentials[x]
        inside = padded[2 * rays :]
        for p in range(cells):
            inside[p] = by_neutrons[p] * masses[p] + by_protons[p] * protons[p] + gravity[p]
        for k in range(2):
            for j in range(rays):
                padded[(1 - k) * rays + j] = c.centre_sign * inside[k * rays + j]
                inside[cells + k * rays + j] = inside[cells - (k + 1) * rays + j]


@_helper
def _euler(
    base: Array,
    weight: float,
    source: Array,
    target: Array,
    plane: int,
    c: Coefficients,
    work: Scratch,
) -> None:
    """v of the target = v of the base + weight · (local_rates · v − pressure_response · Gψ)."""
    rays, faces = c.turns.shape[1], c.face_masses.shape[1]
    cut = 2 * c.stiffness.shape[2]
    for x in range(2):
        _stencil(work.potentials[x], rays, c.derivative, -1.0, work.across[x, 5 * rays :], faces)
        _stencil(work.potentials[x], rays, c.interpolation, 1.0, work.unturned[x], faces)
    _turn(c.turns, work.unturned, work.along, 5 * rays)

    own, other = source[plane, cut:], source[source.shape[0] - 1 - plane, cut:]
    slope_n, slope_p = work.slopes[0], work.slopes[1]
    for direction in range(3):
        pushed = direction != 1 or c.winding.size > 0
        if direction == 1 and pushed:
            _turn(c.arounds, work.unturned, work.slopes, 0)
        for x in range(2 * pushed):
            slope = work.slopes[x]
            if direction == 1:
                winding = c.winding[plane]
                for p in range(faces):
                    slope[p] *= winding[p]
            else:
                by_across, by_along = c.metric[direction // 2, 0], c.metric[direction // 2, 1]
                across, along = work.across[x, 5 * rays :], work.along[x, 5 * rays :]
                for p in range(faces):
                    slope[p] = by_across[p] * across[p] + by_along[p] * along[p]
        outward, around = (own, other) if direction == 0 else (other, own)
        for x in range(2):
            row = 2 * direction + x
            old, new = base[cut + row * faces :], target[cut + row * faces :]
            if direction == 2:
                _copy(old, new, faces)
            else:
                _couple(old, weight, c.local_rates[row], outward, around[2 * faces :], new)
            if pushed:
                by_n, by_p = c.pressure_response[x, 0], c.pressure_response[x, 1]
                for p in range(faces):
                    new[p] -= weight * (by_n[p] * slope_n[p] + by_p[p] * slope_p[p])

    spin_up, around = weight * _dot(c.crust_torque, own), target[cut + 2 * faces :]
    for p in range(c.crust_motion.size):
        around[p] += spin_up * c.crust_motion[p]


@_helper
def _continuity(
    base: Array,
    weight: float,
    source: Array,
    target: Array,
    plane: int,
    c: Coefficients,
    work: Scratch,
) -> None:
    """m of the target = m of the base + weight · G† (ρ dV v): each step of G, transposed."""
    rays, faces, cells = c.turns.shape[1], c.face_masses.shape[1], c.stiffness.shape[2]
    for x in range(2):
        outward, axial = source[2 * cells + x * faces :], source[2 * cells + (4 + x) * faces :]
        masses = c.face_masses[x]
        for part in range(2):
            flux = work.across[x, 5 * rays :] if part == 0 else work.unturned[x]
            by_outward, by_axial = c.metric[0, part], c.metric[1, part]
            for p in range(faces):
                flux[p] = masses[p] * (by_outward[p] * outward[p] + by_axial[p] * axial[p])
    _turn(c.turns_transposed, work.unturned, work.along, 5 * rays)
    if c.winding.size:
        for x in range(2):
            flux, masses, winding = work.unturned[x], c.face_masses[x], c.winding[plane]
            around = source[2 * cells + (2 + x) * faces :]
            for p in range(faces):
                flux[p] = masses[p] * winding[p] * around[p]
        _turn(c.arounds_transposed, work.unturned, work.slopes, 0)
        for x in range(2):
            _add(work.slopes[x], work.along[x, 5 * rays :], faces)

    for x in range(2):
        # The potentials are not needed yet, and lend their space.
        sideways, inflow = work.potentials[x], work.inflow
        _stencil(work.along[x], rays, c.interpolation, 1.0, sideways, inflow.size)
        _stencil(work.across[x], rays, c.derivative, -1.0, inflow, inflow.size)
        for p in range(inflow.size):
            inflow[p] = sideways[p] - inflow[p]
        inside = inflow[2 * rays :]
        for k in range(2):
            for j in range(rays):
                inside[k * rays + j] += c.centre_sign * inflow[(1 - k) * rays + j]
                inside[cells - (k + 1) * rays + j] += inside[cells + k * rays + j]
        old, new = base[x * cells :], target[x * cells :]
        for p in range(cells):
            new[p] = old[p] + weight * inside[p]


@_helper
def _probe(state: Array, gauges: Gauges, record: Array) -> None:
    for k in range(record.size):
        record[k] = 0.0
    for plane in range(state.shape[0]):
        for k in range(gauges.probes.shape[1]):
            first, last = gauges.probe_spans[plane, k, 0], gauges.probe_spans[plane, k, 1]
            record[k] += _dot(gauges.probes[plane, k, first:last], state[plane, first:])


@_helper
def _add_energy(state: Array, potentials: Array, gauges: Gauges, record: Array) -> None:
    """E = ½ Σ (m ψ + v · inertia · v), and friction's rate of heating."""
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
    record[ENERGY] += energy / 2
    record[HEATING] += heating


@_helper
def _solve_poisson(panels: Array, rays: int, first: Array, second: Array, ring: Array) -> None:
    """Solve C Cᵀ δφ = b in place, for two fields: a dense panel for each ring outward, and its
    transpose inward."""
    rings, rows, width = panels.shape
    by, by_second = ring[0], ring[1]
    for i in range(rings):
        u, v = first[i * rays :], second[i * rays :]
        for row in range(0, rows, ROWS):
            _dot_rows(panels[i], (u, v), row, (by, by_second))
        _copy(by, u[5 * rays :], rays)
        _copy(by_second, v[5 * rays :], rays)
    for i in range(rings - 1, -1, -1):
        u, v = first[i * rays :], second[i * rays :]
        own_u, own_v = u[5 * rays :], v[5 * rays :]
        for j in range(rays):
            by[j], own_u[j] = own_u[j], 0.0
            by_second[j], own_v[j] = own_v[j], 0.0
        for column in range(0, width, LANES):
            _add_rows(panels[i], (by, by_second), column, (u, v))


@_helper
def _turn(blocks: Array, values: Array, results: Array, start: int) -> None:
    """Each ring of both fluids' values, times that ring's dense block, stored from ``start``."""
    rings, rays, width = blocks.shape
    first, second = results[0, start:], results[1, start:]
    for p in range(rings * rays):
        first[p] = second[p] = 0.0
    for i in range(rings):
        ring = values[0, i * rays :], values[1, i * rays :]
        for column in range(0, width, LANES):
            _add_rows(blocks[i], ring, column, (first[i * rays :], second[i * rays :]))


def _add_rows(block: Array, weights: Arrays, column: int, results: Arrays) -> None:
    """To each result, add the block's rows, each times its weight: LANES columns of them."""
    lanes = slice(column, column + LANES)
    for scales, result in zip(weights, results, strict=True):
        result[lanes] += scales[: len(block)] @ block[:, lanes]


def _dot_rows(block: Array, fields: Arrays, row: int, results: Arrays) -> None:
    """The block times each field: ROWS rows of it."""
    rows = slice(row, row + ROWS)
    for field, result in zip(fields, results, strict=True):
        result[rows] = block[rows] @ field[: block.shape[1]]


# The same two in LLVM's vector types: the compiler will not find these forms for such short loops.
_OVERLOAD = {"jit_options": {"forceinline": True, "_nrt": False}}


@overload(_add_rows, **_OVERLOAD)
def _compiled_add_rows(block: Any, weights: Any, column: Any, results: Any) -> Any:
    def call(block: Any, weights: Any, column: Any, results: Any) -> None:
        _add_rows_in_registers(block, weights, column, results)

    return call


@overload(_dot_rows, **_OVERLOAD)
def _compiled_dot_rows(block: Any, fields: Any, row: Any, results: Any) -> Any:
    def call(block: Any, fields: Any, row: Any, results: Any) -> None:
        _dot_rows_in_registers(block, fields, row, results)

    return call


class _Vectors:
    """Writes the instructions of either, from its arguments. A vector is one register: LLVM would
    carry a longer one through a loop in pieces, and shuffle them at every turn."""

    def __init__(self, context: Any, builder: Any, types: Any, values: Any) -> None:
        self.kind, self.builder = ir.VectorType(ir.DoubleType(), ROWS), builder
        self.start = values[2]
        self.block = context.make_array(types[0])(context, builder, values[0])
        self.height, self.width = cgutils.unpack_tuple(builder, self.block.shape)
        self.inputs, self.outputs = (
            [
                context.make_array(kind)(context, builder, array)
                for kind, array in zip(
                    types[k], cgutils.unpack_tuple(builder, values[k]), strict=True
                )
            ]
            for k in (1, 3)
        )

    def at(self, array: Any, index: Any) -> Any:
        return self.builder.bitcast(self.builder.gep(array.data, [index]), self.kind.as_pointer())

    def load(self, array: Any, index: Any) -> Any:
        return self.builder.load(self.at(array, index), align=8)

    def entries(self, row: Any, column: Any) -> Any:
        return self.load(self.block, self.builder.add(self.builder.mul(row, self.width), column))

    def pick(self, left: Any, right: Any, places: list[int]) -> Any:
        mask = ir.Constant(ir.VectorType(ir.IntType(32), len(places)), places)
        return self.builder.shuffle_vector(left, right, mask)

    def add_product(self, total: Any, left: Any, right: Any) -> None:
        term = self.builder.fmul(left, right, flags=["contract"])
        self.builder.store(
            self.builder.fadd(self.builder.load(total), term, flags=["contract"]), total
        )


@intrinsic
def _add_rows_in_registers(_: Any, block: Any, weights: Any, column: Any, results: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        code = _Vectors(context, builder, signature.args, arguments)
        columns = [builder.add(code.start, code.start.type(k)) for k in range(0, LANES, ROWS)]
        totals = [
            [cgutils.alloca_once_value(builder, code.load(result, k)) for k in columns]
            for result in code.outputs
        ]
        with cgutils.for_range(builder, code.height) as loop:
            row = [code.entries(loop.index, k) for k in columns]
            for scales, sums in zip(code.inputs, totals, strict=True):
                weight = builder.load(builder.gep(scales.data, [loop.index]))
                weight = builder.insert_element(code.kind(None), weight, cgutils.int32_t(0))
                for entries, total in zip(row, sums, strict=True):
                    code.add_product(total, entries, code.pick(weight, weight, [0] * ROWS))
        for result, sums in zip(code.outputs, totals, strict=True):
            for k, total in zip(columns, sums, strict=True):
                builder.store(builder.load(total), code.at(result, k), align=8)

    return types.void(block, weights, column, results), emit


@intrinsic
def _dot_rows_in_registers(_: Any, block: Any, fields: Any, row: Any, results: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        code = _Vectors(context, builder, signature.args, arguments)
        index, zeros = code.width.type, code.kind(None)
        totals = [[cgutils.alloca_once_value(builder, zeros) for _ in range(ROWS)] for _ in fields]
        with cgutils.for_range_slice(builder, index(0), code.width, index(ROWS)) as (column, _):
            for k in range(ROWS):
                entries = code.entries(builder.add(code.start, index(k)), column)
                for field, sums in zip(code.inputs, totals, strict=True):
                    code.add_product(sums[k], entries, code.load(field, column))

        def fold(left: Any, right: Any, some: list[int], others: list[int]) -> Any:
            return builder.fadd(code.pick(left, right, some), code.pick(left, right, others))

        for sums, result in zip(totals, code.outputs, strict=True):
            a, b, c, d = map(builder.load, sums)
            ab, cd = (fold(x, y, [0, 4, 2, 6], [1, 5, 3, 7]) for x, y in ((a, b), (c, d)))
            whole = fold(ab, cd, [0, 1, 4, 5], [2, 3, 6, 7])
            builder.store(whole, code.at(result, code.start), align=8)

    return types.void(block, fields, row, results), emit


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
def _couple(
    old: Array, weight: float, rates: Array, outward: Array, around: Array, new: Array
) -> None:
    """One row of the local 4×4 matrix, at every face."""
    faces = rates.shape[1]
    a, b, c, d = rates[0], rates[1], rates[2], rates[3]
    outward_p, around_p = outward[faces:], around[faces:]
    for p in range(faces):
        new[p] = old[p] + weight * (
            a[p] * outward[p] + b[p] * outward_p[p] + c[p] * around[p] + d[p] * around_p[p]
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
