"""Equations of state: all that the rest of the code knows about matter.

Each gives the densities and their response along the line of β-equilibrium, as functions of the
enthalpy h = μ / μ_centre. The first axis is the fluid: neutrons, then protons.
"""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ..base.arrays import Array


class EquationOfState(Protocol):
    def __hash__(self) -> int:
        """Backgrounds are cached by their equation of state."""

    @property
    def surface_indices(self) -> tuple[float, float]:
        """The powers n_x with which the densities vanish at the surface: ρ_x ∝ h^n_x."""

    def densities(self, enthalpy: Array) -> Array:
        """ρ_x, in units of the total density at the centre."""

    def susceptibility(self, enthalpy: Array) -> Array:
        """μ_centre χ_xy, where χ_xy = ∂ρ_x/∂μ_y."""

    def constants(self, central_potential: float) -> dict[str, float]:
        """The coefficients of the energy density, given μ_centre."""


@dataclass(frozen=True)
class Unstratified:
    """Family A: an energy quadratic in the densities, and one composition throughout."""

    proton_fraction: float
    sigma: float

    @property
    def surface_indices(self) -> tuple[float, float]:
        return 1.0, 1.0

    def densities(self, enthalpy: Array) -> Array:
        return np.multiply.outer([1 - self.proton_fraction, self.proton_fraction], enthalpy)

    def susceptibility(self, enthalpy: Array) -> Array:
        x, sigma = self.proton_fraction, self.sigma
        matrix = np.array([[1 + sigma - (1 + 2 * sigma) * x, sigma * x], [sigma * x, x]])
        return np.multiply.outer(matrix / (1 + sigma), np.ones_like(enthalpy))

    def constants(self, central_potential: float) -> dict[str, float]:
        return {"k": central_potential / 2}


@dataclass(frozen=True)
class Stratified:
    """Family C: the sum of two polytropes, k_n ρ_n^γ_n + k_p ρ_p^γ_p."""

    proton_fraction: float
    gamma_n: float
    gamma_p: float

    @property
    def surface_indices(self) -> tuple[float, float]:
        return 1 / (self.gamma_n - 1), 1 / (self.gamma_p - 1)

    def densities(self, enthalpy: Array) -> Array:
        index_n, index_p = self.surface_indices
        x = self.proton_fraction
        return np.array([(1 - x) * enthalpy**index_n, x * enthalpy**index_p])

    def susceptibility(self, enthalpy: Array) -> Array:
        index_n, index_p = self.surface_indices
        neutrons, protons = self.densities(enthalpy) / enthalpy
        zero = np.zeros_like(enthalpy)
        return np.array([[index_n * neutrons, zero], [zero, index_p * protons]])

    def constants(self, central_potential: float) -> dict[str, float]:
        x = self.proton_fraction
        return {
            "k_n": central_potential / (self.gamma_n * (1 - x) ** (self.gamma_n - 1)),
            "k_p": central_potential / (self.gamma_p * x ** (self.gamma_p - 1)),
        }
