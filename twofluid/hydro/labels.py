"""What kind of motion a mode is, and the name that the paper gives to it."""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array
from ..base.symmetry import SYMMETRIC, spherical_harmonics
from .grid import Grid
from .operator import Operator

_PURE = 0.8  # the least share of the energy, in one l and one kind of motion, of an unmixed mode
_SMALLEST_LOBE = 0.01  # of the radial motion's energy; smaller ones are admixtures, not nodes


@dataclass(frozen=True)
class Character:
    """``shares`` splits the kinetic energy by motion (comoving, relative) and by l, from m up."""

    shares: Array
    nodes: int
    m: int

    @property
    def comoving_share(self) -> float:
        return float(self.shares[0].sum())

    @property
    def order(self) -> int:
        """The l that holds most of the energy; if none does, the median l."""
        return self.m + _median_order(self.shares)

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


def characterise(operator: Operator, state: Array, inertial: bool) -> Character:
    """Project the flow on vector harmonics, with the star stretched toward a sphere.

    The toroidal ones count for inertial modes outside the symmetric sector: an r mode is no more.
    """
    grid, sector = operator.grid, operator.grid.sector
    velocities = operator.split(state)[1]
    total = operator.face_masses.sum(axis=0)
    reduced = operator.face_masses.prod(axis=0) / total - operator.inertia[0, 1]
    motions = [
        (total, (operator.face_masses * velocities).sum(axis=1) / total),
        (reduced, velocities[:, 0] - velocities[:, 1]),
    ]
    shapes = _harmonics(grid)
    scalar = (shapes.orders - sector.lowest_order) % 2 == 0
    counted = scalar | (inertial and sector != SYMMETRIC)
    shares, radial_parts = [], []
    for mass, motion in motions:
        ring_weight = np.sqrt(mass.reshape(-1, grid.rays).sum(axis=1, keepdims=True))
        outward, around, axial = motion.reshape(3, -1, grid.rays) * ring_weight
        axial = axial * shapes.polar
        radial = (outward * shapes.sine + axial * shapes.cosine) @ shapes.radial * scalar
        southward = outward * shapes.cosine - axial * shapes.sine
        tangential = np.where(
            scalar,
            southward @ shapes.slope - 1j * around @ shapes.winding,
            around @ shapes.slope + 1j * southward @ shapes.winding,
        )
        by_order = (abs(radial) ** 2 + abs(tangential) ** 2).sum(axis=0) * counted
        shares.append(by_order / (by_order.sum() or 1) * np.sum(mass * abs(motion) ** 2))
        radial_parts.append(radial)
    table = np.array(shares) / np.sum(shares)
    dominant = radial_parts[table.sum(axis=1).argmax()][:, _median_order(table)]
    return Character(table, _count_nodes(dominant), sector.m)


class _Harmonics(NamedTuple):
    """The stretch, the stretched rays' directions, and the weights that project on each order."""

    polar: float
    sine: Array
    cosine: Array
    orders: Array
    radial: Array  # Y
    slope: Array  # ∂θ Y
    winding: Array  # m Y / sin θ


@lru_cache(maxsize=4)
def _harmonics(grid: Grid) -> _Harmonics:
    polar = np.sqrt(grid.star.axis_ratio)  # the layers are rounder within than at the surface
    stretch = np.hypot(grid.angles.sine, grid.angles.cosine / polar)
    sine, cosine = grid.angles.sine / stretch, grid.angles.cosine / (polar * stretch)
    area, m = grid.angles.solid_angle / stretch**3, grid.sector.m
    orders = np.arange(m, 2 * grid.rays)
    values, slopes = spherical_harmonics(orders, m, cosine)
    windings = m * values / sine[:, None]
    tangent = np.sqrt(np.maximum(area @ (slopes**2 + windings**2), np.finfo(float).tiny))
    radial = area[:, None] * values / np.sqrt(area @ values**2)
    slopes, windings = (area[:, None] * shapes / tangent for shapes in (slopes, windings))
    return _Harmonics(polar, sine, cosine, orders, radial, slopes, windings)


def _median_order(shares: Array) -> int:
    return int(np.searchsorted(np.cumsum(shares.sum(axis=0)), 0.5))


def _count_nodes(profile: Array) -> int:
    real = (profile * np.exp(-0.5j * np.angle(profile @ profile))).real
    starts = np.r_[0, 1 + np.flatnonzero(np.diff(np.sign(real)))]
    energies = np.add.reduceat(real**2, starts)
    signs = np.sign(real[starts][energies > _SMALLEST_LOBE * energies.sum()])
    return int(np.count_nonzero(np.diff(signs)))


def r_mode_shares(operator: Operator, state: Array) -> Array:
    """The shares of the energy in the flow r×∇(r^m Y_mm): with the fluids together, and apart."""
    faces, m = operator.grid.faces, operator.grid.sector.m
    flow = faces.cylinder ** (m - 1) * np.array(
        [-1j * faces.height, faces.height, 1j * faces.cylinder]
    )
    neutrons, protons = operator.face_masses / operator.face_masses.sum(axis=0)
    energy, shares = np.vdot(state, operator.weigh(state)).real, []
    for by_fluid in (np.ones((2, 1)), np.array([protons, -neutrons])):
        pattern = flow[:, None] * by_fluid
        momenta = np.einsum("xyf,dyf->dxf", operator.inertia, pattern)
        overlap = np.vdot(momenta, operator.split(state)[1])
        shares.append(abs(overlap) ** 2 / np.vdot(momenta, pattern).real / energy)
    return np.array(shares)
