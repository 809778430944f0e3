"""Sweeps that the first release began."""

import shutil
import zlib

import h5py
import numpy as np
import pytest
from helpers import DATA, quietly

import twofluid
from twofluid.sweeps.parsing import read_definition

GRID = {
    "model": ["A2", "C2"],
    "grid": ["8x4", "48x16"],
    "friction": {"start": 0.1, "stop": 1e-4, "count": 3, "spacing": "log"},
    "duration": [20, "5 ms"],
    "lag": ["uniform", [[0, 1], [0, 1]]],
}


def test_a_definition_keeps_its_fingerprint_and_each_part_its_cases():
    """The values are those of commit d85adad."""
    survey = read_definition({"fixed": {"entrainment": 0.5, "mass": 1.6}, "grid": GRID}).survey
    assert (survey.fingerprint, zlib.crc32(survey.order.astype("<i8").tobytes())) == (
        "99bf2a1ea91c7f7a",
        2209724203,
    )


@pytest.mark.parametrize("merge_first", [False, True])
def test_a_half_done_sweep_keeps_all_that_it_held(tmp_path, merge_first):
    folder = shutil.copytree(DATA / "format1", tmp_path / "copy")
    files = folder / "sweep.toml", folder / "sweep.h5"
    before = twofluid.load(files[1])
    spectra = before.characteristic_strain()
    if merge_first:
        assert quietly(twofluid.sweep, *files, merge=True) == before
    after = quietly(twofluid.sweep, *files)
    assert (after.computed, after.count("ok")) == (1, 3)
    assert after["method"][:2].tolist() == ["steps", "steps"]
    assert after["grid_used"].tolist() == ["8x4"] * 3
    assert np.array_equal(after.characteristic_strain()[:2], spectra[:2], equal_nan=True)
    for name in ("tau_formula", "max_strain", "message", "warning_kinds"):
        assert after[name][:2].tolist() == before[name][:2].tolist()
    assert not (folder / "sweep.h5.parts").exists()
    with h5py.File(DATA / "format1" / "sweep.h5") as old, h5py.File(files[1]) as new:
        for name in old.keys() - {"tables"}:
            np.testing.assert_equal(new[name][0], old[name][0])
            assert new[name].attrs["units"] == old[name].attrs["units"]
        for name in old.attrs.keys() - {"format_version", "twofluid_version"}:
            np.testing.assert_equal(new.attrs[name], old.attrs[name])
