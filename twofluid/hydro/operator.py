"""The linear system ∂t u = L u, as coefficients at each point and as sparse matrices.

    ∂t m_x = G† (ρ_x dV v_x)                        continuity; m_x is δρ_x dV in a cell
    A δφ = −4π (m_n + m_p)                          Poisson
    ψ_x = (χ dV)⁻¹ m + δφ
    ∂t v = inertia⁻¹ (forces · v − ρ_x G ψ_x)       Euler

The divergence is −G†, so mass and energy are conserved by construction. A state is one flat
array: m_n, m_p on the cells, then v^ϖ, v^φ, v^z of the neutrons and protons on the faces.
It is the amplitude of exp(imφ) in the grid's sector, and is complex for m > 0.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np
from scipy import sparse

from ..base.arrays import Array, Sparse
from ..base.errors import InputError
from . import forces
from .gravity import gravity_for
from .grid import Grid
from .matrices import Product, pointwise

OUTWARD, AROUND, AXIAL = range(3)
NEUTRONS, PROTONS = range(2)


class Operator:
    def __init__(self, grid: Grid, coupling: forces.Coupling) -> None:
        if coupling.rigid_protons and grid.sector.m:
            raise InputError("protons = rigid: they are locked about the axis only, so m must be 0")
        self.grid, self.coupling, self.omega = grid, coupling, grid.star.omega
        self.dtype = complex if grid.sector.m else float
        self.size = 2 * grid.cell_count + 6 * grid.face_count
        eos = grid.star.eos
        indices = eos.surface_indices

        # Near the surface h ∝ (1 − s)² and dV ∝ 1 − s, which gives the powers.
        corrections = [[grid.cell_correction(a + b - 1) for b in indices] for a in indices]
        susceptibility = eos.susceptibility(grid.cells.enthalpy) / grid.star.central_potential
        self.capacity = susceptibility * grid.cells.volume * np.array(corrections)  # χ dV
        self.stiffness = _invert(self.capacity)
        face_corrections = np.array([grid.face_correction(2 * index + 1) for index in indices])
        self.face_masses = eos.densities(grid.faces.enthalpy) * grid.faces.volume * face_corrections

        self.inertia = forces.inertia(self.face_masses, coupling)
        self.forces = forces.local_forces(self.face_masses, self.omega, coupling)
        self.drag = 2 * self.omega * self.face_masses[NEUTRONS] * coupling.friction
        """Friction heats at the rate Σ drag |w − w_z ẑ|²."""
        self._mobility = _invert(self.inertia)
        self.pressure_response = self._mobility * self.face_masses
        """−∂t v_x per unit of ∇ψ_y."""
        self.local_rates = self.accelerations(self.forces)
        """∂t (v^ϖ, v^φ) per unit of (v^ϖ, v^φ). Rigid protons add crust_motion ⊗ crust_torque."""
        self.crust_motion = np.zeros((2, grid.face_count))
        self.crust_torque = np.zeros((4, grid.face_count))
        if coupling.rigid_protons and not grid.sector.odd:  # else the hemispheres' torques cancel
            self._lock_protons()
        self.gravity = gravity_for(grid)

    def accelerations(self, local_forces: Array) -> Array:
        """∂t (v^ϖ, v^φ) under such forces as those of ``forces.py``, with rigid protons held."""
        by_direction = local_forces.reshape(2, 2, -1, self.grid.face_count)
        rates = np.einsum("xyf,dykf->dxkf", self._mobility, by_direction)
        if self.coupling.rigid_protons:
            rates[AROUND, NEUTRONS] = by_direction[AROUND, NEUTRONS] / self.inertia[0, 0]
            rates[AROUND, PROTONS] = 0
        return rates.reshape(local_forces.shape)

    def _lock_protons(self) -> None:
        """Project ∂t v^φ, orthogonally in the energy, onto flows in which v_p^φ = ΔΩ_p ϖ.

        At each point the protons are held still; then all of them spin up under the total torque.
        """
        (neutron_inertia, shared), (_, proton_inertia) = self.inertia
        dragged = -shared / neutron_inertia
        self.crust_motion = np.array([dragged, np.ones_like(dragged)]) * self.grid.lever
        crust_inertia = np.sum((proton_inertia + dragged * shared) * self.grid.lever**2)
        self.crust_torque = np.einsum("xf,xkf->kf", self.crust_motion, self.forces[2:])
        self.crust_torque /= crust_inertia

    def split(self, state: Array) -> tuple[Array, Array]:
        """Views of a state: masses (fluid × cell) and velocities (direction × fluid × face)."""
        cells, faces, more = self.grid.cell_count, self.grid.face_count, state.shape[1:]
        masses, velocities = state[: 2 * cells], state[2 * cells :]
        return masses.reshape(2, cells, *more), velocities.reshape(3, 2, faces, *more)

    def _gradient(self, response: Array) -> Product:
        """From ψ of both fluids to response · Gψ, in the layout of the velocities."""
        blocks = np.einsum("xyf,dkf->dxykf", response, self.grid.full_metric)
        blocks = blocks.reshape(6, -1, self.grid.face_count)
        both = (
            sparse.block_diag([factor] * 2, format="csr") for factor in self.grid.slopes.factors
        )
        return Product(pointwise(blocks), *both)

    @cached_property
    def push(self) -> Product:
        """−∂t v per unit of ψ."""
        return self._gradient(self.pressure_response)

    @cached_property
    def inflow(self) -> Product:
        """−∇·(ρ_x v_x) dV."""
        return self._gradient(np.eye(2)[..., None] * self.face_masses).adjoint()

    @cached_property
    def local_bounds(self) -> tuple[float, float]:
        """The fastest damping, and the fastest turning, that the local forces can cause."""
        inertia = np.einsum("de,xyf->fdxey", np.eye(2), self.inertia).reshape(-1, 4, 4)
        scale = np.linalg.inv(np.linalg.cholesky(inertia))
        rates = scale @ self.forces.transpose(2, 0, 1) @ scale.mT
        damping, turning = (
            float(np.linalg.norm(rates + sign * rates.mT, 2, axis=(1, 2)).max()) / 2
            for sign in (1, -1)
        )
        return damping, turning

    @cached_property
    def energy_diagonal(self) -> Array:
        """Twice the energy of a unit value in each entry of a state, leaving gravity aside."""
        own_inertia = np.tile(np.einsum("xxf->xf", self.inertia).ravel(), 3)
        return np.r_[np.einsum("xxc->xc", self.stiffness).ravel(), own_inertia]

    @cached_property
    def local_matrix(self) -> Array:
        """``local_rates`` as a 6×6 matrix at each face."""
        return np.pad(self.local_rates, [(0, 2), (0, 2), (0, 0)])

    @cached_property
    def crust_vectors(self) -> tuple[Array, Array]:
        """``crust_motion`` and ``crust_torque`` in the layout of a state."""
        motion, torque = np.zeros((2, self.size))
        self.split(motion)[1][AROUND] = self.crust_motion
        self.split(torque)[1][:AXIAL] = self.crust_torque.reshape(2, 2, -1)
        return motion, torque

    def potentials(self, masses: Array) -> Array:
        """ψ_x. Here and below, a further last axis may hold many states."""
        chemical = np.einsum("xyc,yc...->xc...", self.stiffness, masses)
        return chemical + self.gravity.potential(masses.sum(axis=0))

    def masses_for(self, potentials: Array) -> Array:
        """The inverse of ``potentials``, for a stack (fluid × cell × any number).

        Where the star can shift, almost no force holds it. There the masses leave its centre in
        place, and both potentials are met up to one uniform acceleration.
        """
        if not self.grid.sector.shifts:
            return self._masses_for(potentials)
        place, displaced = self.grid.shift_coordinate, self.displacement
        pull = np.tensordot(displaced, potentials, 2)
        masses = self._masses_for(potentials - np.outer(place, pull))
        return masses - displaced[..., None] * (place @ masses.sum(axis=0))

    @cached_property
    def displacement(self) -> Array:
        """The masses of the star when it is shifted to a dipole moment of 1."""
        place = self.grid.shift_coordinate
        masses = self._masses_for(np.array([place, place])[..., None])[..., 0]
        return masses / (place @ masses.sum(axis=0))

    def _masses_for(self, potentials: Array) -> Array:
        if np.iscomplexobj(potentials):
            return self._masses_for(potentials.real) + 1j * self._masses_for(potentials.imag)
        by_neutrons, by_protons = self.capacity.swapaxes(0, 1)[..., None]
        bare = by_neutrons * potentials[NEUTRONS] + by_protons * potentials[PROTONS]
        gravity = self._self_gravity(-4 * np.pi * bare.sum(axis=0))
        return bare - (by_neutrons + by_protons) * gravity

    @cached_property
    def _self_gravity(self) -> Callable[[Array], Array]:
        return self.gravity.solver_with(-4 * np.pi * self.capacity.sum(axis=(0, 1)))

    def rates(self, state: Array) -> Array:
        """L u."""
        masses, velocities = self.split(state)
        flat = _merged(velocities, 3)
        pushed = self.push @ _merged(self.potentials(masses), 2)
        rates = np.concatenate([self.inflow @ flat, self._local @ flat - pushed])
        motion, torque = self.crust_vectors
        return rates + np.multiply.outer(motion, torque @ state)

    def rate_of(self, probe: Array) -> Array:
        """Lᵀ q: the functional that gives d(q·u)/dt."""
        masses, velocities = (part.ravel() for part in self.split(probe))
        push, inflow = self._transposes
        pushed = self.potentials((push @ velocities).reshape(2, -1))
        rate = np.concatenate([-pushed.ravel(), inflow @ masses + self._local.T @ velocities])
        motion, torque = self.crust_vectors
        return rate + torque * (motion @ probe)

    def weigh(self, state: Array) -> Array:
        """The gradient of the energy: E = ½ u* · weigh(u).

        For m > 0 that is the energy of both Re and Im of u exp(imφ), which hold half each.
        """
        masses, velocities = self.split(state)
        momenta = np.einsum("xyf,dyf...->dxf...", self.inertia, velocities)
        return np.concatenate([_merged(self.potentials(masses), 2), _merged(momenta, 3)])

    @cached_property
    def _local(self) -> Sparse:
        return pointwise(self.local_matrix)

    @cached_property
    def _transposes(self) -> tuple[Product, Product]:
        return self.push.transposed(), self.inflow.transposed()


def _merged(values: Array, axes: int) -> Array:
    return values.reshape(-1, *values.shape[axes:])


def _invert(pairs: Array) -> Array:
    (a, b), (c, d) = pairs
    return np.array([[d, -b], [-c, a]]) / (a * d - b * c)
