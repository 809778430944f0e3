"""Matter that the tests make themselves, and exact stars. Units are cgs, or km with G = c = 1."""

from dataclasses import dataclass

import numpy as np
import pytest

from twofluid.matter.bsk21 import bsk21
from twofluid.matter.tabulated import Matter

C2 = 2.99792458e10**2
G = 6.6743e-8
SUN_KM = 1.3271244e26 / C2 / 1e5
PER_KM2 = C2 / G / 1e10  # the density, in g/cm³, that curves space by 1 km⁻²
MEV_FM3 = 1.602176634e33
VELA = {"spin": "11.19 Hz"}
LAYERED = {
    **VELA,
    "superfluid": "crust,core",
    "reservoir": "crust",
    "friction": "crust=1e-3,core=3e-5",
}


def assert_same_rise(result, other, rel):
    found = np.interp(other.spin.time_s, result.spin.time_s, result.spin.gain)[:-20]
    assert found == pytest.approx(other.spin.gain[:-20], rel=rel)


def write_csv(path, **columns):
    """Names stand for the usual titles."""
    titles = {"density": "density [g/cm3]", "pressure": "pressure [dyn/cm2]"}
    header = ",".join(titles.get(name, name) for name in columns)
    np.savetxt(path, np.transpose(list(columns.values())), "%.17g", ",", header=header, comments="")
    return path


def bsk21_rows(chosen=slice(None)):
    matter = bsk21()
    return {"density": matter.density[chosen], "pressure": matter.pressure[chosen]}


def with_transition(density, jump):
    """BSk21, and then a jump to the stiffest matter."""
    rows = bsk21_rows(bsk21().density <= density)
    dense = np.geomspace(jump * rows["density"][-1], 1e16, 200)
    pressure = rows["pressure"][-1] + 0.9 * C2 * (dense - dense[0])
    return Matter(density=np.r_[rows["density"], dense], pressure=np.r_[rows["pressure"], pressure])


@dataclass(frozen=True)
class TolmanVII:
    """ρ = ρ_c (1 − r²/R²): Tolman 1939, in the form of Lattimer & Prakash 2001 (ApJ 550, 426)."""

    compactness: float
    radius: float = 12.0

    @property
    def mass(self):
        return self.compactness * self.radius / SUN_KM

    def fields(self, r):
        """ρ, P, ν and λ."""
        beta, x = self.compactness, (r / self.radius) ** 2
        flatness = 1 - beta * x * (5 - 3 * x)

        def w(x, flatness):
            return np.log(x - 5 / 6 + np.sqrt(flatness / (3 * beta)))

        outside = np.arctan(np.sqrt(beta / (3 * (1 - 2 * beta))))
        phi = (w(1, 1 - 2 * beta) - w(x, flatness)) / 2 + outside
        unit = 1 / (4 * np.pi * self.radius**2)
        pressure = np.sqrt(3 * beta * flatness) * np.tan(phi) - beta / 2 * (5 - 3 * x)
        nu = np.log((1 - 5 * beta / 3) * np.cos(phi) ** 2) / 2
        return unit * 7.5 * beta * (1 - x), unit * pressure, nu, -np.log(flatness) / 2

    def rows(self):
        """The formulae hold for negative r² too, which carries the table past the centre."""
        depth = np.r_[np.geomspace(1e-5, 0.1, 200), np.linspace(0.1, 1.02, 200)[1:]]
        density, pressure, *_ = self.fields(self.radius * np.emath.sqrt(1 - depth))
        return {"density": density.real * PER_KM2, "pressure": pressure.real * PER_KM2 * C2}

    def dragging(self, spin):
        """ω(r) for matter that turns at spin(r), and the angular momentum that shows outside."""
        from scipy.integrate import solve_ivp

        def change(r, state):
            density, pressure, nu, lam = self.fields(r)
            source = 16 * np.pi * (density + pressure) * np.exp(lam - nu) * r**4
            slopes = state[2:] * np.exp(nu + lam) / r**4
            return [*slopes, source * state[0], source * (state[1] - spin(r))]

        span = 1e-5, self.radius
        found = solve_ivp(change, span, [1, 0, 0, 0], rtol=1e-10, atol=1e-14, dense_output=True)
        free, driven, free_flux, driven_flux = found.y[:, -1]
        # Outside ω = 2J/r³, so r⁴ω′ = −6J = −3R³ω.
        cube = 3 * self.radius**3
        amount = -(driven_flux + cube * driven) / (free_flux + cube * free)
        momentum = -(driven_flux + amount * free_flux) / 6
        return lambda r: amount * found.sol(r)[0] + found.sol(r)[1], momentum
