"""The whole command ``infer``, with its default options, on the single pulses of Vela's glitch.

Those are other people's data. Name their file (MJD, residual in ns) in TWOFLUID_VELA; without it,
as many pulses are simulated, with the same noise.
"""

import json
import os
import resource
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from scipy import signal

from . import TWOFLUID, run, seconds

EPOCH, HERTZ, PULSES = 57734.4849906, 11.19, 46_661


def vela() -> dict[str, Any]:
    real, printed = os.environ.get("TWOFLUID_VELA"), []
    with tempfile.TemporaryDirectory() as folder:
        table = real or _simulated(Path(folder, "pulses.csv"))
        flags = ("--epoch", EPOCH, "--spin", f"{HERTZ} Hz", "--residual-unit", "ns", "--json")
        command = (*TWOFLUID, "infer", table, *flags, "-o", Path(folder, "posterior.h5"))
        before = _cpu_seconds()
        (wall,) = seconds(lambda: printed.append(run(command)))
    result = json.loads(printed[0])
    return {
        "infer_pulses": f"{result['pulses']} {'real' if real else 'simulated'}",
        "infer_seconds": wall,
        "infer_cpu_seconds": _cpu_seconds() - before,
        "infer_likelihood_calls": result["likelihood_calls"],
        "infer_effective_samples": result["effective_samples"],
    }


def _simulated(path: Path) -> Path:
    time, kept = (np.arange(PULSES) - 24_000.5) / HERTZ, 0.4
    kicks = np.random.default_rng(0).normal(0, 2.5e-4 * np.sqrt(1 - kept**2), PULSES)
    after = np.maximum(time, 0)
    residual = signal.lfilter([1], [1, -kept], kicks) - 1.44e-6 * (after + 5 * np.expm1(-after / 5))
    np.savetxt(path, np.c_[EPOCH + time / 86400, 1e9 * residual], "%.15g", ",")
    return path


def _cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime
