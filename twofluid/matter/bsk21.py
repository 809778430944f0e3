"""BSk21, from the fits of Potekhin, Fantina, Chamel, Pearson & Goriely (2013, A&A 560, A48).

n is the baryon density in fm⁻³. The fits hold above 1e6 g/cm³, which is taken as the surface.
"""

from functools import cache

import numpy as np

from ..base.arrays import Array
from .tabulated import Matter

NAME = "bsk21"
_DRIP, _CORE = 2.57541e-4, 0.0809  # n at the two ends of the inner crust
_PROTONS_PER_CELL = 40


@cache
def bsk21() -> Matter:
    outer = np.geomspace(6.03e-10, _DRIP, 400)
    inner = np.geomspace(_DRIP, _CORE, 600)[1:]
    core = np.geomspace(_CORE, 2.0, 400)[1:]
    baryons = np.r_[outer, inner, core]
    density = _density(baryons)
    return Matter(
        density=density,
        pressure=10 ** _log_pressure(np.log10(density)),
        baryon_density=baryons,
        neutron_fraction=np.r_[0 * outer, _dripped_neutrons(inner), 1 - _core_protons(core)],
        drip_density=float(density[outer.size - 1]),
        crust_density=float(density[outer.size + inner.size - 1]),
        source=NAME,
    )


def _step(x: Array) -> Array:
    """From 0 to 1, as x passes 0."""
    return (1 + np.tanh(x / 2)) / 2


def _log_pressure(x: Array) -> Array:
    """log₁₀ P at x = log₁₀ ρ: good to 1 % on average."""
    return (
        (4.857 + 6.981 * x + 0.00706 * x**3) / (1 + 0.19351 * x) * _step(4.085 * (12.065 - x))
        + (10.521 + 1.5905 * x) * _step(4.104 * (x - 12.065))
        + (-28.726 + 2.0845 * x) * _step(4.89 * (x - 14.302))
        + (22.881 - 1.7690 * x) * _step(0.989 * (x - 15.313))
        + 0.091 / (1 + (4.68 * (x - 11.65)) ** 2)
        - 0.086 / (1 + (10.0 * (x - 14.15)) ** 2)
    )


def _density(n: Array) -> Array:
    thin = n / (1.075e-5 + 3.44 * n**0.6154)
    dense = (3.85 * n**3.19 + 0.0436 * np.sqrt(n)) / (1 + 1.99 * n) ** 2
    return 1.66e15 * n * (1 + thin + (dense - thin) * _step(1.1 * (np.log10(n) + 3.210)))


def _core_protons(n: Array) -> Array:
    """Y_p = Y_e + Y_μ."""
    electrons = (0.00575 + 0.4983 * n + 9.673 * n**4) / (1 + 16.31 * n**1.5 + 38.364 * n**4)
    muons = (-0.0365 + 0.247 * n + 11.49 * n**4) / (1 + 24.55 * n**1.5 + 48.544 * n**4)
    return electrons + np.maximum(muons, 0)


def _dripped_neutrons(n: Array) -> Array:
    """The share of a cell's nucleons that are neither protons nor neutrons in its cluster."""
    ratio = n / _DRIP
    x = np.log10(ratio)
    nucleons = (132.6 + 187.6 * x + 229.2 * x**2) / (1 + (0.5202 * x) ** 4)
    nucleons *= (1 + 0.00637 * ratio) * (1 - (0.00151 * ratio) ** 2)
    clustered = (92.3 + 13.80 * x + (1.625 * x) ** 3.5) / (1 + (0.3874 * x) ** 13.8)
    clustered *= 1 - (n / _CORE) ** 10.8
    return 1 - (_PROTONS_PER_CELL + clustered) / nucleons
