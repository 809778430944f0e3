"""The linear functionals of the state that a run records. Each is an array to multiply it by."""

from enum import IntEnum

import numpy as np

from ..base.arrays import Array
from ..base.symmetry import even_legendre
from .operator import AROUND, NEUTRONS, PROTONS, Operator

# A record holds the value of each probe, and then these two.
ENERGY, HEATING = -2, -1


class Probe(IntEnum):
    SPIN_N = 0
    SPIN_P = 1
    MASS_N = 2
    MASS_P = 3
    ANGULAR_MOMENTUM = 4
    A20 = 5
    A20_RATE = 6


def all_probes(operator: Operator) -> Array:
    """One row for each ``Probe``."""
    masses = np.zeros((2, operator.size))
    for fluid in (NEUTRONS, PROTONS):
        operator.split(masses[fluid])[0][fluid] = 1
    # Time derivatives come from the equations: d(q·u)/dt = (Lᵀq)·u.
    a20 = operator.rate_of(operator.rate_of(mass_multipole(operator, 2)))
    spins = [spin(operator, NEUTRONS), spin(operator, PROTONS)]
    return np.array([*spins, *masses, angular_momentum(operator), a20, operator.rate_of(a20)])


def spin(operator: Operator, fluid: int) -> Array:
    """The mean of v^φ/ϖ, weighted with ρ_x ϖ²."""
    probe = np.zeros(operator.size)
    moment = operator.face_masses[fluid] * operator.grid.lever
    operator.split(probe)[1][AROUND, fluid] = moment / (moment @ operator.grid.lever)
    return probe


def angular_momentum(operator: Operator) -> Array:
    """∫(Σ ρ_x ϖ v_x^φ + Ω ϖ² δρ) dV."""
    probe = np.zeros(operator.size)
    masses, velocities = operator.split(probe)
    masses[:] = operator.omega * operator.grid.cells.cylinder**2
    velocities[AROUND] = operator.face_masses * operator.grid.lever
    return probe


def mass_multipole(operator: Operator, order: int) -> Array:
    """∫δρ r^l P_l dV."""
    probe = np.zeros(operator.size)
    cells = operator.grid.cells
    shape = even_legendre(cells.height / cells.radius, order // 2 + 1)[:, -1]
    operator.split(probe)[0][:] = cells.radius**order * shape
    return probe
