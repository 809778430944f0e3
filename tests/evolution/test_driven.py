"""Steps in every sector, against the sparse operator and the energy's law."""

import numpy as np
import pytest
from helpers import operator_for, random_state, relative_l2
from hypothesis import given
from hypothesis import strategies as st

from twofluid.base.symmetry import Sector
from twofluid.evolution.driven import DrivenSector, DrivenStepper
from twofluid.evolution.explicit import ExplicitStepper, stable_step
from twofluid.hydro import centre
from twofluid.hydro.forces import Coupling, mutual_friction
from twofluid.hydro.probes import ENERGY, HEATING

OTHERS = [Sector(m, odd) for m in range(4) for odd in (False, True)][1:]


def runge_kutta(rates, state, h):
    k1 = rates(state)
    k2 = rates(state + h / 2 * k1)
    k3 = rates(state + h / 2 * k2)
    return state + h / 6 * (k1 + 2 * k2 + 2 * k3 + rates(state + h * k3))


@given(st.sampled_from(OTHERS), st.sampled_from(["8x4", "13x7", "9x13"]), st.floats(-2, 0.9))
def test_the_kernel_steps_the_sparse_operator(sector, grid, entrainment):
    operator = operator_for(
        "C5", sector, grid=grid, entrainment=entrainment, friction=0.1, friction_prime=0.3
    )
    state, h, probe = random_state(operator), stable_step(operator), 1 / random_state(operator, 1)
    stepper = ExplicitStepper(operator, probe[None])
    records, scale = np.empty((1, stepper.record_size)), np.sqrt(operator.energy_diagonal)
    found = stepper.advance(state, h, 1, records)
    assert relative_l2(scale * found, scale * runge_kutta(operator.rates, state, h)) < 1e-13
    assert records[0, :-2].view(operator.dtype) == pytest.approx(probe @ state)
    assert records[0, ENERGY] == pytest.approx(np.vdot(state, operator.weigh(state)).real / 2)


@pytest.mark.parametrize("friction", [0, 0.01])
@pytest.mark.parametrize("sector", OTHERS, ids=str)
def test_energy_is_kept_in_every_sector(sector, friction):
    operator = operator_for("C4", sector, grid="12x6", entrainment=0.5, friction=friction)
    state, grid = np.zeros(operator.size, operator.dtype), operator.grid
    bump = grid.cells.cylinder**sector.m * grid.cells.height**sector.odd * grid.cells.radius**2
    operator.split(state)[0][:] = operator.masses_for(np.array([bump, -bump])[..., None])[..., 0]
    stepper, step = ExplicitStepper(operator, np.zeros((0, operator.size))), 0.005
    records = np.empty((2001, 2))
    stepper.advance(state, step, 1, records)
    heat = np.trapezoid(records[:, HEATING], dx=step)
    assert records[-1, ENERGY] + heat == pytest.approx(records[0, ENERGY], rel=1e-6)
    assert (heat > 0.01 * records[0, ENERGY]) == bool(friction)


@pytest.mark.parametrize("sector", OTHERS[::2], ids=str)
def test_the_chosen_step_is_stable(sector):
    operator = operator_for("C5", sector, entrainment=0.5, grid="10x5")
    rates = np.linalg.eigvals(operator.rates(np.eye(operator.size)))
    z = stable_step(operator) * 1j * rates.imag
    assert abs(1 + z + z**2 / 2 + z**3 / 6 + z**4 / 24).max() < 1 + 1e-7


@pytest.mark.parametrize(("steps_per_record", "count"), [(3, 14), (40, 2)])
@pytest.mark.parametrize("sector", [Sector(1, True), Sector(2)], ids=str)
def test_driven_steps_are_those_of_the_joint_system(sector, steps_per_record, count):
    options = {"grid": "9x5", "entrainment": 0.5, "friction": 0.01}
    symmetric, driven = operator_for("C4", **options), operator_for("C4", sector, **options)
    friction = driven.grid.faces.cylinder * np.exp(3j * driven.grid.faces.height)
    forces = mutual_friction(driven.face_masses, driven.omega, Coupling(friction=friction))

    def rates(both):
        flow, force = symmetric.split(both[0])[1][:2].reshape(4, -1), np.zeros_like(both[1])
        pushes = np.einsum("jkf,kf->fj", forces, flow).reshape(-1, 2, 2, 1)
        inertia = driven.inertia.transpose(2, 0, 1)[:, None]
        driven.split(force)[1][:2] = np.linalg.solve(inertia, pushes)[..., 0].transpose(1, 2, 0)
        return np.array([symmetric.rates(both[0]), driven.rates(both[1]) + force])

    start, probes = random_state(symmetric), 1 / random_state(driven, 1)[None]
    own = 1 / random_state(symmetric, 2)[None]
    stepper = DrivenStepper(symmetric, start, own, [DrivenSector(driven, friction, probes)])
    both, expected = np.array([start, 0j * start]), []
    for _ in range(count):
        expected.append([own @ both[0], probes @ both[1]])
        for _ in range(steps_per_record):
            both = runge_kutta(rates, both, stepper.stable_step)
    found = stepper.advance(stepper.stable_step, steps_per_record, count)
    for series, exact in zip(found, np.swapaxes(expected, 0, 1), strict=True):
        assert relative_l2(series, exact) < 1e-11


@pytest.mark.parametrize("sector", [Sector(0, True), Sector(1)], ids=str)
def test_a_long_drive_leaves_the_centre_of_mass_at_rest(sector):
    """On so coarse a grid it would otherwise run away."""
    symmetric, driven = (operator_for("C2", s, grid="8x4") for s in (Sector(), sector))
    start = np.zeros(symmetric.size)
    symmetric.split(start)[1][1, 0] = symmetric.grid.lever
    friction = 1e-3 * driven.grid.faces.cylinder * driven.grid.faces.height
    gauges = np.array([centre.motion(driven)[0], 1 / random_state(driven)])
    unprobed = np.zeros((0, symmetric.size))
    stepper = DrivenStepper(symmetric, start, unprobed, [DrivenSector(driven, friction, gauges)])
    dipole, anything = abs(stepper.advance(stepper.stable_step, 32, 300)[1].T)
    assert dipole.max() < 1e-12
    assert anything[-100:].max() < 10 * anything[:100].max()
