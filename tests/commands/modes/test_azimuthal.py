"""Modes of any m and parity."""

import json
from functools import cache

import numpy as np
import pytest
from helpers import DATA, case_name, operator_for, quietly

import twofluid
from twofluid.base.symmetry import Sector
from twofluid.base.units import SOLAR_MASS, G

REFERENCE = json.loads((DATA / "azimuthal_modes.json").read_text())["modes"]


@cache
def inertial_modes(model, **options):
    return twofluid.modes(model, omega_max=1, **options)


def by_label(result):
    return {mode.label: mode for mode in result.modes}


@pytest.mark.parametrize(
    "case",
    [
        pytest.param(case, id=case_name(case), marks=[] if k in (4, 7, 8) else pytest.mark.slow)
        for k, case in enumerate(REFERENCE)
    ],
)
def test_reference_modes(case):
    result = twofluid.modes(**case["options"], omega_max=3.4)
    for expected in case["modes"]:
        mode = min(result.modes, key=lambda mode: abs(mode.omega - expected["omega"]))
        assert mode.omega == pytest.approx(expected["omega"], rel=2e-5)
        assert mode.omega_inertial == pytest.approx(mode.omega + mode.m * result.star.omega)
        assert mode.comoving_share == pytest.approx(expected["comoving_share"], abs=1e-3)
        for name in expected.keys() & {"damping", "gw_rate"}:
            assert getattr(mode, name) == pytest.approx(expected[name], rel=2e-3, abs=0)
        if "gw_rate" in expected:
            assert mode.unstable == (expected["gw_rate"] + expected.get("damping", 0) < 0)


@pytest.mark.parametrize("star", [{"omega": 0.003}, {"axis_ratio": 0.75}], ids=str)
def test_a_tilt_of_the_star_is_a_mode_at_rest_for_an_observer(star):
    result = inertial_modes("C", m=1, parity="odd", entrainment=0.5, friction=1e-3, **star)
    tilt = by_label(result)["1r ordinary"]
    assert tilt.omega == pytest.approx(-result.star.omega, rel=1e-5)
    assert tilt.damping < 1e-9 * result.star.omega
    assert not tilt.gw_rate
    assert not tilt.unstable


@pytest.mark.parametrize("m", [2, 3, 12])
def test_the_r_mode_and_its_twin_at_slow_spin(m):
    modes = by_label(inertial_modes("A", omega=1e-3, m=m, parity="odd", entrainment=0.3))
    ordinary, twin = modes[f"{m}r ordinary"], modes[f"{m}r superfluid"]
    assert ordinary.omega == pytest.approx(-2e-3 / (m + 1), rel=1e-5)
    assert twin.omega == pytest.approx(-2e-3 / (m + 1) / 0.7, rel=1e-5)
    assert ordinary.l == twin.l == m


def test_lindblom_owen_morsink_1998():
    """PRL 80, 4843: the r mode of an n = 1 polytrope grows in 3.26 s · (πGρ/Ω²)³."""
    result = inertial_modes("A", spin="11.19 Hz", mass=1.4, radius=12.53, m=2, parity="odd")
    mode = by_label(result)["2r ordinary"]
    density = 1.4 * SOLAR_MASS / (4 / 3 * np.pi * 12530**3)
    slowness = np.pi * G * density / (2 * np.pi * 11.19) ** 2
    assert -1 / mode.gw_rate_per_s == pytest.approx(3.26 * slowness**3, rel=2e-3)
    assert mode.unstable


def test_friction_on_the_r_mode_falls_as_the_fifth_power_of_the_spin():
    """The fluids part at order Ω², and friction acts on that at a rate of order Ω."""
    vela, fast = (
        by_label(inertial_modes("C", spin=spin, m=2, parity="odd", friction=1e-3, entrainment=0.5))
        for spin in ("11.19 Hz", "44.76 Hz")
    )
    assert 4**5 * vela["2r ordinary"].damping == pytest.approx(
        fast["2r ordinary"].damping, rel=0.03, abs=0
    )


