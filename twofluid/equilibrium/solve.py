"""Find the background for a given rotation, and the fastest rotation that there is."""

from functools import lru_cache
from typing import Literal

import numpy as np

from ..base.errors import ComputationError
from ..base.symmetry import angles, even_legendre
from ..matter.polytropes import EquationOfState
from . import mesh
from .background import Background

Rotation = Literal["axis_ratio", "omega", "omega_squared_per_mass", "shedding"]

_TOLERANCE = 1e-13
_MOST_ITERATIONS = 4000


@lru_cache(maxsize=32)
def equilibrium(eos: EquationOfState, given: Rotation, value: float = 0.0) -> Background:
    """The star whose ``given`` quantity has this value. It must not be past mass shedding."""
    from . import hachisu  # Numba is slow to import

    if given == "axis_ratio" and value == 1:
        return equilibrium(eos, "omega", 0.0)
    condition, target = {
        "axis_ratio": (hachisu.AXIS_RATIO, 0.0),
        "omega": (hachisu.OMEGA_SQUARED, value**2),
        "omega_squared_per_mass": (hachisu.OMEGA_SQUARED_PER_MASS, value),
        "shedding": (hachisu.SHEDDING, 0.0),
    }[given]
    polar_radius = value if given == "axis_ratio" else 1.0
    rays = angles(mesh.RAYS)
    radius = mesh.RADII[:, None]
    cylinder_squared = (radius * rays.sine) ** 2

    polar, equatorial, slope = np.zeros((3, mesh.CELLS + 1, mesh.ORDERS))
    nodes, weights = mesh.interpolation(np.array(polar_radius))
    np.add.at(polar, nodes, weights[:, None])
    equatorial[-1] = even_legendre(np.zeros(1), mesh.ORDERS)
    slope[-1] = -(rays.orders[: mesh.ORDERS] + 1) * equatorial[-1]  # no matter beyond r = 1

    multipoles = np.empty_like(polar)
    omega_squared, central_potential, converged = hachisu.iterate(
        1 - cylinder_squared - (radius * rays.cosine / polar_radius) ** 2,
        eos.densities(np.linspace(0, 1, 32769) ** 4).sum(axis=0),
        cylinder_squared,
        np.ascontiguousarray(rays.to_legendre[: mesh.ORDERS].T),
        np.ascontiguousarray(rays.legendre[:, : mesh.ORDERS].T),
        *mesh.green_function(),
        polar,
        equatorial,
        slope,
        condition,
        float(target),
        _TOLERANCE,
        _MOST_ITERATIONS,
        multipoles,
    )
    if not converged or omega_squared < 0:
        raise ComputationError(f"no equilibrium was found for {given} = {value:g}")
    omega = value if given == "omega" else float(np.sqrt(omega_squared))
    return Background(eos, omega, float(central_potential), multipoles)


def kepler_limit(eos: EquationOfState) -> Background:
    """The star whose equator is in orbit."""
    return equilibrium(eos, "shedding")
