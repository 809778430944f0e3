"""Gravitational waves from A20 = d²/dt² ∫δρ r² P2 dV, and from a patch's other quadrupoles."""

import math
from dataclasses import replace

import numpy as np

from ...base import units
from ...base.arrays import Array
from ...hydro.probes import Probe
from ...radiation import quadrupole
from .evolve import Evolved
from .options import GlitchOptions
from .result import Waves

_PADDING = 4  # frequencies per resolved bin, so that no peak falls between two
_FADE = 1.0  # code units, a fifth of the f mode's period


def radiated_energy(evolved: Evolved, duration: float, scales: units.Scales) -> float:
    """(2/15) (G/c⁵) ∫(dA20/dt)² dt, and the like for a patch's other moments, in code units."""
    rates = evolved.history.waveform(Probe.A20_RATE)[None]
    if evolved.moments:
        rates = np.vstack([rates, quadrupole.channels(evolved.moments.third)[1:]])
    power = quadrupole.luminosity(rates, scales.light_speed)
    return float(np.trapezoid(power, dx=duration / (power.size - 1)))


def wave_series(
    evolved: Evolved, duration: float, scales: units.Scales, options: GlitchOptions
) -> tuple[Waves, float]:
    """The waveform and its spectrum; and the peak of the loudest moment, in the units of A20.

    dE/dν = (16π²/15) (G/c⁵) ν² |Â20|², and h_c = sqrt(32/15) G ν |Â20| / (c⁴ d).
    """
    a20, moments = evolved.history.waveform(Probe.A20), evolved.moments
    signals = [a20, *(quadrupole.channels(moments.second)[1:] if moments else ())]
    intervals = a20.size - 1
    time = np.linspace(0, duration, a20.size)
    frequency = np.fft.rfftfreq(_PADDING * intervals, duration / intervals)
    squared = sum(_squared_transform(signal, time) for signal in signals) * frequency**2
    to_strain = scales.strain_per_a20(options.distance)
    to_spectrum = 16 * math.pi**2 / 15 / scales.light_speed**5 * scales.energy * scales.time
    waves = Waves(
        time=time,
        time_s=time * scales.time,
        a20=a20,
        strain=a20 * to_strain,
        frequency=frequency / scales.time,
        characteristic_strain=np.sqrt(squared) * (math.sqrt(32 / 15) * to_strain),
        energy_spectrum=squared * (to_spectrum / units.ERG),
    )
    if moments or options.viewing_angle != 90:
        second = moments.second.copy() if moments else np.zeros((2, 3, a20.size))
        second[quadrupole.MASS, 0] = a20 / quadrupole.A20_PER_MOMENT
        parts = quadrupole.polarisations(second, math.radians(options.viewing_angle))
        h_plus, h_cross = parts.real.sum(axis=1) * to_strain
        waves = replace(waves, h_plus=h_plus, h_cross=h_cross)
    if moments:
        mass, current = (np.ascontiguousarray(kind.T) for kind in moments.values)
        orders = quadrupole.ORDERS.copy()
        waves = replace(waves, m=orders, mass_quadrupole=mass, current_quadrupole=current)
    return waves, max(float(abs(signal).max()) for signal in signals)


def peak_strain(waves: Waves) -> float:
    """From the viewing angle."""
    if waves.h_plus is None or waves.h_cross is None:
        return float(abs(waves.strain).max())
    return float(np.hypot(waves.h_plus, waves.h_cross).max())


def transform(signal: Array, time: Array) -> Array:
    """At the waves' frequencies. ``time`` is in code units, and so is the result."""
    # The record ends while the star still rings. A sharp cut would add power at all frequencies.
    fading = min(_FADE, time[-1] / 4)
    end = slice(np.searchsorted(time, time[-1] - fading), None)
    faded = signal * time[1]
    faded[end] *= np.sin(np.pi / 2 * (time[-1] - time[end]) / fading) ** 2
    return np.fft.rfft(faded, _PADDING * (signal.size - 1))


def _squared_transform(signal: Array, time: Array) -> Array:
    parts = transform(signal, time)
    return parts.real**2 + parts.imag**2
