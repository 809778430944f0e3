"""The modes of one sector, beside those of m = 0."""

from functools import partial
from typing import Any

import twofluid

from . import seconds

_SECTORS = [{"m": m, "parity": parity} for m in (1, 2) for parity in ("even", "odd")]


def against_axisymmetric() -> dict[str, Any]:
    figures = {}
    for name, friction in (("", 0.0), ("_with_friction", 1e-3)):
        modes = partial(twofluid.modes, "C2", entrainment=0.5, friction=friction)
        plain, *others = seconds(modes, *(partial(modes, **s) for s in _SECTORS), repeats=3)
        figures[f"modes_m0_s{name}"] = plain
        figures[f"sector_modes_cost_ratio{name}"] = max(others) / plain
    return figures
