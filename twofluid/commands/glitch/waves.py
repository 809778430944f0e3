"""Gravitational waves from A20 = d²/dt² ∫δρ r² P2 dV, by the quadrupole formula."""

import math

import numpy as np

from ...base import units
from ...base.arrays import Array
from .result import Waves

_PADDING = 4  # frequencies per resolved bin, so that no peak falls between two
_FADE = 1.0  # code units, a fifth of the f mode's period


def strain_per_a20(scales: units.Scales, distance_kpc: float) -> float:
    """h_+ = G A20 sin²θ / (c⁴ d), at the equator."""
    return units.G * scales.energy / (units.C**4 * distance_kpc * units.KILOPARSEC)


def radiated_energy(a20_rate: Array, duration: float, scales: units.Scales) -> float:
    """(2/15) (G/c⁵) ∫(dA20/dt)² dt, in code units."""
    squared = np.trapezoid(a20_rate**2, dx=duration / (a20_rate.size - 1))
    return float(2 / 15 * squared / scales.light_speed**5)


def wave_series(a20: Array, duration: float, scales: units.Scales, distance_kpc: float) -> Waves:
    """The waveform and its spectrum.

    dE/dν = (16π²/15) (G/c⁵) ν² |Â20|², and h_c = sqrt(32/15) G ν |Â20| / (c⁴ d).
    """
    intervals = a20.size - 1
    time = np.linspace(0, duration, a20.size)
    # The record ends while the star still rings. A sharp cut would add power at all frequencies.
    fade = np.sin(np.pi / 2 * np.minimum(1, (duration - time) / min(_FADE, duration / 4))) ** 2
    frequency = np.fft.rfftfreq(_PADDING * intervals, duration / intervals)
    amplitude = (
        frequency * abs(np.fft.rfft(a20 * fade, _PADDING * intervals)) * duration / intervals
    )
    spectrum = 16 * math.pi**2 / 15 * amplitude**2 / scales.light_speed**5
    to_strain = strain_per_a20(scales, distance_kpc)
    return Waves(
        time=time,
        time_s=time * scales.time,
        a20=a20,
        strain=a20 * to_strain,
        frequency=frequency / scales.time,
        characteristic_strain=math.sqrt(32 / 15) * amplitude * to_strain,
        energy_spectrum=spectrum * scales.energy * scales.time / units.ERG,
    )
