"""The waves of the mass and current quadrupoles D_2m and J_2m (Thorne 1980).

Arrays of moments are kind × m × time: the mass moment, then the current one over c, for m = 0, 1
and 2. They are second time derivatives in the observer's frame. Strains are in the units of A20:
multiply by G/(c⁴ d).
"""

import math

import numpy as np

from ..base.arrays import Array

MASS, CURRENT = range(2)
ORDERS = np.arange(3)
A20_PER_MOMENT = math.sqrt(4 * math.pi / 5)

_BOTH_SIGNS = np.array([1, 2, 2])  # of m


def polarisations(moments: Array, angle: float) -> Array:
    """Complex h_+ and h_× (2 × m × time), whose real parts sum over m to the strain.

    The observer is at this angle from the spin, at φ = 0. h_+ stretches along θ̂.
    """
    plus, cross = _patterns(np.array([angle]))
    mass, current = moments
    return np.array([mass * plus - current * cross, mass * cross + current * plus])


def largest_amplitudes(moments: Array, m: int) -> Array:
    """The strain's amplitude from the best angle, for one m's moments (kind × time)."""
    plus, cross = _patterns(np.linspace(0, math.pi, 181))[:, m, :, None]
    mass, current = moments
    # The polarisation's long half axis is the sum of its two circular parts.
    left = abs(plus + 1j * cross) * abs(mass + 1j * current)
    right = abs(plus - 1j * cross) * abs(mass - 1j * current)
    return (left + right).max(axis=0) / 2


def _patterns(angles: Array) -> Array:
    """h_+ and h_× of a unit mass moment: 2 × m × angle."""
    sine, cosine = np.sin(angles), np.cos(angles)
    shapes = [[sine**2, sine * cosine, (1 + cosine**2) / 2], [0 * sine, 1j * sine, 1j * cosine]]
    sizes = _BOTH_SIGNS * np.sqrt(np.array([45 / 64, 15 / 32, 15 / 32]) / math.pi)
    return 16 * math.pi / 15 * sizes[:, None] * np.array(shapes)


def channels(moments: Array) -> Array:
    """Real signals (signal × time) that each radiate as A20 does. The first is A20 itself."""
    scaled = A20_PER_MOMENT * np.sqrt(_BOTH_SIGNS)[:, None] * moments
    return np.vstack([*scaled.real, *scaled.imag[:, 1:]])


def luminosity(rates: Array, light_speed: float) -> Array:
    """From the time derivatives of the channels."""
    return 2 / 15 * np.einsum("st,st->t", rates, rates) / light_speed**5
