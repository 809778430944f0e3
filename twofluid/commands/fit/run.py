"""Confront timing data: the glitch's size and rise time, and the friction that they call for."""

import numpy as np

from ...base.doubts import Doubt, Kind
from ...base.progress import Progress
from ...slow.two_bodies import STRONGEST_FRICTION
from ...timing.least_squares import BLOCKS, TimingFit, fit_glitch
from ...timing.pulses import Pulses
from ..common.setup import Setup
from ..glitch.run import decay_time
from .options import FitOptions
from .result import Binned, FitResult
from .selection import select_pulses

_BINS = 600


def run(options: FitOptions, progress: Progress | None = None) -> FitResult:
    pulses = select_pulses(options)
    setup = Setup(options.glitch(1e-4))
    fit = fit_glitch(pulses, options.epoch_error, options.confidence)
    doubts = []
    detected = abs(fit.size) > 3 * fit.size_error
    if not detected:
        doubts.append(
            Doubt(Kind.FIT, "the size is within three errors of zero: these pulses show no glitch")
        )
    elif fit.size < 0:
        doubts.append(
            Doubt(
                Kind.DATA,
                "the size is negative: an anti-glitch, or early pulses have positive residuals",
            )
        )
    if detected and fit.tau_upper is None:
        doubts.append(
            Doubt(
                Kind.UNFINISHED,
                "the pulses end before the rise does, so they set no limit on its time",
            )
        )
    tau = fit.tau if detected and fit.tau_error is not None else None
    upper = fit.tau_upper if detected else None
    span = float(np.ptp(pulses.time))
    epoch = (
        f"the epoch is known to {options.epoch_error:g} s"
        if options.epoch_error
        else "the epoch is exact (set epoch_error if it is not)"
    )
    return FitResult(
        size=fit.size,
        size_error=float(fit.size_error),
        tau_s=tau,
        tau_error_s=tau and fit.tau_error,
        tau_best_s=fit.tau,
        tau_upper_s=upper,
        friction=tau and _friction(options, tau, doubts),
        friction_lower=upper and _friction(options, upper, doubts),
        epoch=options.epoch + fit.shift / pulses.seconds_per_time_unit,
        epoch_shift_s=fit.shift,
        pulses=pulses.time.size,
        span_s=span,
        rms_s=fit.rms,
        noise_factor=fit.noise_factor,
        assumptions=(
            f"{epoch}; epoch and rise time are correlated: a later epoch mimics a slower rise",
            "the noise need not be white, but is correlated over less than "
            f"{span / BLOCKS:.3g} s; the errors are {fit.noise_factor:.2f} times those of "
            "white noise",
            "pulses are weighted by their errors"
            if np.ptp(pulses.weight)
            else "all pulses are equally precise",
            "the spin rises as one exponential, with no overshoot and no recovery",
        ),
        options=options.with_values(entrainment=setup.stored_options().entrainment),
        binned=_bin(pulses, fit),
        warnings=tuple(dict.fromkeys(doubts)),
    )


def _friction(options: FitOptions, tau_s: float, doubts: list[Doubt]) -> float | None:
    """The uniform B whose hydrodynamic tau is this. B tau is nearly constant, so few runs do."""

    friction = 1e-6
    for _ in range(8):
        found, its_doubts = decay_time(options.glitch(friction))
        if found is None:
            break
        wanted = friction * found / tau_s
        if wanted > STRONGEST_FRICTION:
            break
        if abs(wanted / friction - 1) < 1e-3 or max(wanted, friction) < 1e-4:
            doubts.extend(its_doubts)
            return wanted
        friction = wanted
    doubts.append(
        Doubt(
            Kind.UNPHYSICAL,
            f"no friction up to {STRONGEST_FRICTION} gives a rise of {tau_s:.3g} s in this star",
        )
    )
    return None


def _bin(pulses: Pulses, fit: TimingFit) -> Binned:
    edges = np.linspace(pulses.time[0], pulses.time[-1], min(_BINS, pulses.time.size // 4) + 1)
    place = np.searchsorted(edges[1:-1], pulses.time)
    weight = np.bincount(place, pulses.weight)
    filled = weight > 0
    time, residual = (
        np.bincount(place, pulses.weight * values)[filled] / weight[filled]
        for values in (pulses.time, pulses.residual - fit.offset - fit.slope * pulses.time)
    )
    return Binned(
        time=time,
        residual=residual,
        error=fit.rms * fit.noise_factor * np.sqrt(pulses.weight.mean() / weight[filled]),
    )
