"""A uniformly rotating star in β-equilibrium, in units G = ρ_centre = R_equator = 1."""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from ..base.arrays import Array
from ..base.symmetry import angles, even_legendre
from ..matter.polytropes import EquationOfState
from . import mesh

_SAMPLES = np.linspace(0, 1, 33)[:, None]


@dataclass(frozen=True)
class Quadrature:
    """Gauss points (radius × angle) that fill the star up to its surface."""

    radius: Array
    cosine: Array
    cylinder: Array
    volume: Array
    enthalpy: Array
    densities: Array


@dataclass(frozen=True, eq=False)
class Background:
    """The star as a smooth function of position, to be sampled on any grid."""

    eos: EquationOfState
    omega: float
    central_potential: float
    multipoles: Array  # φ_l at the radii of the mesh

    def enthalpy(self, radius: Array, cosine: Array) -> Array:
        """h = μ / μ_centre at radii (… × ray) along the rays with the given cos θ."""
        return self._enthalpy(radius, cosine, self._along_rays(cosine))

    def surface(self, cosine: Array) -> Array:
        """The radius at which h vanishes on each ray."""
        potential = self._along_rays(cosine)
        on_mesh = self._from_potential(mesh.RADII[:, None], cosine, potential)
        outside = on_mesh <= 0
        outside[-1] = True
        first, ray = outside.argmax(axis=0), np.arange(cosine.size)
        inner, outer = mesh.RADII[first - 1], mesh.RADII[first]
        # Each round samples the bracket at once, and keeps the part in which h changes sign.
        for _ in range(3):
            radii = inner + (outer - inner) * _SAMPLES
            enthalpy = self._enthalpy(radii, cosine, potential)
            first = np.minimum(1 + (enthalpy[1:] > 0).sum(axis=0), len(radii) - 1)
            inner, outer = radii[first - 1, ray], radii[first, ray]
        above, below = enthalpy[first - 1, ray], enthalpy[first, ray]
        share = np.divide(above, above - below, out=np.ones_like(above), where=above > below)
        return inner + (outer - inner) * np.clip(share, 0, 1)

    @cached_property
    def axis_ratio(self) -> float:
        return float(self.surface(np.ones(1))[0]) if self.omega else 1.0

    @cached_property
    def quadrature(self) -> Quadrature:
        return self.points(64, 48)

    def points(self, radii: int, ray_count: int) -> Quadrature:
        rays = angles(ray_count)
        s, weight = _radial_nodes(radii)
        surface = self.surface(rays.cosine)
        radius = surface * np.sin(np.pi / 2 * s)
        volume = radius**2 * surface * np.pi / 2 * np.cos(np.pi / 2 * s) * weight * rays.solid_angle
        enthalpy = np.maximum(self.enthalpy(radius, rays.cosine), 0)
        return Quadrature(
            radius, rays.cosine, radius * rays.sine, volume, enthalpy, self.eos.densities(enthalpy)
        )

    @cached_property
    def mass(self) -> float:
        return float(np.sum(self.quadrature.densities * self.quadrature.volume))

    @cached_property
    def inertia(self) -> tuple[float, float]:
        """The moments of inertia of the neutrons and of the protons."""
        points = self.quadrature
        neutrons, protons = np.sum(points.densities * points.cylinder**2 * points.volume, (1, 2))
        return float(neutrons), float(protons)

    @property
    def omega_squared_per_mass(self) -> float:
        """Ω²R³/GM, which a spin in Hz fixes for a given mass and radius."""
        return self.omega**2 / self.mass

    @property
    def t_over_w(self) -> float:
        """Kinetic over gravitational energy."""
        points = self.quadrature
        potential = _interpolate(self._along_rays(points.cosine), points.radius)
        binding = -np.sum(points.densities * potential * points.volume) / 2
        return float(sum(self.inertia) * self.omega**2 / 2 / binding)

    def zonal_harmonic(self, order: int) -> float:
        """J_l, as in the outer field φ = −(M/r) (1 − Σ J_l P_l / r^l)."""
        return float(self.multipoles[-1, order // 2] / self.mass) if self.omega else 0.0

    def _along_rays(self, cosine: Array) -> Array:
        return self.multipoles @ even_legendre(cosine, mesh.ORDERS).T

    def _enthalpy(self, radius: Array, cosine: Array, potential: Array) -> Array:
        return self._from_potential(radius, cosine, _interpolate(potential, radius))

    def _from_potential(self, radius: Array, cosine: Array, potential: Array) -> Array:
        spun = self.omega**2 * radius**2 * (1 - cosine**2) / 2
        rise = potential - self.multipoles[0, 0]
        return 1 + (spun - rise) / self.central_potential


def _interpolate(on_rays: Array, radius: Array) -> Array:
    nodes, weights = mesh.interpolation(radius)
    return np.sum(on_rays[nodes, np.arange(on_rays.shape[1])[:, None]] * weights, axis=-1)


@cache
def _radial_nodes(count: int) -> tuple[Array, Array]:
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return (nodes[:, None] + 1) / 2, weights[:, None] / 2
