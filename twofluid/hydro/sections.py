"""Fields of a state in the meridional plane, for pictures and files."""

import numpy as np

from ..arrays import Array
from ..hydro.grid import Grid
from ..hydro.operator import AROUND, Operator
from .results import Slice


def coordinates(grid: Grid) -> dict[str, Array]:
    return {
        "s": np.arange(1, grid.rings) / grid.rings,
        "theta": np.arccos(grid.angles.cosine),
        "radius": grid.faces.cylinder.reshape(-1, grid.rays),
        "height": grid.faces.height.reshape(-1, grid.rays),
    }


def densities(operator: Operator, state: Array) -> Array:
    """δρ_x = χ δμ on the faces (fluid × ring × angle). δμ is the one that is smooth."""
    grid = operator.grid
    chemical = np.einsum("xyc,yc->cx", operator.stiffness, operator.split(state)[0])
    response = grid.star.eos.susceptibility(grid.faces.enthalpy) / grid.star.central_potential
    return np.einsum("xyf,fy->xf", response, grid.to_faces @ chemical).reshape(2, -1, grid.rays)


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
