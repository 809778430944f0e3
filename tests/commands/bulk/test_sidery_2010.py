"""Sections 2 to 4 of Sidery, Passamonti & Andersson (2010)."""

import numpy as np
import pytest
from helpers import quietly
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

import twofluid

PAPERS_PULSAR = {"spin": "0.1 s", "proton_fraction": 0.05}


def test_spin_down_time_and_the_time_to_build_a_lag():
    result = twofluid.spindown(**PAPERS_PULSAR, magnetic_field="1e8 T")
    assert result.tau_yr == pytest.approx(7e4, rel=0.05)
    assert result.lag_time_yr == pytest.approx(7, rel=0.05)


@pytest.mark.parametrize(
    ("epsilon_p", "fluid"),
    [
        (-0.5, None),
        (0, None),
        (0.05, "neutrons"),
        (0.94, "neutrons"),
        (0.96, "protons"),
        (18, "protons"),
        (20, None),
    ],
)
def test_spin_up_conditions(epsilon_p, fluid):
    """Neutrons for 0 < ε_p < I_n/I = 0.95; protons from there to I_n/I_p = 19."""
    result = quietly(twofluid.spindown, **PAPERS_PULSAR, effective_mass=1 - epsilon_p)
    assert result.spins_up == fluid
    assert result.entrainment_p == pytest.approx(epsilon_p)


def test_the_bound_on_friction():
    """A rise within Ωτ = 100 needs B > 5e-5 m*/m, for I_p/I = 0.01."""
    result = twofluid.bulk(
        spin="100 rad/s", rise_time="1 s", proton_fraction=0.01, effective_mass=0.7
    )
    assert result.friction_lower == pytest.approx(5e-5 * 0.7, rel=0.01)


def test_a_rise_of_a_day_in_the_crab():
    result = twofluid.bulk(spin="33 ms", rise_time="1 d", proton_fraction=0.01)
    assert round(np.log10(result.friction_lower)) == -10


def test_energy_estimates():
    """The paper's two formulas give a ratio of 1e-7, where its text says 5e-8."""
    result = twofluid.bulk(spin="100 rad/s", inertia="1e38 kg m2")
    assert result.starquake_energy_erg == pytest.approx(1e45 * 1e4 * 1e-6 / 2)
    assert result.two_fluid_energy_erg == pytest.approx(1e-7 * result.starquake_energy_erg)


def integrate(result, friction=0.0, braking=0.0):
    """The paper's two torque equations, in the two spins over Ω."""
    share, omega = result.inertia_share, 2 * np.pi * result.spin_hz
    epsilon_n, epsilon_p = result.entrainment * share, result.entrainment * (1 - share)
    inertia = np.array([[1 - epsilon_n, epsilon_n], [epsilon_p, 1 - epsilon_p]])

    def rates(time, spins):
        neutrons, protons = spins
        strength = friction(time) if callable(friction) else friction
        drag = (
            strength
            * 2
            * omega
            * (neutrons + epsilon_n * (protons - neutrons))
            * (neutrons - protons)
        )
        return np.linalg.solve(inertia, [-drag, drag * (1 - share) / share - braking * protons**3])

    spin, after = result.spin, result.spin.time >= 0
    found = 1 + np.array([spin.omega_n, spin.omega_p])[:, after]
    time = spin.time[after]
    solution = solve_ivp(rates, time[[0, -1]], found[:, 0], "LSODA", time, rtol=1e-12, atol=1e-14)
    return found, solution.y


@given(st.floats(0.01, 0.5), st.floats(-5, 0.9), st.floats(1e-4, 0.5))
def test_the_exact_lag_agrees_with_direct_integration(share, entrainment, size):
    result = twofluid.bulk(spin="10 Hz", proton_fraction=share, entrainment=entrainment, size=size)
    found, expected = integrate(result, friction=1e-4)
    assert found == pytest.approx(expected, abs=1e-9)


def test_the_dissipated_energy_is_the_loss_of_kinetic_energy():
    result = twofluid.bulk(spin="1 rad/s", inertia=2, entrainment=0.4, size=0.3, until="1 yr")
    n, p = 1 + result.spin.omega_n, 1 + result.spin.omega_p
    energy = 0.9 * n**2 + 0.1 * p**2 - 0.4 * 0.09 * (n - p) ** 2
    assert result.dissipated_energy_erg == pytest.approx(energy[0] - energy[-1])
    assert n[-1] == p[-1] == 1  # after 1e5 τ, with no overflow


def test_spin_down_agrees_with_direct_integration():
    result = twofluid.spindown(**PAPERS_PULSAR, entrainment=0.6, critical_lag=0.2)
    found, expected = integrate(result, braking=1 / result.tau_s)
    assert found == pytest.approx(expected, abs=1e-9)
    lag = np.interp(result.lag_time_s, result.spin.time, found[0] / found[1] - 1)
    assert lag == pytest.approx(0.2, rel=1e-6)


def test_spin_down_glitch_and_recovery_in_one_curve():
    options = {**PAPERS_PULSAR, "entrainment": 0.3, "magnetic_field": 1e14}
    result = twofluid.bulk(**options, size=1e-4, repinning="100 s")
    braking = 1 / twofluid.spindown(**options).tau_s
    found, expected = integrate(result, lambda t: 1e-4 * np.exp(-t / 100), braking)
    assert found == pytest.approx(expected, abs=1e-9)
    lag = (result.spin.omega_n - result.spin.omega_p) / result.initial_lag
    assert abs(lag[0]) < 1e-3
    assert lag[result.spin.time > 0].min() < 1e-2
    assert lag[-1] == pytest.approx(1, abs=0.05)


def test_a_large_lag_is_traced_back_to_nothing():
    spin = twofluid.bulk(**PAPERS_PULSAR, entrainment=0.3, size=0.5, magnetic_field=1e12).spin
    assert spin.omega_n[0] == pytest.approx(spin.omega_p[0], abs=1e-8)


def test_a_table_over_time_is_followed_through_a_brief_pulse(tmp_path):
    path = tmp_path / "pulse.csv"
    path.write_text("time [min],friction\n0,0\n500,0\n500.1,1e-4\n500.2,0\n1000,0\n")
    result = twofluid.bulk(spin="10 Hz", friction=path)
    lag = result.spin.omega_n - result.spin.omega_p
    assert lag[-1] / lag[0] == pytest.approx(np.exp(-6 / result.tau_s), rel=1e-5)
    with pytest.raises(twofluid.InputError, match="must cover"):
        twofluid.bulk(spin="10 Hz", friction=path, until="1 d")


@pytest.mark.parametrize("end", [1e4, 1e6, 1e8])
def test_a_table_may_go_on_long_after_the_lag_has_gone(end):
    """A level table gives the exact solution for constant friction."""
    table = twofluid.bulk(spin="10 Hz", friction=([0, end], [1e-4, 1e-4]))
    exact = twofluid.bulk(spin="10 Hz", friction=1e-4, until=f"{end} s")
    assert table.spin.omega_p == pytest.approx(exact.spin.omega_p, rel=0, abs=1e-15)


def test_a_star_model_gives_its_own_formula():
    """tau_formula of the reference case C2 with entrainment 0.5."""
    assert twofluid.bulk("C2", entrainment=0.5).tau == pytest.approx(1136.98, rel=1e-5)
