"""Spin-down with pinned vortices (section 3 of the paper).

The dipole torque acts on the protons, and entrainment passes some of it on:

    Ω̇_n + ε_n (Ω̇_p − Ω̇_n) = 0        Ω̇_p + ε_p (Ω̇_n − Ω̇_p) = −A Ω_p³
"""

import math
from dataclasses import dataclass, field

import numpy as np

from .. import units
from ..arrays import Array
from ..inputs.bulk_options import SpindownOptions
from ..inputs.options import refusal
from ..records import Record, Result, series
from .bodies import Bodies, refuse_entrainment


@dataclass(frozen=True, eq=False, kw_only=True)
class BulkSpin(Record):
    """Each spin over the star's at t = 0, minus 1."""

    time: Array = series("s")
    omega_n: Array = series("1", "time")
    omega_p: Array = series("1", "time")


@dataclass(frozen=True, eq=False, kw_only=True)
class SpindownResult(Result):
    """``tau`` is 1/(AΩ²); ``tau_protons`` is −Ω_p/Ω̇_p, which entrainment changes."""

    tau: float | None
    tau_s: float
    tau_yr: float
    tau_protons_s: float
    tau_protons_yr: float
    lag_time: float | None
    lag_time_s: float | None
    lag_time_yr: float | None
    spin_rate_n_hz_per_s: float
    spin_rate_p_hz_per_s: float
    spins_up: str | None  # "neutrons", "protons", or neither
    entrainment: float
    entrainment_n: float
    entrainment_p: float
    inertia_share: float
    spin_hz: float
    options: SpindownOptions
    spin: BulkSpin = field(repr=False)


def spin_down(options: SpindownOptions, bodies: Bodies) -> SpindownResult:
    entrainment = bodies.entrainment(options)
    of_neutrons = entrainment * bodies.share
    if min(abs(1 - entrainment), abs(1 - of_neutrons)) < 1e-9:
        cause = f"the equations are singular where ε_n + ε_p is 1 or I/I_p = {1 / bodies.share:.6g}"
        raise refuse_entrainment(options, cause)
    tau = 1 / (bodies.braking(options, options.magnetic_field) * bodies.omega**2)
    tau_protons = tau * (1 - entrainment) / (1 - of_neutrons)
    dragged = -of_neutrons / (1 - of_neutrons)  # Ω̇_n / Ω̇_p

    # Ω_p = Ω (1 + 2t/τ_p)^(−1/2), so the lag over Ω_p is (Ω/Ω_p − 1)/(1 − ε_n).
    slowed = options.critical_lag * (1 - of_neutrons)
    lag_time = tau_protons * slowed * (2 + slowed) / 2 if entrainment < 1 else None
    until = (
        bodies.seconds(options.until)
        if options.until
        else 2 * (lag_time or 1e-4 * abs(tau_protons))
    )
    if 2 * until / tau_protons <= -1:
        raise refusal("until", options.until, f"the spin diverges after {-tau_protons / 2:.3g} s")
    time = np.linspace(0, until, 401)
    protons = np.expm1(-np.log1p(2 * time / tau_protons) / 2)

    hertz = bodies.omega / (2 * math.pi)
    rates = {"neutrons": -dragged * hertz / tau_protons, "protons": -hertz / tau_protons}
    unphysical = (
        "with ε_n + ε_p above 1 the kinetic energy is not positive: such matter is unstable"
    )
    return SpindownResult(
        tau=bodies.in_code_units(tau),
        tau_s=tau,
        tau_yr=tau / units.YEAR,
        tau_protons_s=tau_protons,
        tau_protons_yr=tau_protons / units.YEAR,
        lag_time=bodies.in_code_units(lag_time),
        lag_time_s=lag_time,
        lag_time_yr=lag_time and lag_time / units.YEAR,
        spin_rate_n_hz_per_s=rates["neutrons"],
        spin_rate_p_hz_per_s=rates["protons"],
        spins_up=next((fluid for fluid, rate in rates.items() if rate > 0), None),
        entrainment=entrainment,
        entrainment_n=of_neutrons,
        entrainment_p=entrainment - of_neutrons,
        inertia_share=bodies.share,
        spin_hz=hertz,
        options=options,
        spin=BulkSpin(time=time, omega_n=dragged * protons, omega_p=protons),
        warnings=(unphysical,) if entrainment > 1 else (),
    )
