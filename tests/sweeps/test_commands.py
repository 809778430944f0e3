"""Sweeps of other commands than glitch."""

import csv
import json
import shutil

import numpy as np
import pytest
import xarray
from helpers import DATA, ROOT, quietly, run

import twofluid

MODES = """
command = "modes"
[fixed]
model = "C2"
grid = "12x4"
omega_max = 3
[grid]
entrainment = [0, 0.4, 0.8]
"""


@pytest.mark.mpi
def test_modes_over_entrainment_on_two_ranks(cli, tmp_path):
    (tmp_path / "modes.toml").write_text(MODES)
    job = run("mpiexec", "-n", 2, "twofluid", "sweep", "modes.toml", "-o", "out.h5", "--json")
    assert json.loads(job.stdout)["ok"] == 3
    assert sorted(path.name for path in tmp_path.iterdir()) == ["modes.toml", "out.h5"]
    with xarray.open_dataset("out.h5", engine="h5netcdf") as data:
        assert data.modes_omega.dims == ("entrainment", "modes_index")
        assert data.modes_frequency_hz.units == "Hz"
        assert len(set(data.modes_count.values)) > 1
        for entrainment in (0, 0.8):
            single = quietly(
                twofluid.modes, "C2", grid="12x4", omega_max=3, entrainment=entrainment
            ).modes
            case, count = data.sel(entrainment=entrainment), len(single)
            assert case.modes_count == count
            assert case.modes_omega.values[:count].tolist() == [mode.omega for mode in single]
            assert case.modes_label.values[:count].tolist() == [mode.label for mode in single]
            assert np.isnan(case.modes_omega[count:]).all()
        total = data.modes_count.sum()
    assert cli("plot", "out.h5")[0] == 0
    drawn = twofluid.plot("out.h5").axes[0].lines
    assert sum(np.isfinite(line.get_ydata()).sum() for line in drawn) == total
    table = run("python", ROOT / "scripts" / "sweep_table.py", "out.h5", "--each", "modes").stdout
    assert len(list(csv.DictReader(table.splitlines()))) == total


def test_lists_are_the_same_whichever_part_comes_first(cli, tmp_path):
    (tmp_path / "modes.toml").write_text(MODES)
    for words in (["--part", "3/3"], ["--merge"], []):
        cli("sweep", "modes.toml", "-o", "parts.h5", *words)
    assert twofluid.load("parts.h5") == quietly(twofluid.sweep, "modes.toml", "whole.h5")


@pytest.mark.parametrize(
    ("command", "fixed", "name", "values"),
    [
        ("star", {"model": "A1"}, "mass", [1.2, 1.6]),
        ("bulk", {"spin": "10 Hz"}, "entrainment", [0.0, 0.5]),
        ("spindown", {"spin": "10 Hz"}, "entrainment", [0.0, 0.5]),
    ],
)
def test_a_result_gives_way_to_the_axis_of_its_name(tmp_path, command, fixed, name, values):
    definition = {"command": command, "fixed": fixed, "grid": {name: values}}
    sweep = quietly(twofluid.sweep, definition, tmp_path / "out.h5")
    assert twofluid.load(tmp_path / "out.h5") == sweep
    single = quietly(getattr(twofluid, command), **fixed, **{name: values[1]})
    with xarray.open_dataset(tmp_path / "out.h5", engine="h5netcdf") as data:
        assert data[name].values.tolist() == values
        assert data[f"result_{name}"][1] == getattr(single, name)
        assert data.spin_hz[1] == single.spin_hz
    assert twofluid.plot(sweep, tmp_path / "out.png").axes


def test_the_same_grid_of_another_command_is_another_sweep(tmp_path):
    definition = {"command": "star", "grid": {"model": ["A1"]}}
    quietly(twofluid.sweep, definition, tmp_path / "out.h5")
    with pytest.raises(twofluid.InputError, match="different definition"):
        twofluid.sweep(definition | {"command": "spindown"}, tmp_path / "out.h5")


def test_tables_within_a_definition_get_distinct_names():
    tables = [[[0, 1], [0.1, 0.2]], [[0, 1], [0.2, 0.1]], 0.1]
    axes = twofluid.sweep({"grid": {"model": ["A1"], "friction": tables}}, dry_run=True).axes
    assert axes["friction"].tolist() == ["table over density #1", "table over density #2", "0.1"]


def test_each_layer_can_be_fixed_or_be_an_axis(tmp_path):
    fixed = {"spin": "11.19 Hz", "friction": {"crust": 1e-3}}
    definition = {"command": "rise", "fixed": fixed, "grid": {"friction": {"core": [1e-5, 1e-4]}}}
    sweep = quietly(twofluid.sweep, definition, tmp_path / "out.h5")
    single = quietly(twofluid.rise, spin="11.19 Hz", friction="crust=1e-3,core=1e-4")
    assert sweep.axes["friction_core"].tolist() == [1e-5, 1e-4]
    assert sweep["rise_time_s"][1] == single.rise_time_s != sweep["rise_time_s"][0]
    assert sweep["inertia_shares"][1].tolist() == list(single.inertia_shares)
    fixed["friction"] = {"crust": 2e-3}
    with pytest.raises(twofluid.InputError, match="different definition"):
        twofluid.sweep(definition, tmp_path / "out.h5")


