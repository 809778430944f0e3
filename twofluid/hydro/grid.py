"""The staggered grid r = R(θ) sin(πs/2), its quadrature weights and its gradient.

Scalars sit at the centres of the N cells in s, and velocities on the N − 1 faces between them.
Arrays are flat, ring after ring, with the angle running fastest.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse, special

from ..arrays import Array, Sparse
from ..equilibrium.background import Background
from ..symmetry import angles

# Six cells around a face give its derivative (per unit step) and its value, to sixth order.
DERIVATIVE = np.array([-9, 125, -2250, 2250, -125, 9]) / 1920
INTERPOLATION = np.array([3, -25, 150, 150, -25, 3]) / 256


@dataclass(frozen=True)
class Points:
    """The cell centres or the faces. ``volume`` holds the plain midpoint or trapezoid weights."""

    radius: Array
    cylinder: Array
    height: Array
    volume: Array
    enthalpy: Array


class Grid:
    def __init__(self, star: Background, rings: int, rays: int) -> None:
        self.star, self.rings, self.rays = star, rings, rays
        self.angles = angles(rays)
        self.surface = star.surface(self.angles.cosine)
        self.surface_slope = self.angles.derivative @ self.surface / self.surface  # R′/R
        self.cells = self._points((np.arange(rings) + 0.5) / rings)
        self.faces = self._points(np.arange(1, rings) / rings)
        self.cell_count, self.face_count = rings * rays, (rings - 1) * rays

        phase = np.pi / 2 * np.arange(1, rings)[:, None] / rings
        self._spacing = (self.surface * np.pi / 2 * np.cos(phase) / rings).ravel()
        scales = _angular_filter(np.tan(phase) * 2 * rings / np.pi, self.angles.orders)
        self.turns = (self.angles.legendre_slope * scales[:, None, :]) @ self.angles.to_legendre
        """∂θ in each ring of faces."""
        self.radial_derivative = self._across_rings(DERIVATIVE, np.arange(1, rings))
        self.to_faces = self._across_rings(INTERPOLATION, np.arange(1, rings))
        self.to_surface = self._across_rings(INTERPOLATION, np.array([rings]))
        angular = self._along_rings(self.turns)

        # The direction ϖ̂ and the distance from the axis are taken from the grid's own ∇ϖ².
        # The Coriolis force and the flow of mass then cancel exactly in the angular momentum.
        spherical = self._spherical_metric()
        outward = self._assemble(spherical, angular) @ self.cells.cylinder**2
        along_r, along_theta = outward.reshape(2, -1)
        self.lever = np.hypot(along_r, along_theta) / 2
        frame = np.array([[along_r, along_theta], [along_theta, -along_r]]) / (2 * self.lever)
        self.metric = np.einsum("abf,bcf->acf", frame, spherical)
        """(G_ϖ, G_z) = metric · (∂s, ∂θ) at each face."""
        self.gradient = self._assemble(self.metric, angular)

    def plain_gradient(self) -> Sparse:
        """(G_r, G_θ) without the filter near the centre."""
        unfiltered = self._along_rings(np.broadcast_to(self.angles.derivative, self.turns.shape))
        return self._assemble(self._spherical_metric(), unfiltered)

    def cell_correction(self, power: float) -> Array:
        """Factors for the cells' weights, for an integrand that vanishes as (1 − s)^power."""
        midpoint = [(2.0**-p - 1) * special.zeta(-p) for p in (power, power + 2)]
        return self._correction(self.rings, np.array([1.5, 0.5]), power, midpoint)

    def face_correction(self, power: float) -> Array:
        """The same for the faces."""
        trapezoid = [special.zeta(-p) for p in (power, power + 2)]
        return self._correction(self.rings - 1, np.array([2.0, 1.0]), power, trapezoid)

    def _correction(self, count: int, depths: Array, power: float, errors: list[float]) -> Array:
        """Cancel, in the last two rings, the two leading errors of a sum that ends at the surface.

        By the generalised Euler–Maclaurin formula, a sum of x^p over x = a, a + 1, … exceeds the
        integral by ζ(−p, a). Left alone, that would make the scheme second order.
        """
        factors = np.ones(count)
        factors[-2:] -= np.linalg.solve([depths**power, depths ** (power + 2)], errors)
        return np.repeat(factors, self.rays)

    def _points(self, s: Array) -> Points:
        phase = np.pi / 2 * s[:, None]
        radius = self.surface * np.sin(phase)
        spacing = self.surface * np.pi / 2 * np.cos(phase) / self.rings
        return Points(
            radius=radius.ravel(),
            cylinder=(radius * self.angles.sine).ravel(),
            height=(radius * self.angles.cosine).ravel(),
            volume=(radius**2 * spacing * self.angles.solid_angle).ravel(),
            enthalpy=self.star.enthalpy(radius, self.angles.cosine).ravel(),
        )

    def _across_rings(self, stencil: Array, faces: Array) -> Sparse:
        """A stencil in s. Scalars are even about both ends, so it reflects there."""
        cell = faces[:, None] + np.arange(-3, 3)
        cell = np.minimum(np.maximum(cell, -1 - cell), 2 * self.rings - 1 - cell)
        matrix = np.zeros((faces.size, self.rings))
        np.add.at(matrix, (np.arange(faces.size)[:, None], cell), stencil)
        return sparse.kron(matrix, sparse.eye_array(self.rays), format="csr")

    def _along_rings(self, blocks: Array) -> Sparse:
        starts = np.arange(self.rings)
        return sparse.bsr_array((blocks, starts[:-1], starts)).tocsr() @ self.to_faces

    def _spherical_metric(self) -> Array:
        slope = np.tile(self.surface_slope, self.rings - 1)
        across = 1 / self._spacing
        return np.array([[across, 0 * across], [-slope * across, 1 / self.faces.radius]])

    def _assemble(self, metric: Array, angular: Sparse) -> Sparse:
        rows = [
            sparse.diags_array(across) @ self.radial_derivative
            + sparse.diags_array(along) @ angular
            for across, along in metric
        ]
        return sparse.vstack(rows, format="csr")


def _angular_filter(radius_over_spacing: Array, orders: Array) -> Array:
    """Slow the high Legendre orders in the innermost rings, where they would set the time step.

    A smooth field's order l vanishes as r^l there, so almost nothing is lost.
    """
    scales = np.ones((radius_over_spacing.size, orders.size))
    high = orders[2:]
    scales[:, 2:] = np.minimum(1, 2 * radius_over_spacing / np.sqrt(high * (high + 1)))
    return scales
