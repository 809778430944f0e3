"""Unpinning in a patch: a Gaussian bump of friction, and its part in each sector."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from ..base.arrays import Array
from ..base.symmetry import Sector


@dataclass(frozen=True)
class Patch:
    """B = friction · exp(−|x − x0|²/width²), with x0 at φ = 0."""

    friction: float
    radius: float  # from the axis
    height: float
    width: float

    def part(self, sector: Sector, cylinder: Array, height: Array) -> Array:
        """The coefficient of exp(imφ), even or odd in z."""
        ring = np.exp(-(((cylinder - self.radius) / self.width) ** 2))
        around = special.ive(sector.m, 2 * cylinder * self.radius / self.width**2)
        near, far = (
            np.exp(-(((height - z) / self.width) ** 2)) for z in (self.height, -self.height)
        )
        return self.friction * ring * around * (near - far if sector.odd else near + far) / 2

    def drives(self, sector: Sector) -> bool:
        return bool((self.radius or not sector.m) and (self.height or not sector.odd))
