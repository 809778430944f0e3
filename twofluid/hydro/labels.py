"""What kind of motion a mode is, and the name that the paper gives to it."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..base.arrays import Array
from ..base.symmetry import even_legendre, even_legendre_slope
from .grid import Grid
from .operator import AXIAL, OUTWARD, Operator

_PURE = 0.8  # the least share of the energy, in one l and one kind of motion, of an unmixed mode
_SMALLEST_LOBE = 0.01  # of the radial motion's energy; smaller ones are admixtures, not nodes


@dataclass(frozen=True)
class Character:
    """``shares`` splits the kinetic energy by motion (comoving, relative) and by order l/2."""

    shares: Array
    nodes: int

    @property
    def comoving_share(self) -> float:
        return float(self.shares[0].sum())

    @property
    def order(self) -> int:
        """The l that holds most of the energy; if none does, the median l."""
        return 2 * _median_order(self.shares)

    @property
    def kind(self) -> str:
        return "ordinary" if self.comoving_share >= 0.5 else "superfluid"

    @property
    def mixed_in_kind(self) -> bool:
        return bool(self.shares.sum(axis=1).max() < _PURE)

    @property
    def mixed_in_order(self) -> bool:
        return bool(self.shares.sum(axis=0).max() < _PURE)

    @property
    def name(self) -> str:
        """F, H1, H2, … for l = 0; otherwise l, then f, p1, p2, …"""
        if self.order == 0:
            return f"H{self.nodes}" if self.nodes else "F"
        return f"{self.order}p{self.nodes}" if self.nodes else f"{self.order}f"


def characterise(operator: Operator, state: Array) -> Character:
    """Project the flow on vector harmonics, with the star stretched toward a sphere."""
    grid = operator.grid
    velocities = operator.split(state)[1]
    total = operator.face_masses.sum(axis=0)
    reduced = operator.face_masses.prod(axis=0) / total - operator.inertia[0, 1]
    motions = [
        (total, (operator.face_masses * velocities).sum(axis=1) / total),
        (reduced, velocities[:, 0] - velocities[:, 1]),
    ]
    polar, sine, cosine, radials, slopes = _harmonics(grid)
    shares, radial_parts = [], []
    for mass, motion in motions:
        ring_weight = np.sqrt(mass.reshape(-1, grid.rays).sum(axis=1, keepdims=True))
        outward, axial = motion[[OUTWARD, AXIAL]].reshape(2, -1, grid.rays) * ring_weight
        radial_parts.append((outward * sine + polar * axial * cosine) @ radials)
        tangential = (outward * cosine - polar * axial * sine) @ slopes
        by_order = (abs(radial_parts[-1]) ** 2 + abs(tangential) ** 2).sum(axis=0)
        shares.append(by_order / (by_order.sum() or 1) * np.sum(mass * abs(motion) ** 2))
    table = np.array(shares) / np.sum(shares)
    dominant = radial_parts[table.sum(axis=1).argmax()][:, _median_order(table)]
    return Character(table, _count_nodes(dominant))


@lru_cache(maxsize=2)
def _harmonics(grid: Grid) -> tuple[float, Array, Array, Array, Array]:
    """The stretch, the stretched rays' directions, and the weights that project on each order."""
    polar = np.sqrt(grid.star.axis_ratio)  # the layers are rounder within than at the surface
    stretch = np.hypot(grid.angles.sine, grid.angles.cosine / polar)
    sine, cosine = grid.angles.sine / stretch, grid.angles.cosine / (polar * stretch)
    area = grid.angles.solid_angle / stretch**3
    radials, slopes = (
        area[:, None] * shapes / np.sqrt(np.maximum(area @ shapes**2, np.finfo(float).tiny))
        for shapes in (even_legendre(cosine, grid.rays), even_legendre_slope(cosine, grid.rays))
    )
    return polar, sine, cosine, radials, slopes


def _median_order(shares: Array) -> int:
    return int(np.searchsorted(np.cumsum(shares.sum(axis=0)), 0.5))


def _count_nodes(profile: Array) -> int:
    real = (profile * np.exp(-0.5j * np.angle(profile @ profile))).real
    starts = np.r_[0, 1 + np.flatnonzero(np.diff(np.sign(real)))]
    energies = np.add.reduceat(real**2, starts)
    signs = np.sign(real[starts][energies > _SMALLEST_LOBE * energies.sum()])
    return int(np.count_nonzero(np.diff(signs)))
