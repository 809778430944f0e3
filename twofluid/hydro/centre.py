"""The centre of mass, in the two sectors in which the whole star can shift.

No force moves it. But its two modes share one frequency, so the truncation error ε parts them by
√ε, and one of them may grow. They are therefore kept out of every state.
"""

import numpy as np

from ..base.arrays import Array
from .operator import Operator


def motion(operator: Operator) -> Array:
    """The probes of the dipole moment and of the momentum; none where symmetry holds both at 0."""
    if not operator.grid.sector.shifts:
        return np.zeros((0, operator.size))
    dipole = np.zeros(operator.size)
    operator.split(dipole)[0][:] = operator.grid.shift_coordinate
    return np.array([dipole, operator.rate_of(dipole)])


def shifts(operator: Operator) -> Array:
    """The star displaced, and in uniform motion: u − shifts @ (motion @ u) is at rest."""
    probes = motion(operator)
    states = np.zeros((operator.size, len(probes)), operator.dtype)
    if len(probes):
        flow = operator.grid.gradient(operator.grid.shift_coordinate)
        operator.split(states[:, 1])[1][:] = flow[:, None]
        operator.split(states[:, 0])[0][:] = operator.displacement
    return states @ np.linalg.inv(probes @ states)
