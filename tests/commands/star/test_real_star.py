import json
import re

import numpy as np
import pytest
from helpers import quietly
from matters import C2, PER_KM2, TolmanVII, bsk21_rows, write_csv
from scipy.integrate import quad

import twofluid
from twofluid.matter.bsk21 import bsk21

EDGES = {"crust_density": 1e14}


def test_bsk21_against_its_table():
    """A separate solver's values for LALSuite's table of BSk21."""
    star = twofluid.star(eos="BSk21")
    assert star.radius_km == pytest.approx(12.589, rel=1e-3)
    assert star.inertia_g_cm2 == pytest.approx(1.5821e45, rel=1e-3)
    assert star.max_mass_msun == pytest.approx(2.274, abs=1e-3)
    assert np.interp(1.4, star.mass_radius.mass_msun, star.mass_radius.radius_km) == pytest.approx(
        star.radius_km, rel=1e-4
    )
    # Outside the star, ω/Ω = 2GI/(c²r³).
    outside = 2 * star.inertia_g_cm2 / (PER_KM2 * 1e25) / star.radius_km**3
    assert star.dragging_surface == pytest.approx(outside, rel=1e-6)


def test_the_crust_of_an_exact_star(tmp_path):
    exact = TolmanVII(0.2)
    options = {"eos": write_csv(tmp_path / "a.csv", **exact.rows()), "mass": exact.mass}
    options["crust_density"] = exact.fields(10.0)[0] * PER_KM2
    with pytest.warns(twofluid.AccuracyWarning, match="ends before the maximum mass"):
        star, flat = (twofluid.star(**options, gravity=g) for g in (None, "newtonian"))
    omega, inertia = exact.dragging(lambda r: 1)

    def moment(r):
        density, pressure, nu, lam = exact.fields(r)
        return 8 * np.pi / 3 * (density + pressure) * np.exp(lam - nu) * r**4 * (1 - omega(r))

    assert star.max_mass_msun is None
    assert star.crust_thickness_km == pytest.approx(2, rel=2e-4)
    assert star.crust_inertia_share == pytest.approx(quad(moment, 10, 12)[0] / inertia, rel=2e-4)
    assert (flat.radius_km, flat.dragging_centre) == (star.radius_km, 0)
    mass_radius2 = 0.2 * 12**3 * PER_KM2 * 1e25
    assert flat.inertia_g_cm2 == pytest.approx(2 / 7 * mass_radius2, rel=1e-4)


def test_a_stored_star_repeats_without_its_table(cli, tmp_path):
    write_csv(tmp_path / "a.csv", **bsk21_rows())
    status, output, errors = cli(
        "star", "--eos", "a.csv", "--json", "-o", "a.h5", "--plot", "a.png"
    )
    assert (status, json.loads(output)["options"]["eos"]) == (0, "a.csv")
    assert "crust_density is taken as 1.35e+14" in errors
    assert cli("star", "--eos", "a.csv", "-o", "a.csv", "--overwrite")[0] == 2
    (tmp_path / "a.csv").unlink()
    stored = twofluid.load("a.h5")
    with pytest.warns(twofluid.AccuracyWarning, match="crust_density"):
        assert twofluid.star(**stored.options.keywords()) == stored
    assert (
        "12.586 km" in cli("star", "--eos", "bsk21", "--gravity", "newtonian", "--plot", "b.png")[1]
    )


def test_a_table_without_a_crust(tmp_path):
    path = write_csv(tmp_path / "a.csv", **bsk21_rows(bsk21().density > 5e13))
    with pytest.warns(twofluid.AccuracyWarning, match="has no crust"):
        star = twofluid.star(eos=path)
    assert (star.crust_thickness_km, star.crust_inertia_share) == (0, 0)


@pytest.mark.parametrize("rows", [6, 8, 12, 16, 20, 30, 45, 100])
def test_rows_too_far_apart_give_a_warning(rows):
    matter = bsk21()
    density = np.geomspace(1.01e6, 3e15, rows)
    pressure = np.exp(matter.at(np.log(matter.pressure), density))
    table = {"density [g/cm3]": density, "pressure [dyn/cm2]": pressure}
    star, whole = quietly(twofluid.star, eos=table), twofluid.star(eos="bsk21")
    good = star.inertia_g_cm2 == pytest.approx(whole.inertia_g_cm2, rel=2e-3)
    assert good == ("resolution" not in star.warning_kinds) == (rows > 30)


def test_a_density_of_rest_mass_gives_a_warning(tmp_path):
    baryons = {"n_B [fm-3]": bsk21().baryon_density}
    rows = bsk21_rows() | {"density": 1.6605e15 * bsk21().baryon_density}
    with pytest.warns(twofluid.AccuracyWarning, match="rest mass only"):
        twofluid.star(eos=write_csv(tmp_path / "a.csv", **rows, **baryons), crust_density=1e14)
    whole = write_csv(tmp_path / "b.csv", **bsk21_rows(), **baryons)
    assert twofluid.star(eos=whole, crust_density=1e14).warnings == ()


def test_a_quark_star_whose_surface_lies_between_two_rows():
    def bag(first):
        density = np.r_[4e14, np.geomspace(first, 4e15, 100)]
        table = {"density [g/cm3]": density, "pressure [dyn/cm2]": (density - 4e14) * C2 / 3}
        return quietly(twofluid.star, eos=table)

    coarse, fine = bag(4.3e14), bag(4.0001e14)
    said = float(re.search(r"add up to ([\d.]+)%", coarse.warnings[-1])[1]) / 100
    assert said / 3 < fine.radius_km / coarse.radius_km - 1 < said
    assert "add up to" not in fine.warnings[-1]


def test_sound_faster_than_light_counts_only_inside_the_star(tmp_path):
    density = np.geomspace(1e8, 1e16, 300)
    path = write_csv(tmp_path / "a.csv", density=density, pressure=C2 * density**3 / 3e30)
    assert twofluid.star(eos=path, **EDGES).central_density_g_cm3 < 1e15
    with pytest.warns(twofluid.AccuracyWarning, match=r"faster than light from (1e\+15|9.9.e\+14)"):
        heavy = twofluid.star(eos=path, mass=2.6, **EDGES)
    assert heavy.warning_kinds == ("unphysical",)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--eos bsk21 --mass 2.3", "maximum mass of this matter is 2.274"),
        ("--eos bsk21 --mass 0.01", "lightest stable star"),
        ("--eos bsk21 --radius 10", "follows from its mass"),
        ("--eos bsk22", "no such file"),
        ("--eos bsk21 --crust-density 0.08", "needs its unit"),
        ("--eos bsk21 --crust-density 1e11", "must be below the crust's end"),
        ("--eos short.csv", "ends at 5.95e+14 g/cm³, too soon"),
        ("C2 --eos bsk21", "this or a model"),
        ("C2 --gravity relativistic", "Newtonian"),
        ("C2 --crust-density 1e14", "no crust"),
        ("", "model is needed"),
    ],
)
def test_refusals(cli, tmp_path, words, cause):
    write_csv(tmp_path / "short.csv", **bsk21_rows(bsk21().density < 6e14))
    status, _, errors = cli("star", *words.split())
    assert status == 2
    assert cause in errors
