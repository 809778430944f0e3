"""Eigenmodes of the evolution's operator: L u = λ u, with λ = iω − damping.

Below ω = 2Ω/(1 − ε̄) the spectrum is dense with inertial modes on the scale of the grid, which
defeat any iteration. So shift-invert works above that band, and a projection on smooth fields
within it.
"""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import chebyshev
from scipy import linalg

from ..base.arrays import Array
from ..base.errors import ComputationError
from ..hydro.operator import AROUND, PROTONS, Operator
from .resolvent import Resolvent

_MARGIN = 0.25  # between the inertial band and where shift-invert starts
_MOST_VECTORS = 200
_RESIDUAL = 1e-8
_INERTIAL_POTENTIAL_SHARE = 0.15  # a sound wave holds about half its energy as potential energy


@dataclass(frozen=True)
class Eigenpair:
    value: complex
    state: Array
    inertial: bool = False


def eigenpairs(operator: Operator, low: float, high: float, inertial: bool) -> list[Eigenpair]:
    """The modes with low ≤ ω ≤ high that ring, in that they decay more slowly than ω/2."""
    edge = operator.local_bounds[1] + _MARGIN
    # A low degree tells cheaply, to a few per cent, where the sound waves start.
    slowest = 0.9 * min((p.value.imag for p in _smooth(operator, 3) if not p.inertial), default=0)
    start = max(low, edge, slowest)
    found = _shift_invert(operator, start, high) if start < high else []
    if low < edge and (inertial or slowest < edge):
        degree = min(operator.grid.rays - 1, operator.grid.rings // 2 - 1, 15)
        found += [
            pair
            for pair in _smooth(operator, degree)
            if low <= pair.value.imag < min(edge, high) and (inertial or not pair.inertial)
        ]
    return sorted(found, key=lambda pair: pair.value.imag)


def _rings(values: Array) -> Array:
    return -values.real < values.imag / 2


def _shift_invert(operator: Operator, low: float, high: float) -> list[Eigenpair]:
    found = _arnoldi(operator, low, high)
    if found is not None:
        return found
    if high - low < 0.01:
        raise ComputationError(f"the modes near omega = {low:.3g} lie too close to tell apart")
    middle = (low + high) / 2
    return _shift_invert(operator, low, middle) + _shift_invert(operator, middle, high)


def _arnoldi(operator: Operator, low: float, high: float) -> list[Eigenpair] | None:
    """Grow a Krylov space until all its modes in the window have converged; None if too many.

    ARPACK must be told the number of modes, and stalls on the inertial band if that is too large.
    """
    shift = 0.5j * (low + high) + 1e-3  # off the axis, where no mode can lie
    resolvent = Resolvent(operator, shift)
    scale = np.sqrt(operator.energy_diagonal)
    most = min(_MOST_VECTORS, operator.size // 2)
    basis = np.empty((most + 1, operator.size), complex)
    hessenberg = np.zeros((most + 1, most), complex)
    # A start of the form L u holds none of the many steady states.
    vector = scale * operator.rates(np.random.default_rng(0).standard_normal(operator.size) / scale)
    basis[0] = vector / np.linalg.norm(vector)
    for size in range(1, most + 1):
        vector = scale * resolvent.solve(basis[size - 1] / scale)
        for _ in range(2):
            parts = (basis[:size] @ vector.conj()).conj()
            vector -= parts @ basis[:size]
            hessenberg[:size, size - 1] += parts
        hessenberg[size, size - 1] = length = np.linalg.norm(vector)
        basis[size] = vector / length
        if size < 60 or size % 10:
            continue
        inverses, mixes = linalg.eig(hessenberg[:size, :size])
        values = shift - 1 / inverses
        wanted = (values.imag >= low) & (values.imag < high) & _rings(values)
        if np.all(length * abs(mixes[-1, wanted]) < _RESIDUAL * abs(inverses[wanted])):
            states = mixes[:, wanted].T @ basis[:size] / scale
            return [Eigenpair(*pair) for pair in zip(values[wanted], states, strict=True)]
    return None


def _smooth(operator: Operator, degree: int) -> list[Eigenpair]:
    """Rayleigh–Ritz, in the energy's inner product, on polynomials in ϖ² and z²."""
    grid = operator.grid
    polar = grid.star.axis_ratio

    def polynomials(cylinder: Array, height: Array, top: int) -> Array:
        table = chebyshev.chebvander2d(
            2 * cylinder**2 - 1, 2 * (height / polar) ** 2 - 1, [top] * 2
        )
        return table[:, np.add.outer(np.arange(top + 1), np.arange(top + 1)).ravel() <= top]

    def orthonormal(columns: Array, weights: Array) -> Array:
        root = np.sqrt(weights)[:, None]
        return np.linalg.qr(root * columns)[0] / root

    scalars = polynomials(grid.cells.cylinder, grid.cells.height, degree)
    potentials = linalg.block_diag(*(orthonormal(scalars, operator.capacity[x, x]) for x in (0, 1)))
    masses = operator.masses_for(potentials.reshape(2, grid.cell_count, -1))
    blocks = [masses.reshape(2 * grid.cell_count, -1)]
    shapes = polynomials(grid.faces.cylinder, grid.faces.height, degree - 1)
    for direction, factor in enumerate([grid.lever, grid.lever, grid.faces.height]):
        for fluid in (0, 1):
            locked = operator.coupling.rigid_protons and (direction, fluid) == (AROUND, PROTONS)
            columns = factor[:, None] * shapes[:, : 1 if locked else None]
            blocks.append(orthonormal(columns, operator.face_masses[fluid]))
    basis = linalg.block_diag(*blocks)

    weighed = operator.weigh(basis).T
    gram, projected = weighed @ basis, weighed @ operator.rates(basis)
    values, mixes = linalg.eig(np.linalg.solve(gram, projected))
    keep = (values.imag > 1e-3 * (operator.omega or 1)) & _rings(values)
    values, mixes = values[keep], mixes[:, keep]
    energies = (mixes.conj() * (gram @ mixes)).real
    share = energies[: blocks[0].shape[1]].sum(axis=0) / energies.sum(axis=0)
    states = (basis @ mixes.real + 1j * (basis @ mixes.imag)).T
    inertial = share < _INERTIAL_POTENTIAL_SHARE
    return [Eigenpair(v, u, bool(i)) for v, u, i in zip(values, states, inertial, strict=True)]
