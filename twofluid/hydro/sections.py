"""Fields of a state in the meridional plane, for pictures and files."""

import numpy as np

from ..base.arrays import Array
from .grid import Grid
from .operator import Operator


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
