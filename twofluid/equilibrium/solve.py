"""Find the background for a given rotation, and the fastest rotation that there is."""

from functools import lru_cache

import numpy as np

from ..base.errors import ComputationError
from ..matter.polytropes import EquationOfState
from .background import Background
from .hachisu import Rotation, converge


@lru_cache(maxsize=32)
def equilibrium(eos: EquationOfState, given: Rotation, value: float = 0.0) -> Background:
    """The star whose ``given`` quantity has this value. It must not be past mass shedding."""
    if given == "axis_ratio" and value == 1:
        return equilibrium(eos, "omega", 0.0)
    field = converge(eos.densities(np.linspace(0, 1, 32769) ** 4).sum(axis=0), given, value)
    if field is None:
        raise ComputationError(f"no equilibrium was found for {given} = {value:g}")
    omega = value if given == "omega" else float(np.sqrt(field.omega_squared))
    return Background(eos, omega, field.central_potential, np.ascontiguousarray(field.multipoles))


def kepler_limit(eos: EquationOfState) -> Background:
    """The star whose equator is in orbit."""
    return equilibrium(eos, "shedding")
