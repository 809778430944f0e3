"""The linear functionals of the state that a run records. Each is an array to multiply it by."""

from enum import IntEnum

import numpy as np

from ..base.arrays import Array
from ..base.symmetry import even_legendre, spherical_harmonics
from .operator import AROUND, AXIAL, NEUTRONS, OUTWARD, PROTONS, Operator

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
    rows = underived_probes(operator)
    # Time derivatives come from the equations: d(q·u)/dt = (Lᵀq)·u.
    rows[Probe.A20] = operator.rate_of(operator.rate_of(rows[Probe.A20]))
    rows[Probe.A20_RATE] = operator.rate_of(rows[Probe.A20])
    return rows


def underived_probes(operator: Operator) -> Array:
    """The same, but those of A20 and its rate both hold ∫δρ r² P2 dV."""
    masses = np.zeros((2, operator.size))
    for fluid in (NEUTRONS, PROTONS):
        operator.split(masses[fluid])[0][fluid] = 1
    quadrupole = mass_multipole(operator, 2)
    spins = [spin(operator, NEUTRONS), spin(operator, PROTONS)]
    return np.array([*spins, *masses, angular_momentum(operator), quadrupole, quadrupole])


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


def mass_moments(operator: Operator, orders: Array | list[int]) -> Array:
    """D_lm = ∫δρ r^l Y*_lm dV, one row for each l, with the sector's m.

    A row times a state u gives D_lm of the field u exp(imφ). For m > 0 the real field
    u exp(imφ) + c.c. has the same D_lm. Orders that the sector's parity rules out give 0.
    """
    grid, orders = operator.grid, np.asarray(orders, int)
    shapes = spherical_harmonics(orders, grid.sector.m, grid.angles.cosine)[0]
    probes = np.zeros((operator.size, orders.size))
    operator.split(probes)[0][:] = _solid(grid.cells.radius, orders, shapes)
    return (probes * ((orders - grid.sector.lowest_order) % 2 == 0)).T


def current_moments(operator: Operator, orders: Array | list[int]) -> Array:
    """J_lm = 2/(l + 1) ∫r^l (Σ ρ_x v_x + δρ Ω×r) · (r×∇Y*_lm) dV, like ``mass_moments``."""
    grid, orders, m = operator.grid, np.asarray(orders, int), operator.grid.sector.m
    shapes, slopes = spherical_harmonics(orders, m, grid.angles.cosine)
    probes = np.zeros((operator.size, orders.size), operator.dtype)
    masses, velocities = operator.split(probes)
    # r×∇Y* = φ̂ ∂θY* + θ̂ im Y*/sin θ, and θ̂ = ϖ̂ cos θ − ẑ sin θ.
    speed = operator.omega * grid.cells.cylinder[:, None]
    masses[:] = speed * _solid(grid.cells.radius, orders, slopes)
    weights = operator.face_masses[..., None]
    velocities[AROUND] = weights * _solid(grid.faces.radius, orders, slopes)
    if m:
        velocities[AXIAL] = -1j * m * weights * _solid(grid.faces.radius, orders, shapes)
        velocities[OUTWARD] = (
            -velocities[AXIAL] * (grid.faces.height / grid.faces.cylinder)[:, None]
        )
    return (probes * 2 / (orders + 1) * ((orders - grid.sector.lowest_order) % 2 == 1)).T


def _solid(radius: Array, orders: Array, on_rays: Array) -> Array:
    """r^l times a function of angle and order, at each point."""
    rays = len(on_rays)
    return (radius.reshape(-1, rays, 1) ** orders * on_rays).reshape(radius.size, orders.size)
