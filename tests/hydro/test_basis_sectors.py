"""The smooth basis in every sector."""

from unittest.mock import patch

import numpy as np
import pytest
from helpers import operator_for
from hypothesis import given
from hypothesis import strategies as st

from twofluid.base.symmetry import Sector
from twofluid.hydro import centre
from twofluid.hydro.basis import SmoothBasis
from twofluid.hydro.operator import Operator


@given(st.integers(0, 4), st.booleans(), st.floats(-3, 0.9), st.booleans())
def test_the_matrices_are_the_operator_on_orthonormal_states(m, odd, entrainment, rigid):
    fluids = {"entrainment": entrainment, "friction": 0.1, "friction_prime": 0.2}
    protons = "rigid" if rigid and not m else "free"
    symmetric = operator_for("C4", grid="14x7", protons=protons, **fluids)
    # Only in the symmetric sector does the basis share the gradient's filter near the centre.
    with patch("twofluid.hydro.grid._angular_filter", return_value=np.ones((13, 7))):
        operator = Operator(symmetric.grid.in_sector(Sector(m, odd)), symmetric.coupling)
    basis = SmoothBasis(operator, 3, complete=True)
    identity = np.eye(basis.degrees.size)
    states = basis.states(identity)
    weighed = operator.weigh(states).conj().T
    waves, friction = basis.matrices(operator.forces)
    assert abs(weighed @ states - identity).max() < 1e-9
    # The basis takes the momentum for zero, which it is up to the grid's error.
    error = 1e-4 if operator.grid.sector.shifts else 1e-9
    assert abs(weighed @ operator.rates(states) + 1j * waves + friction).max() < error
    nearest = basis.values(basis.operator.weigh(states[:, -1]).conj()[None])[0].conj()
    assert nearest == pytest.approx(identity[-1], abs=1e-9)


@pytest.mark.parametrize("sector", [Sector(0, True), Sector(1)], ids=str)
@pytest.mark.parametrize("omega", [1e-8, 0.3])
def test_no_function_moves_the_centre_of_mass(sector, omega):
    operator = operator_for("C", sector, omega=omega)
    basis = SmoothBasis(operator, 5)
    dipole, momentum = abs(basis.values(centre.motion(operator))).max(axis=1)
    assert dipole < 1e-12
    assert momentum < 1e-5  # the grid's ∇x is uniform to its truncation error
