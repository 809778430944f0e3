"""Sweeps under a real mpiexec."""

import json
import os
import shutil
import sys
import tempfile
from functools import partial
from pathlib import Path
from typing import Any

from . import TWOFLUID, run, seconds

_DEFINITION = """
[grid]
model = ["A2", "A5", "C1", "C2", "C3"]
entrainment = { start = 0, stop = 0.7, count = 15 }
friction = { start = 0.1, stop = 1e-4, count = 7, spacing = "log" }
"""


def _mpiexec(ranks: int) -> list[object]:
    beside_python = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    if not (launcher := shutil.which("mpiexec", path=beside_python)):
        raise SystemExit("these parts need mpiexec; the 'mpich' extra has one")
    return [launcher, "-n", ranks]


def two_ranks() -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as folder:
        definition = Path(folder, "sweep.toml")
        definition.write_text(_DEFINITION)
        command = [*TWOFLUID, "sweep", definition, "--overwrite", "-o", Path(folder, "out.h5")]
        one, two = seconds(
            *(partial(run, [*_mpiexec(ranks), *command]) for ranks in (1, 2)), repeats=2
        )
    return {"one_rank_s": one, "two_ranks_s": two, "two_rank_speedup": one / two}


def driver_cost() -> dict[str, Any]:
    def idle(ranks: int, *words: object) -> dict[str, float]:
        script = [sys.executable, Path(__file__).with_name("idle_sweep.py")]
        return json.loads(run([*_mpiexec(ranks), *script, *words]))

    with tempfile.TemporaryDirectory() as folder:
        few, many = (idle(1, "whole", n, Path(folder, f"{n}.h5")) for n in (1000, 10_000))
    figures = {
        "driver_ms_per_case": 1e3 * many["total_s"] / 10_000,
        # Checking and gathering, which rank 0 does alone. Starting costs both sweeps the same.
        "driver_serial_ms_per_case": 1e3
        * (many["total_s"] - many["sharing_s"] - few["total_s"] + few["sharing_s"])
        / 9000,
        "driver_memory_1000_cases_mb": few["memory_mb"],
        "driver_memory_10000_cases_mb": many["memory_mb"],
    }
    for ms in (2, 40):
        figures[f"ranks_fed_{ms}_ms_cases"] = idle(8, "feed", ms / 1e3)["ranks_fed"]
    return figures | {"ranks_fed_while_computing": idle(8, "feed", 0.04, "busy")["ranks_fed"]}