def test_a_file_that_the_cases_read_counts_by_its_content(cli, tmp_path, monkeypatch):
    (tmp_path / "data").mkdir()
    pulses = shutil.copy(DATA / "format1" / "pulses.csv", tmp_path / "data")
    (tmp_path / "data" / "fit.toml").write_text(
        'command = "fit"\n[fixed]\nresiduals = "pulses.csv"\nepoch = 0\nspin = "89 ms"\n'
        "[grid]\nconfidence = [0.9]"
    )
    assert cli("sweep", "data/fit.toml", "-o", "data/out.h5")[0] == 0
    monkeypatch.chdir("data")
    assert "0 computed now" in cli("sweep", "fit.toml", "-o", "out.h5")[1]
    with open(pulses, "a") as file:
        file.write("1e3,0,1\n")
    assert "different definition" in cli("sweep", "fit.toml", "-o", "out.h5")[2]


def test_a_doubt_about_a_value_reaches_the_sweep_and_its_cases(tmp_path):
    definition = {"command": "bulk", "grid": {"spin": ["10 Hz", "70 s-1"]}}
    with pytest.warns(twofluid.AccuracyWarning) as caught:
        sweep = twofluid.sweep(definition, tmp_path / "out.h5")
    assert [warning.message.kind for warning in caught] == ["assumption", "cases"]
    assert sweep["warning_kinds"].tolist() == ["", "assumption"]
    assert twofluid.load(tmp_path / "out.h5") == sweep


def test_a_grid_of_patches_may_hold_no_patch(tmp_path):
    fixed = {"model": "C2", "grid": "8x4", "duration": 2, "friction": 0.01}
    grid = {"patch_friction": [0, 0.01], "method": ["auto", "steps"]}
    result = quietly(twofluid.sweep, {"fixed": fixed, "grid": grid}, tmp_path / "out.h5")
    single = quietly(twofluid.glitch, **fixed, patch_friction=0.01)
    with xarray.open_dataset(tmp_path / "out.h5", engine="h5netcdf") as data:
        assert data.lasting_count.values.tolist() == [[0, 0], [2, 2]]
        assert data.result_method.sel({"method": "steps"}).values.tolist() == ["steps"] * 2
        case = data.sel({"patch_friction": 0.01, "method": "auto"})
        assert case.lasting_h0.values.tolist() == [line.h0 for line in single.lasting]
    drawn = {line.get_label(): line.get_ydata() for line in twofluid.plot(result).axes[1].lines}
    assert np.nanmax(drawn["method = auto, lasting_m = 2"]) == single.lasting[1].h0


def test_modes_over_m(tmp_path):
    fixed = {"model": "C2", "grid": "8x4", "omega_min": 1, "omega_max": 1.6, "parity": "even"}
    definition = {"command": "modes", "fixed": fixed, "grid": {"m": [0, 2]}}
    result = quietly(twofluid.sweep, definition, tmp_path / "out.h5")
    single = quietly(twofluid.modes, **fixed, m=2).modes
    assert result["modes_omega"][1].tolist() == [mode.omega for mode in single]
    assert not np.any(twofluid.plot(result).axes[0].get_xticks() % 1)


def test_rises_over_matter_resume_from_any_folder_until_the_table_changes(tmp_path, monkeypatch):
    def write_matter(stiffness):
        density = np.geomspace(1e6, 4e15, 100)
        rows = np.c_[density, stiffness * density**2]
        np.savetxt(tmp_path / "matter.txt", rows, header="density[g/cm3] pressure[dyn/cm2]")

    write_matter(1.5e5)
    (tmp_path / "rise.toml").write_text(
        'command = "rise"\n[fixed]\nspin = "11 Hz"\n[grid]\neos = ["bsk21", "matter.txt"]'
    )
    monkeypatch.chdir(tmp_path)
    quietly(twofluid.sweep, "rise.toml", "out.h5", part="1/2")
    monkeypatch.chdir(tmp_path.parent)
    files = tmp_path / "rise.toml", tmp_path / "out.h5"
    result = quietly(twofluid.sweep, *files)
    single = quietly(twofluid.rise, spin="11 Hz", eos=tmp_path / "matter.txt")
    assert (result.computed, result["rise_time_s"][1]) == (1, single.rise_time_s)
    write_matter(1.6e5)
    with pytest.raises(twofluid.InputError, match="a different definition"):
        twofluid.sweep(*files)
