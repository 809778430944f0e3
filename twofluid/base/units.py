"""Constants, and the size of the code units: G = central density = equatorial radius = 1."""

import math
from dataclasses import dataclass

# SI values, written out because astropy is slow to import. The tests hold them to astropy's.
G = 6.6743e-11
C = 299792458.0
SOLAR_MASS = 1.3271244e20 / G
KILOPARSEC = 3.0856775814913673e19
YEAR = 31557600.0
DAY = 86400.0
ERG = 1e-7
ATOMIC_MASS = 1.6605390666e-27

# How files name the code units.
TIME = "(G rho_0)^-1/2"
RATE = "(G rho_0)^1/2"
LENGTH = "R_eq"
VELOCITY = "R_eq (G rho_0)^1/2"


@dataclass(frozen=True)
class Scales:
    """One code unit of each kind, in SI."""

    length: float
    density: float

    @classmethod
    def of_star(cls, solar_masses: float, kilometres: float, code_mass: float) -> "Scales":
        length = 1e3 * kilometres
        return cls(length, solar_masses * SOLAR_MASS / (code_mass * length**3))

    @property
    def time(self) -> float:
        return 1 / math.sqrt(G * self.density)

    @property
    def inertia(self) -> float:
        return self.density * self.length**5

    @property
    def energy(self) -> float:
        return self.inertia / self.time**2

    @property
    def light_speed(self) -> float:
        """c, in code units."""
        return C * self.time / self.length

    def strain_per_a20(self, distance_kpc: float) -> float:
        """h_+ = G A20 sin²θ / (c⁴ d), at the equator."""
        return G * self.energy / (C**4 * distance_kpc * KILOPARSEC)

    def hertz(self, omega: float) -> float:
        return omega / (2 * math.pi * self.time)


def dynamical_time(solar_masses: float, kilometres: float) -> float:
    """sqrt(R³/GM) in seconds: close to the code's unit of time, and known without a star."""
    return Scales.of_star(solar_masses, kilometres, 1.0).time


def time_unit_for(seconds: float) -> tuple[float, str]:
    """A unit in which to show this span: its size in seconds, and its name."""
    choices = [(YEAR, "yr"), (DAY, "days"), (3600.0, "h"), (1.0, "s"), (1e-3, "ms")]
    return next((choice for choice in choices if seconds >= 2 * choice[0]), (1e-6, "µs"))
