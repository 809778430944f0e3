"""Whole runs: their time, their memory, and their error."""

import json
import os
import sys
import tempfile
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullLocator
from scipy.interpolate import CubicSpline

import twofluid
from twofluid.plots.style import line, markers

from . import TWOFLUID, run, seconds

_MAIN_JOB = (*TWOFLUID, "glitch", "C2", "--entrainment", "0.5")
# Not getrusage, whose peak is inherited from this process.
_PRINT_PEAK = "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
_GRIDS = ("12x6", "16x8", "20x10", "24x12", "32x12", "32x16")


def whole_command() -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "run.h5")
        (total,) = seconds(partial(run, [*_MAIN_JOB, "-o", output, "--overwrite"]), repeats=5)
        probe = [sys.executable, Path(__file__).with_name("parts.py"), output]
        parts = min((json.loads(run(probe)) for _ in range(3)), key=lambda p: sum(p.values()))
    (help_time,) = seconds(partial(run, [*TWOFLUID, "glitch", "--help"]), repeats=3)
    return {"command_s": total, "command_parts_s": parts, "help_s": help_time}


def first_run() -> dict[str, Any]:
    """Of the steps, which alone are compiled."""
    with tempfile.TemporaryDirectory() as cache:
        cold = partial(
            run, [*_MAIN_JOB, "--method", "steps"], env=os.environ | {"NUMBA_CACHE_DIR": cache}
        )
        return {"first_run_s": seconds(cold)[0]}


def memory() -> dict[str, Any]:
    def peak(model: str, **options: object) -> float:
        code = f"import twofluid; twofluid.glitch({model!r}, **{options!r}); {_PRINT_PEAK}"
        return int(run([sys.executable, "-c", code])) / 1e3

    if sys.platform != "linux":
        return {}
    return {
        "memory_mb": peak("C2"),
        "steps_memory_mb": peak("C2", method="steps"),
        "patch_memory_mb": peak("C2", patch_friction=1e-3, patch_height=0.3),
        "tenfold_duration_memory_mb": peak("C2", duration="272.5 ms"),
        "tenfold_cells_memory_mb": peak("C2", grid="80x36", duration=10),
        "tenfold_cells_vela_memory_mb": peak(
            "C", spin="11.19 Hz", friction=1e-8, grid="80x36", duration=10
        ),
    }


def pulsars_and_modes() -> dict[str, Any]:
    frictions = (1e-4, 1e-6, 1e-8, 1e-10)
    vela = [partial(twofluid.glitch, "C", spin="11.19 Hz", friction=b) for b in frictions]
    plain = partial(twofluid.glitch, "C2"), partial(twofluid.modes, "C2")
    glitch, modes, *pulsars = seconds(*plain, *vela, repeats=5)
    return {
        "glitch_s": glitch,
        "modes_s": modes,
        "vela_over_c2": {f"{b:g}": t / glitch for b, t in zip(frictions, pulsars, strict=True)},
    }


def accuracy_against_time() -> dict[str, Any]:
    """Errors against a 48x20 grid, for the main job."""
    job = partial(twofluid.glitch, "C2", entrainment=0.5)
    exact = job(grid="48x20")
    rows = []
    for grid in _GRIDS:
        result = job(grid=grid)
        waveform = CubicSpline(exact.waves.time, exact.waves.a20)(result.waves.time)
        rows.append(
            {
                "grid": grid,
                "seconds": seconds(partial(job, grid=grid), repeats=10)[0],
                "tau": abs((result.tau or 0) / (exact.tau or 1) - 1),
                "waveform": float(
                    np.linalg.norm(result.waves.a20 - waveform) / np.linalg.norm(waveform)
                ),
            }
        )
    return {"accuracy": rows}


def draw_accuracy(rows: list[dict[str, Any]], path: str) -> None:
    figure = Figure((6, 4), layout="constrained")
    axes = figure.subplots()
    for index, (key, label) in enumerate([("waveform", "A20 over 27.25 ms (L2)"), ("tau", "tau")]):
        points = [[row[name] for row in rows] for name in ("seconds", key)]
        axes.loglog(*points, label=label, **(line(index) | markers(index)))
    for row in rows:
        axes.annotate(
            row["grid"], (row["seconds"], row["waveform"]), (4, 4), textcoords="offset points"
        )
    axes.set(xlabel="run time (s)", ylabel="relative error", title="C2, entrainment 0.5")
    axes.margins(0.12)
    axes.xaxis.set(major_locator=LogLocator(subs=(1, 2, 5)), minor_locator=NullLocator())
    axes.xaxis.set_major_formatter("{x:g}")
    axes.legend()
    figure.savefig(path, dpi=110)
