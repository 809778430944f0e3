"""The linear system ∂t u = L u, as coefficients at each point and as sparse matrices.

    ∂t m_x = Gᵀ (ρ_x dV v_x)                        continuity; m_x is δρ_x dV in a cell
    A δφ = −4π (m_n + m_p)                          Poisson
    ψ_x = (χ dV)⁻¹ m + δφ
    ∂t v = inertia⁻¹ (forces · v − ρ_x G ψ_x)       Euler

The divergence is −Gᵀ, so mass and energy are conserved by construction. A state is one flat
array: m_n, m_p on the cells, then v^ϖ, v^φ, v^z of the neutrons and protons on the faces.
"""

from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from ..arrays import Array, Sparse
from . import forces
from .gravity import poisson_matrix
from .grid import Grid

OUTWARD, AROUND, AXIAL = range(3)
NEUTRONS, PROTONS = range(2)


class Operator:
    def __init__(self, grid: Grid, coupling: forces.Coupling) -> None:
        self.grid, self.coupling, self.omega = grid, coupling, grid.star.omega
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
        mobility = _invert(self.inertia)
        self.pressure_response = mobility * self.face_masses
        """−∂t v_x per unit of ∇ψ_y."""
        by_direction = self.forces.reshape(2, 2, 4, -1)
        self.local_rates = np.einsum("xyf,dykf->dxkf", mobility, by_direction).reshape(4, 4, -1)
        """∂t (v^ϖ, v^φ) per unit of (v^ϖ, v^φ). Rigid protons add crust_motion ⊗ crust_torque."""
        self.crust_motion = np.zeros((2, grid.face_count))
        self.crust_torque = np.zeros((4, grid.face_count))
        if coupling.rigid_protons:
            self._lock_protons()
        self.poisson = poisson_matrix(grid)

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
        self.local_rates[2] = self.forces[2] / neutron_inertia
        self.local_rates[3] = 0

    def split(self, state: Array) -> tuple[Array, Array]:
        """Views of a state: masses (fluid × cell) and velocities (direction × fluid × face)."""
        cut = 2 * self.grid.cell_count
        return state[:cut].reshape(2, -1), state[cut:].reshape(3, 2, -1)

    @cached_property
    def gradient(self) -> Sparse:
        """From ψ of both fluids to the layout of the velocities."""
        count = self.grid.face_count
        outward, axial = self.grid.gradient[:count], self.grid.gradient[count:]
        around = sparse.csr_array(outward.shape)
        both = [sparse.block_diag([part, part]) for part in (outward, around, axial)]
        return sparse.vstack(both, format="csr")

    @cached_property
    def inflow(self) -> Sparse:
        """−∇·(ρ_x v_x) dV."""
        weights = sparse.diags_array(np.tile(self.face_masses.ravel(), 3))
        return (self.gradient.T @ weights).tocsr()

    @cached_property
    def push(self) -> Sparse:
        """−∂t v per unit of ψ."""
        each_direction = sparse.block_diag([pointwise(self.pressure_response)] * 3)
        return (each_direction @ self.gradient).tocsr()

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

    @cached_property
    def _poisson_factor(self) -> Sparse:
        return splu(self.poisson.tocsc(), permc_spec="NATURAL", diag_pivot_thresh=0)

    def gravity(self, masses: Array) -> Array:
        """δφ."""
        source = -4 * np.pi * masses.sum(axis=0)
        solve = self._poisson_factor.solve
        return (
            solve(source.real) + 1j * solve(source.imag)
            if np.iscomplexobj(source)
            else solve(source)
        )

    def potentials(self, masses: Array) -> Array:
        """ψ_x."""
        return np.einsum("xyc,yc->xc", self.stiffness, masses) + self.gravity(masses)

    def masses_for(self, potentials: Array) -> Array:
        """The inverse of ``potentials``, for a stack (fluid × cell × any number)."""
        response = self.capacity.sum(axis=0)
        helmholtz = self.poisson - 4 * np.pi * sparse.diags_array(response.sum(axis=0))
        source = -4 * np.pi * np.einsum("xc,xck->ck", response, potentials)
        gravity = splu(helmholtz.tocsc(), permc_spec="NATURAL").solve(source)
        return np.einsum("xyc,yck->xck", self.capacity, potentials - gravity)

    def rates(self, state: Array) -> Array:
        """L u."""
        masses, velocities = self.split(state)
        local = np.einsum("jkf,kf->jf", self.local_matrix, velocities.reshape(6, -1))
        pushed = self.push @ self.potentials(masses).ravel()
        rates = np.concatenate([self.inflow @ velocities.ravel(), local.ravel() - pushed])
        motion, torque = self.crust_vectors
        return rates + motion * (torque @ state)

    def rate_of(self, probe: Array) -> Array:
        """Lᵀ q: the functional that gives d(q·u)/dt."""
        masses, velocities = self.split(probe)
        pushed = self.potentials((self.push.T @ velocities.ravel()).reshape(2, -1))
        local = np.einsum("kjf,kf->jf", self.local_matrix, velocities.reshape(6, -1))
        rate = np.concatenate([-pushed.ravel(), self.inflow.T @ masses.ravel() + local.ravel()])
        motion, torque = self.crust_vectors
        return rate + torque * (motion @ probe)

    def weigh(self, state: Array) -> Array:
        """The gradient of the energy: E = ½ u · weigh(u)."""
        masses, velocities = self.split(state)
        momenta = np.einsum("xyf,dyf->dxf", self.inertia, velocities)
        return np.concatenate([self.potentials(masses).ravel(), momenta.ravel()])


def pointwise(blocks: Array) -> Sparse:
    """A small matrix at each point (row × column × point) as one sparse matrix."""
    rows, columns, points = blocks.shape
    row, column, point = np.nonzero(blocks)
    places = (row * points + point, column * points + point)
    return sparse.csr_array((blocks[row, column, point], places), (rows * points, columns * points))


def _invert(pairs: Array) -> Array:
    (a, b), (c, d) = pairs
    return np.array([[d, -b], [-c, a]]) / (a * d - b * c)
