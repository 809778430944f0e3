"""A glitch's waves against a detector's noise."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from ...base.arrays import Array
from ...base.doubts import Doubt, Kind
from ...files.records import Result
from ...files.safely import PathLike
from ...inputs.detectors import KNOWN
from ...inputs.profiles import Table
from .options import usable_detector
from .result import GlitchResult, Waves

_GWINC_BAND_HZ = (5.0, 1e4)


@dataclass(frozen=True, eq=False, kw_only=True)
class Detection(Result):
    """``snr`` is that of a matched filter, averaged over the sky and the star's orientation."""

    detector: str
    snr: float | None
    snr_optimal: float | None  # overhead, and seen from the equator
    band_low_hz: float
    band_high_hz: float
    energy_in_band: float


def noise_curve(detector: str | Table) -> tuple[str, Array, Array]:
    """A detector's name, and its amplitude spectral density over frequency in Hz."""
    if isinstance(detector, Table):
        return str(detector), np.array(detector.points[0]), np.array(detector.values)
    return _from_gwinc(detector)


@cache
def _from_gwinc(name: str) -> tuple[str, Array, Array]:
    import gwinc

    budget, title = KNOWN[name]
    frequency = np.geomspace(*_GWINC_BAND_HZ, 3000)
    # By its path: gwinc would run a folder of that name in the working folder, if there were one.
    own = str(Path(gwinc.__file__).parent / "ifo" / budget)
    return title, frequency, np.sqrt(gwinc.load_budget(own, freq=frequency).run().psd)


def signal_to_noise(result: GlitchResult, detector: PathLike) -> Detection:
    return detect(result.waves, usable_detector(detector))


def detect(waves: Waves, detector: str | Table) -> Detection:
    """SNR² = ∫ h_c² / (5 ν S_n) d ln ν (Flanagan & Hughes 1998), within the curve's own band."""
    name, known, asd = noise_curve(detector)
    inside = (waves.frequency >= known[0]) & (waves.frequency <= known[-1])
    frequency = waves.frequency[inside]
    noise = np.exp(np.interp(np.log(frequency), np.log(known), np.log(asd)))
    ratio = waves.characteristic_strain[inside] / (frequency * noise)
    snr = float(np.sqrt(np.trapezoid(ratio**2, frequency) / 5)) if frequency.size > 1 else None
    total = waves.energy_spectrum.sum()
    share = float(waves.energy_spectrum[inside].sum() / total) if total else 1.0
    partial = Doubt(
        Kind.DETECTOR_BAND,
        f"the noise curve of {name} covers {known[0]:g} to {known[-1]:g} Hz, which holds "
        f"{share:.0%} of the radiated energy; the signal-to-noise ratio leaves out the rest",
    )
    return Detection(
        detector=name,
        snr=snr,
        # The mean squares of the antenna pattern and of sin²θ are 1/5 and 8/15.
        snr_optimal=snr and snr * (5 * 15 / 8) ** 0.5,
        band_low_hz=float(known[0]),
        band_high_hz=float(known[-1]),
        energy_in_band=share,
        warnings=(partial,) if share < 0.95 else (),
    )