def test_a_verdict_within_the_errors_gets_a_warning():
    with pytest.warns(twofluid.AccuracyWarning, match="whether friction outweighs radiation"):
        twofluid.modes(
            "C", omega=1e-4, m=2, parity="odd", friction=1e-3, entrainment=0.5, omega_max=1
        )


def test_frequencies_do_not_depend_on_m_without_rotation():
    options = {"parity": "both", "entrainment": 0.5, "omega_max": 2.9, "grid": "24x7"}

    def frequencies(m):
        modes = quietly(twofluid.modes, "C0", m=m, **options).modes
        return {(mode.label, np.sign(mode.omega)): mode for mode in modes}

    zonal = frequencies(0)
    for m in (1, 3):
        found = frequencies(m)
        labels = {label for (label, _), mode in zonal.items() if mode.l >= m}
        assert found.keys() == {(label, sign) for label in labels for sign in (1, -1)}
        for (label, sign), mode in found.items():
            assert mode.omega == pytest.approx(sign * zonal[label, 1].omega, rel=1e-6)
            assert mode.gw_rate == pytest.approx(zonal[label, 1].gw_rate, rel=1e-3, abs=0)
    assert ("1f ordinary", 1) not in zonal  # the shift of the whole star


def test_eigenfunctions_are_amplitudes_of_the_conjugate_wave():
    """With exp(iωt − imφ), the r mode's flow is ϖ^(m−1) (iz, z, −iϖ)."""
    result = inertial_modes("A", omega=1e-3, m=2, parity="odd", entrainment=0.3)
    fields = result.eigenfunctions
    index = [mode.label for mode in result.modes].index("2r ordinary")
    x, z, found = fields.radius, fields.height, fields.velocity_n[index]
    expected = x * np.array([1j * z, z, -1j * x])
    size = np.vdot(expected, found) / np.vdot(expected, expected)
    assert abs(found - size * expected).max() < 1e-4 * abs(found).max()
    operator = operator_for("A", Sector(2, True), omega=1e-3)
    energy = np.sum(operator.face_masses.sum(axis=0) * abs(found.reshape(3, -1)) ** 2) / 4
    assert energy == pytest.approx(1, rel=1e-4)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"m": -2}, "m = 2 lists retrograde"),
        ({"m": 1.5}, "whole number"),
        ({"m": 13}, "0 to 12"),
        ({"m": "nan"}, "whole number"),
        ({"m": True}, "whole number"),
        ({"parity": "up"}, "even, odd, both"),
        ({"m": 2, "protons": "rigid"}, "m must be 0"),
        ({"m": 10, "grid": "24x6"}, "needs 16x8"),
    ],
)
def test_refusals(options, words):
    with pytest.raises(twofluid.InputError, match=words):
        twofluid.modes("C2", **options)


def test_the_command_lists_draws_and_saves_the_r_mode(cli):
    words = "modes C2 --m 2 --omega-max 1 --entrainment 0.5 --follow 0.4:0.5:2 -o r.h5 --plot r.png"
    status, output, _ = cli(*words.split())
    assert status == 0
    assert "The fastest, 2r ordinary, grows" in output
    loaded = twofluid.load("r.h5")
    assert {mode.parity for mode in loaded.modes} == {"even", "odd"}
    assert by_label(loaded)["2r ordinary"].unstable is True
    assert loaded.crossings
    assert set(loaded.tracks.odd) == {0, 1}


def test_a_file_of_format_1_gains_the_new_columns():
    modes = quietly(twofluid.load, DATA / "format1" / "modes.h5").modes
    assert any(mode.gw_rate for mode in modes)
    for mode in modes:
        assert (mode.m, mode.parity, mode.unstable) == (0, "even", False)
        assert (mode.omega_inertial, mode.frequency_inertial_hz) == (mode.omega, mode.frequency_hz)
        assert mode.gw_rate * (mode.gw_damping_time or 0) == pytest.approx(float(mode.gw_rate != 0))
