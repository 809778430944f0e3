"""Identities of the discrete system, which hold to round-off for any star."""

import numpy as np
import pytest
from helpers import ROOT, operator_for, random_state, relative_l2, run
from hypothesis import given
from hypothesis import strategies as st

from twofluid.evolution.explicit import ExplicitStepper, stable_step
from twofluid.evolution.resolvent import Resolvent
from twofluid.hydro import probes
from twofluid.hydro.probes import ENERGY, HEATING

operators = st.builds(
    operator_for,
    st.sampled_from(["A2", "A5", "C1", "C5"]),
    entrainment=st.floats(-10, 0.9),
    friction=st.sampled_from([0, 1e-4, 0.1, 1]),
    friction_prime=st.floats(0, 1),
    protons=st.sampled_from(["free", "rigid"]),
    grid=st.sampled_from(["8x4", "13x7", "16x8"]),
)


def assert_cancels(left, right):
    assert abs(left @ right) < 1e-12 * (abs(left) @ abs(right))


@given(operators)
def test_the_kernels_divergence_is_the_adjoint_of_its_gradient(operator):
    """A short step from pure masses gives the gradient, from pure velocities the divergence."""
    masses, velocities = random_state(operator, 1), random_state(operator, 2)
    operator.split(masses)[1][:] = operator.split(velocities)[0][:] = 0
    stepper, step = ExplicitStepper(operator, probes.all_probes(operator)), 1e-20
    pushed, moved = (
        stepper.advance(state, step, 1, np.empty((1, stepper.record_size)))
        for state in (masses, velocities)
    )
    work_on_flow, work_on_matter = (
        operator.weigh(velocities) @ pushed,
        operator.weigh(masses) @ moved,
    )
    assert work_on_flow == pytest.approx(-work_on_matter, rel=1e-11, abs=0)


@given(operators)
def test_conservation_laws(operator):
    state = random_state(operator)
    rates, all_probes = operator.rates(state), probes.all_probes(operator)
    for probe in (probes.Probe.MASS_N, probes.Probe.MASS_P, probes.Probe.ANGULAR_MOMENTUM):
        assert_cancels(all_probes[probe], rates)
    record = ExplicitStepper(operator, all_probes).measure(state)
    assert_cancels(np.r_[operator.weigh(state), record[HEATING]], np.r_[rates, 1])
    assert record[ENERGY] == pytest.approx(state @ operator.weigh(state) / 2, rel=1e-12)


@given(operators)
def test_rate_of_is_the_transpose_of_rates(operator):
    state, probe = random_state(operator), 1 / random_state(operator, 1)
    assert_cancels(np.r_[probe, -operator.rate_of(probe)], np.r_[operator.rates(state), state])


@given(operators)
def test_the_kernel_takes_a_runge_kutta_step_of_the_sparse_operator(operator):
    state, h = random_state(operator), stable_step(operator)
    k1 = operator.rates(state)
    k2 = operator.rates(state + h / 2 * k1)
    k3 = operator.rates(state + h / 2 * k2)
    expected = state + h / 6 * (k1 + 2 * k2 + 2 * k3 + operator.rates(state + h * k3))
    stepper = ExplicitStepper(operator, probes.all_probes(operator))
    found = stepper.advance(state, h, 1, np.empty((1, stepper.record_size)))
    scale = np.sqrt(operator.energy_diagonal)
    assert relative_l2(scale * found, scale * expected) < 1e-13


@given(operators, st.sampled_from([1e-4, 0.3, 0.001 + 2.7j]))
def test_the_resolvent_solves_its_system(operator, shift):
    right = random_state(operator)
    state = Resolvent(operator, shift).solve(right)
    scale = np.sqrt(operator.energy_diagonal)
    assert relative_l2(scale * (shift * state - operator.rates(state)), scale * right) < 1e-7


@pytest.mark.parametrize(
    "options",
    [{}, {"friction": 1, "proton_fraction": 0.01}, {"friction_prime": 1, "protons": "rigid"}],
)
def test_no_eigenvalue_grows_under_the_chosen_step(options):
    operator = operator_for("C5", entrainment=0.5, grid="10x5", **options)
    z = stable_step(operator) * np.linalg.eigvals(operator.rates(np.eye(operator.size)))
    assert abs(1 + z + z**2 / 2 + z**3 / 6 + z**4 / 24).max() < 1 + 1e-7


def test_gravity_converges_beyond_fifth_order_at_every_point():
    """δρ = sin(πr)/(πr) in the unit sphere has δφ = −(4/π)(1 + δρ)."""
    errors = []
    for rings in (24, 48):
        grid = (operator := operator_for("A", omega=1e-8, grid=f"{rings}x4")).grid
        bump = np.sinc(grid.cells.radius)
        potential = operator.gravity.potential(bump * grid.cells.volume * grid.cell_correction(3))
        errors.append(abs(potential + 4 / np.pi * (1 + bump)).max())
    assert np.log2(errors[0] / errors[1]) > 5


def test_the_time_loop_allocates_nothing():
    code = """
import numpy as np
from numba.core.runtime import rtsys
from helpers import operator_for
from twofluid.evolution import explicit
from twofluid.hydro import probes
operator = operator_for("C2", grid="8x4", protons="rigid")
stepper = explicit.ExplicitStepper(operator, probes.all_probes(operator))
stepper.measure(np.ones(operator.size))  # starts Numba's runtime
for count in (1, 300):
    before = rtsys.get_allocation_stats().alloc
    stepper.advance(np.ones(operator.size), 0.01, 2, np.empty((count, stepper.record_size)))
    print(rtsys.get_allocation_stats().alloc - before)
"""
    counts = run("python", "-c", code, env={"NUMBA_NRT_STATS": "1"}, cwd=ROOT / "tests")
    one, many = counts.stdout.split()
    assert one == many


def test_the_kernels_stay_within_their_arrays_when_run_as_plain_python():
    code = """
import numpy as np
from twofluid.equilibrium import mesh
mesh.CELLS, mesh.RAYS, mesh.ORDERS = 40, 8, 6
mesh.RADII = np.sin(np.linspace(0, np.pi / 2, 41))
import twofluid
run = twofluid.glitch("C2", grid="9x5", friction=0.1, protons="rigid", until=0.5, method="steps")
print(run.energy_error)
"""
    assert float(run("python", "-c", code, env={"NUMBA_DISABLE_JIT": "1"}).stdout) < 1e-4
