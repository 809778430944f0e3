"""A quick sweep, and its result from one unbroken process."""

import tempfile
from functools import cache
from pathlib import Path

import numpy as np
from helpers import quietly

import twofluid


def definition(frictions=4):
    return f"""
[fixed]
grid = "12x6"
duration = 20

[grid]
model = ["C2", "A1", "C3"]
friction = {{ start = 0.1, stop = 1e-4, count = {frictions}, spacing = "log" }}
"""


@cache
def unbroken(frictions=4):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "sweep.toml").write_text(definition(frictions))
        result = quietly(twofluid.sweep, Path(folder, "sweep.toml"), Path(folder, "out.h5"))
        return result, result.characteristic_strain()


def assert_identical(path, frictions=4):
    """Bit for bit, and with nothing left beside it."""
    expected, spectra = unbroken(frictions)
    found = twofluid.load(path)
    assert found.count("ok") == 3 * frictions
    assert found == expected
    assert np.array_equal(found.characteristic_strain(), spectra)
    assert not Path(f"{path}.parts").exists()
