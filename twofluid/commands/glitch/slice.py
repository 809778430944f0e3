"""The star at one time, in the meridional plane."""

from ...base.arrays import Array
from ...hydro.operator import AROUND, Operator
from ...hydro.sections import coordinates, densities
from .result import Slice


def glitch_slice(operator: Operator, state: Array) -> Slice:
    grid = operator.grid
    spins = operator.split(state)[1][AROUND] / (grid.lever * operator.omega)
    omega_n, omega_p = spins.reshape(2, -1, grid.rays)
    density_n, density_p = densities(operator, state)
    return Slice(
        **coordinates(grid),
        omega_n=omega_n,
        omega_p=omega_p,
        density_n=density_n,
        density_p=density_p,
    )
