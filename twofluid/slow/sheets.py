"""Superfluids cut into sheets of vortices, each of which turns as a whole.

Vortices lie on the surfaces of constant q = g(r) sin²θ, with g = e^(−2ν) r² (1 − ω/Ω): cylinders,
in flat space. Sheet k changes its spin by a_k, and all other matter by b. With f the superfluid
fraction, D and ω as in ``equilibrium.sphere``, and ∫_k over a sheet in dr dΩ:

    J_k = ∫_k f D sin²θ [a_k − δω + ε_n (b − a_k)]
    dJ_k/dt = −(a_k − b) Ω ∫_k f B (ρ + P) e^(ν+λ) r³ sinθ |∇q|

The total is conserved, which fixes b. That leaves the lags x_k = a_k − b.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ..base.arrays import Array
from ..base.errors import ComputationError
from ..equilibrium.sphere import Shells, Sphere
from ..equilibrium.tov import CURVATURE

Span = tuple[float, float]  # an inner and an outer radius

# Gauss's rule in √(r − r_k), since a sheet's height grows so from the place r_k of its inner face.
_ROOTS, _ROOT_WEIGHTS = np.polynomial.legendre.leggauss(4)
_PLACES, _WEIGHTS = ((_ROOTS + 1) / 2) ** 2, _ROOT_WEIGHTS * (_ROOTS + 1) / 2
# What that rule misses of ∫ |x − place| dx, over the place's weight.
_KINKS = (_PLACES**2 - _PLACES + 0.5 - abs(_PLACES[:, None] - _PLACES) @ _WEIGHTS) / _WEIGHTS


@dataclass(frozen=True, eq=False)
class Inertia:
    """With the lags x, the angular momentum is ``total`` b + ``coupled`` · x."""

    fraction: Array  # f, for which it holds
    total: float
    coupled: Array
    of_lags: Array  # the matrix that gives the change of each J_k, while the total stays


class Sheets:
    """The geometry. Profiles are passed in as their values at the radii ``shells.radius``."""

    def __init__(
        self, star: Sphere, superfluids: Sequence[Span], edges: Sequence[float], count: int
    ) -> None:
        """Each layer, between any two of the superfluids' or other ``edges``, gets ``count``."""
        faces = _faces(np.unique([0, *np.ravel(superfluids), *edges, star.radius]), count)
        self._star, self.faces, widths = star, faces, np.diff(faces)
        self.shells = shells = star.at((faces[:-1, None] + np.outer(widths, _PLACES)).ravel())
        self._moments = np.outer(widths, _WEIGHTS).ravel() * shells.moment
        self._kinks = np.outer(widths, _KINKS).ravel()
        labels = star.at(faces).vortex_label
        if np.diff(labels).min() < -1e-9 * labels[-1]:
            raise ComputationError("this star is so compact that its vortices close on themselves")

        counts = [int(np.searchsorted(faces, outer)) for _, outer in superfluids]
        self.fluid = np.repeat(np.arange(len(counts)), counts)  # of each sheet
        place = np.concatenate([np.arange(n) for n in counts])
        self.inner, self.outer = faces[place], faces[place + 1]  # where each meets the equator
        self.holds = np.array([(shells.radius > a) & (shells.radius < b) for a, b in superfluids])

        # Radius × sheet: ∫ D sin²θ dr dΩ, and what multiplies f B Ω in the torque.
        self._volumes = np.zeros((shells.radius.size, place.size))
        self._torques = np.zeros_like(self._volumes)
        for fluid, (rows, n) in enumerate(zip(self.holds, counts, strict=True)):
            block = rows, slice(sum(counts[:fluid]), sum(counts[: fluid + 1]))
            self._volumes[block], self._torques[block] = self._over_angles(rows, labels[: n + 1])

    def _over_angles(self, rows: Array, labels: Array) -> tuple[Array, Array]:
        """Gauss's rule of two points in cos θ, between the faces with these values of q."""
        g, steepness = self.shells.vortex_label[rows, None], _steepness(self.shells)[rows, None]
        cosine = np.sqrt(np.maximum(1 - labels / g, 0))
        half, middle = (cosine[:, :-1] - cosine[:, 1:]) / 2, (cosine[:, :-1] + cosine[:, 1:]) / 2
        volume, torque = np.zeros_like(half), np.zeros_like(half)
        for side in (-1, 1):
            sine2 = 1 - (middle + side / math.sqrt(3) * half) ** 2
            volume += sine2
            torque += sine2 * np.sqrt(1 + (steepness**2 - 1) * sine2)
        weight = 4 * math.pi * self._moments[rows, None] * half
        return weight * volume, weight * torque * (2 * self.shells.undragged[rows, None])

    def over_sheets(self, values: Array) -> Array:
        """∫_k values D sin²θ."""
        return values @ self._volumes

    def torques(self, fraction: Array, friction: Array) -> Array:
        """−dJ_k/dt, for each unit of Ω x_k."""
        return (fraction * friction) @ self._torques

    def inertia(self, fraction: Array) -> Inertia:
        """Without entrainment, which takes ``over_sheets(f ε_n)`` off the diagonal."""
        # Columns: the moment in each shell that turns with each lag, and with b.
        turning = np.c_[fraction[:, None] * self._volumes, 8 * math.pi / 3 * self._moments]
        own = turning.sum(axis=0)
        matrix = np.diag(own)
        matrix[-1, :] = matrix[:, -1] = own
        if self._star.relativistic:
            matrix -= self._dragged(turning)
        total, coupled = matrix[-1, -1], matrix[-1, :-1]
        of_lags = matrix[:-1, :-1] - np.outer(coupled, coupled / total)
        return Inertia(fraction, total, coupled, of_lags)

    def _dragged(self, turning: Array) -> Array:
        """What δω(r) = 16π ∫ u(r<) v(r>) D s dr′ takes from the matrix of inertia."""
        shells = self.shells
        inner = shells.undragged[:, None] * turning
        outer = (shells.outer_solution / shells.radius**3)[:, None] * turning
        # The kernel has a kink, −|r − r′| e^(ν+λ) / 2r⁴, which Gauss's rule would round off.
        kink = self._kinks * np.exp(shells.nu + shells.lam) / (2 * shells.radius)
        surplus = 1 + kink / (shells.undragged * shells.outer_solution)
        one_way = outer.T @ (np.cumsum(inner, axis=0) - inner * (surplus / 2)[:, None])
        return 6 * (one_way + one_way.T)

    def means(self, radii: Array, values: Array) -> Array:
        """In each sheet, of a function of its radius on the equator that is straight between these.

        The weight is r³, as in a disc.
        """
        faces = self.faces
        cuts = np.union1d(faces, radii[(radii > 0) & (radii < faces[-1])])
        places = cuts[:-1, None] + np.outer(np.diff(cuts), (_ROOTS + 1) / 2)
        weights = np.outer(np.diff(cuts), _ROOT_WEIGHTS) * places**3
        sums = np.stack([weights * np.interp(places, radii, values), weights]).sum(axis=2)
        total, weight = np.add.reduceat(sums, np.searchsorted(cuts, faces[:-1]), axis=1)
        return (total / weight)[np.searchsorted(faces, self.inner)]

    def missed(self, profile: Callable[[Array], Array], densities: Array) -> float:
        """By what share ``shells`` misjudge ∫ profile(ρ) D dr, at worst, in any superfluid.

        A profile may change between them, at the ``densities``.
        """
        star, faces = self._star, self.faces
        cuts = np.unique(np.concatenate([faces, star.shells.radius, star.radius_at(densities)]))
        fine = star.at((cuts[1:] + cuts[:-1]) / 2)
        parts = np.diff(cuts) * fine.moment * profile(fine.density)
        true = np.add.reduceat(parts, np.searchsorted(cuts, faces[:-1]))
        found = (self._moments * profile(self.shells.density)).reshape(true.size, -1).sum(axis=1)
        return max(
            float(abs(np.cumsum((found - true)[own])).max() / (abs(true[own]).sum() or 1))
            for own in self.holds[:, :: _PLACES.size]
        )


def _faces(edges: Array, count: int) -> Array:
    """Crowded toward each layer's outer edge, where the sheets' heights change fastest."""
    shares = np.sin(np.arange(count) * math.pi / (2 * count))
    return np.r_[(edges[:-1, None] + np.outer(np.diff(edges), shares)).ravel(), edges[-1]]


def _steepness(shells: Shells) -> Array:
    """s = e^(−λ) r g′/2g, with which |∇q| = (2g/r) sinθ √(s² sin²θ + cos²θ)."""
    square, stretch = shells.radius**2, np.exp(2 * shells.lam)
    pull = (stretch - 1) / 2 + 4 * math.pi * CURVATURE * shells.pressure * square * stretch  # r ν′
    return (1 - pull + square * shells.undragged_slope / shells.undragged) / np.sqrt(stretch)
