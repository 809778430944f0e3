"""The operator without symmetry: identities in every sector, and exact fields."""

import numpy as np
import pytest
from helpers import operator_for, random_state, relative_l2
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import spherical_jn

import twofluid
from twofluid.base.symmetry import Sector, harmonics, spherical_harmonics
from twofluid.evolution.resolvent import Resolvent
from twofluid.hydro import centre, probes

sectors = st.builds(Sector, st.integers(0, 5), st.booleans())
operators = st.builds(
    operator_for,
    st.sampled_from(["A2", "C5"]),
    sectors,
    entrainment=st.floats(-10, 0.9),
    friction=st.sampled_from([0, 1e-4, 1]),
    friction_prime=st.floats(0, 1),
    grid=st.sampled_from(["8x4", "13x7"]),
)
LOW = [Sector(m, odd) for m in range(3) for odd in (False, True)][1:]


@given(sectors)
def test_the_angular_laplacian_has_the_eigenvalues_of_the_sphere(sector):
    orders = np.arange(sector.lowest_order, 24, 2)
    found = harmonics(12, sector).eigenvalues[: orders.size]
    assert found == pytest.approx(orders * (orders + 1), abs=1e-9)


@given(operators)
def test_energy_changes_only_by_frictions_heat(operator):
    state = random_state(operator)
    weighed, rates = operator.weigh(state), operator.rates(state)
    neutrons, protons = operator.split(state)[1][:2].swapaxes(0, 1)
    heat = np.sum(operator.drag * abs(neutrons - protons) ** 2)
    assert abs(np.vdot(weighed, rates).real + heat) < 1e-12 * (abs(weighed) @ abs(rates))


@given(operators)
def test_rate_of_is_the_transpose_of_rates(operator):
    state, probe = random_state(operator), 1 / random_state(operator, 1)
    rates = operator.rates(state)
    assert abs(probe @ rates - operator.rate_of(probe) @ state) < 1e-12 * (abs(probe) @ abs(rates))


@given(operators, st.sampled_from([1e-3, 0.3, 0.001 - 2.7j]))
def test_the_resolvent_solves_its_system(operator, shift):
    right, scale = random_state(operator), np.sqrt(operator.energy_diagonal)
    state = Resolvent(operator, shift).solve(right)
    assert relative_l2(scale * (shift * state - operator.rates(state)), scale * right) < 1e-6


@pytest.mark.parametrize("sector", LOW, ids=str)
def test_the_gradient_of_a_polynomial(sector):
    grid, m, p = operator_for("C4", sector).grid, sector.m, int(sector.odd)
    x, z = grid.faces.cylinder, grid.faces.height
    exact = x**m * z**p * np.array([m / x, 1j * m / x, p / z])
    scalars = grid.cells.cylinder**m * grid.cells.height**p
    weights = np.sqrt(grid.faces.volume) * (grid.faces.radius > 0.3)  # beyond the filter
    assert relative_l2(weights * grid.gradient(scalars), weights * exact) < 1e-6
    by_matrices = np.einsum(
        "dkf,kf->df", grid.full_metric, (grid.slopes @ scalars).reshape(-1, grid.face_count)
    )
    assert relative_l2(grid.gradient(scalars), by_matrices) < 1e-13


@pytest.mark.parametrize("sector", LOW, ids=str)
def test_gravity_of_one_harmonic_in_a_sphere(sector):
    """δρ = j_l(kr) Y, with j_l(k) = 0, has δφ = −(4π/k²)(j_l(kr) − k j_(l−1)(k) r^l/(2l + 1))."""
    order = sector.lowest_order
    k = {1: 4.493409457909064, 2: 5.763459196894550, 3: 6.987932000500520}[order]
    operator = operator_for("A", sector, omega=1e-8, grid="48x4")
    grid, r = operator.grid, operator.grid.cells.radius
    shape = spherical_harmonics(order, sector.m, grid.cells.height / r)[0, :, 0]
    bump = spherical_jn(order, k * r)
    found = operator.gravity.potential(bump * shape * grid.cells.volume * grid.cell_correction(3))
    outer = k * spherical_jn(order - 1, k) * r**order / (2 * order + 1)
    assert relative_l2(found, -4 * np.pi / k**2 * (bump - outer) * shape) < 1e-5


@pytest.mark.parametrize("model", ["C1", "C4"])
@pytest.mark.parametrize("sector", [Sector(0, True), Sector(1)], ids=str)
def test_a_shifted_star_stays_where_it_is(model, sector):
    """So the rotating frame sees it circle backward, with v = ∂t ξ = iΩ ξ."""
    operator = operator_for(model, sector)
    displaced, moving = centre.shifts(operator).T
    rate = 1j * sector.m * operator.omega
    state, gauges = displaced + rate * moving, centre.motion(operator)
    assert gauges @ state == pytest.approx([1, rate])
    assert gauges @ operator.rates(state) == pytest.approx([rate, rate**2], abs=1e-4)


@pytest.mark.parametrize("sector", [Sector(), *LOW], ids=str)
@pytest.mark.parametrize("grid", ["12x6", "64x4"])
def test_masses_for_inverts_potentials_with_the_centre_at_rest(sector, grid):
    operator = operator_for("A", sector, omega=1e-8, grid=grid)
    state = random_state(operator)
    state -= centre.shifts(operator) @ (centre.motion(operator) @ state)
    masses = operator.split(state)[0][..., None]
    potentials = (
        operator.potentials(masses) + sector.shifts * operator.grid.shift_coordinate[:, None]
    )
    assert relative_l2(operator.masses_for(potentials), masses) < 1e-9


def test_the_moments_of_a_shift_and_of_a_tilted_spin():
    """The flow (x̂ + iŷ)×r has J_11 = √(3/2π) I, with Y_11 = −√(3/8π) sin θ exp(iφ)."""
    operator = operator_for("A", Sector(1, True), omega=1e-8)
    state, faces = np.zeros(operator.size, complex), operator.grid.faces
    flow = [1j * faces.height, -faces.height, -1j * faces.cylinder]
    operator.split(state)[1][:] = np.array(flow)[:, None]
    inertia = sum(operator.grid.star.inertia)
    found = probes.current_moments(operator, [1, 2, 3]) @ state
    assert found == pytest.approx([np.sqrt(3 / (2 * np.pi)) * inertia, 0, 0], abs=1e-7)

    operator = operator_for("A", Sector(1), omega=1e-8)
    found = probes.mass_moments(operator, [1, 2, 3]) @ centre.shifts(operator)[:, 0]
    assert found == pytest.approx([-np.sqrt(3 / (8 * np.pi)), 0, 0], abs=1e-7)


def test_rigid_protons_need_the_axis():
    with pytest.raises(twofluid.InputError, match="m must be 0"):
        operator_for("C2", Sector(2), protons="rigid")
