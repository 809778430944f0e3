import importlib.util
import sys

import numpy as np
import pytest
from helpers import ROOT


@pytest.fixture(scope="session")
def study():
    """scripts/infer_coverage.py, which also makes these tests' pulses."""
    spec = importlib.util.spec_from_file_location("study", ROOT / "scripts" / "infer_coverage.py")
    sys.modules["study"] = module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


@pytest.fixture(scope="session")
def observe(study, tmp_path_factory):
    """Pulses of a glitch of size 1e-6, and the keywords of a quick ``infer`` that trusts them."""

    def write(error, star, more=0.0, time=None, size=1e-6):
        time = np.linspace(-200, 600, 200) if time is None else time
        residual = study.residuals(time, size, **star) + (more(time) if callable(more) else more)
        residual += 3e-4 + 1e-8 * time + np.random.default_rng(5).normal(0, error, time.size)
        options = star | {"noise": "white", "samples": 200}
        case = study.Simulation(time, residual, np.full(time.size, error), {}, options)
        return case.written(tmp_path_factory.mktemp("pulses") / "pulses.csv")

    return write
