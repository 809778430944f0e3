"""The state just before a glitch of unit size."""

from collections.abc import Callable

import numpy as np

from ..base.arrays import Array
from ..base.errors import InputError
from . import probes
from .operator import AROUND, NEUTRONS, PROTONS, Operator

_GAUSS = np.polynomial.legendre.leggauss(4)


def initial_state(operator: Operator, shape: Callable[[Array], Array], balanced: bool) -> Array:
    """The protons turn rigidly, Ω behind the background, and the neutrons lead them by ``shape``.

    The lead is scaled so that the total angular momentum is the background's.
    """
    behind, lead = _rotations(operator, shape, balanced).T
    total = probes.angular_momentum(operator)
    if abs(total @ lead) <= 1e-6 * (abs(total) @ abs(lead)):
        raise InputError("lag: this shape holds no angular momentum, so it cannot drive a glitch")
    return operator.omega * (lead * (total @ behind) / (total @ lead) - behind)


def _rotations(operator: Operator, shape: Callable[[Array], Array], balanced: bool) -> Array:
    """Two columns: both fluids turn rigidly; the neutrons alone turn with v = shape(ϖ) ϖ φ̂.

    If balanced, each has the δρ that keeps it steady.
    """
    grid = operator.grid
    states = np.zeros((operator.size, 2))
    masses, velocities = operator.split(states)
    # Rigid protons can only take the grid's own solid rotation; it differs by truncation error.
    distance = grid.lever if operator.coupling.rigid_protons else grid.faces.cylinder
    velocities[AROUND, :, :, 0] = distance
    velocities[AROUND, NEUTRONS, :, 1] = shape(grid.faces.cylinder) * distance
    if balanced:
        # Yoshida & Eriguchi (2004): ψ_x = 2Ω ∫ΔΩ_x ϖ dϖ + C_x, with C_x set by the fixed masses.
        potentials = np.zeros((2, grid.cell_count, 4))
        potentials[:, :, 0] = operator.omega * grid.cells.cylinder**2
        potentials[NEUTRONS, :, 1] = 2 * operator.omega * _moment(shape, grid.cells.cylinder)
        potentials[NEUTRONS, :, 2] = potentials[PROTONS, :, 3] = 1
        responses = operator.masses_for(potentials)
        totals = responses.sum(axis=1)
        constants = np.linalg.solve(totals[:, 2:], -totals[:, :2])
        masses[:] = responses[..., :2] + responses[..., 2:] @ constants
    return states


def _moment(rate: Callable[[Array], Array], cylinder: Array) -> Array:
    """∫ΔΩ ϖ dϖ from the axis to each radius, by Gauss's rule between neighbouring radii."""
    if rate is np.ones_like:
        return cylinder**2 / 2
    edges, place = np.unique(np.r_[0, cylinder], return_inverse=True)
    nodes, weights = _GAUSS
    half = np.diff(edges)[:, None] / 2
    inside = edges[:-1, None] + half * (nodes + 1)
    return np.r_[0, np.cumsum((half * rate(inside) * inside) @ weights)][place[1:]]
