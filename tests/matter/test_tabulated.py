import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matters import C2, bsk21_rows
from scipy.interpolate import PchipInterpolator

from twofluid.matter.bsk21 import bsk21
from twofluid.matter.monotone import subdivided
from twofluid.matter.tabulated import Matter


@given(st.lists(st.tuples(st.floats(0.01, 5), st.floats(0, 5)), min_size=4, max_size=12))
def test_the_cubics_are_monotone_and_scipys(steps):
    x, y = np.cumsum(steps, axis=0).T
    fine_x, fine_y = subdivided(x, y, np.full(x.size - 1, 7), np.zeros(x.size - 1, bool))
    assert np.diff(fine_y).min() > -1e-12
    inner = slice(7, -7)  # SciPy has another rule for the two ends
    with np.errstate(all="ignore"):
        expected = PchipInterpolator(x, y)(fine_x[inner])
    assert fine_y[inner] == pytest.approx(expected, abs=1e-10)


def test_a_polytropes_enthalpy_and_baryons():
    rest = np.geomspace(1e6, 3e15, 200)
    pressure = 1e5 * rest**2
    matter = Matter(density=rest + pressure / C2, pressure=pressure)
    assert matter.barotrope.enthalpy[-1] == pytest.approx(np.log1p(2e5 * rest[-1] / C2), rel=3e-5)
    assert matter.density_at(rest / 1.66053907e15) == pytest.approx(matter.density, rel=3e-5)


def test_a_pressure_that_repeats_or_dips_is_held_level():
    rows = {name: column.copy() for name, column in bsk21_rows().items()}
    rows["pressure"][700:703] = rows["pressure"][699] * np.array([1, 0.9, 1])
    matter = Matter(**rows)
    assert np.diff(matter.barotrope.enthalpy).min() > 0
    level = np.interp(rows["density"][699:703], matter.barotrope.density, matter.barotrope.pressure)
    assert level * C2 == pytest.approx(rows["pressure"][699], rel=1e-8)
    assert matter.deepest_dip(1e15) == pytest.approx((0.1, rows["density"][701]))


def test_where_sound_passes_light():
    density = np.geomspace(1e10, 1e16, 300)
    matter = Matter(density=density, pressure=C2 * density**2 / 4e15)
    assert matter.acausal_from() == pytest.approx(2e15, rel=1e-6)
    assert Matter(density=density, pressure=C2 * (density - 9e9)).acausal_from() is None


def test_bsk21s_free_neutrons_join_up_at_both_ends_of_the_inner_crust():
    """The fits for the crust and for the core are independent of each other."""
    matter = bsk21()
    for edge, share in ((matter.drip_density, 0), (matter.crust_density, 0.966)):
        sides = matter.free_neutrons(edge * np.array([0.999, 1.02]), 0, 0)
        assert sides == pytest.approx(share, abs=0.02 if share == 0 else 0.003)


def test_bsk21s_three_fits_obey_the_first_law():
    matter = bsk21()
    derived = Matter(**bsk21_rows()).density_at(matter.baryon_density[:-100])
    assert derived == pytest.approx(matter.density[:-100], rel=5e-3)
