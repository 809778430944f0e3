"""The bulk glitch: its exact rise, its energies, and its course under torque and repinning.

With the mean spin V = (I_n Ω_n + I_p Ω_p)/I and the lag W = Ω_n − Ω_p:

    V̇ = −A (I_p/I) Ω_p³        (1 − ε̄) Ẇ = A Ω_p³ − 2B |Ω_n − ε_n W| (I/I_p) W
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from .. import units
from ..arrays import Array
from ..errors import ComputationError
from ..inputs.bulk_options import BulkOptions
from ..inputs.options import refusal
from ..inputs.profiles import Function, Table, evaluate
from ..records import Result
from .bodies import Bodies, refuse_entrainment
from .rise import STRONGEST_FRICTION, exact_lag, friction_for, spin_up_time
from .spindown import BulkSpin


@dataclass(frozen=True, eq=False, kw_only=True)
class BulkResult(Result):
    """``tau`` is for the strongest friction, and the energies for a glitch that runs to its end."""

    tau: float | None
    tau_s: float | None
    initial_lag: float  # over Ω
    delta_omega_n: float
    dissipated_energy_erg: float
    starquake_energy_erg: float
    two_fluid_energy_erg: float
    friction_lower: float | None
    entrainment: float
    effective_mass: float
    inertia_share: float
    spin_hz: float
    options: BulkOptions
    spin: BulkSpin = field(repr=False)


def bulk_glitch(options: BulkOptions, bodies: Bodies) -> BulkResult:
    entrainment, share, omega = bodies.entrainment(options), bodies.share, bodies.omega
    if entrainment > 1 - 1e-12:
        cause = f"must be above I_p/I = {share:.4g}, where ε_n + ε_p reaches 1 and is singular"
        raise refuse_entrainment(options, cause)
    lag = options.size / (1 - share)
    if share * (1 - entrainment) * lag <= -1:
        raise refusal("size", options.size, "so large an anti-glitch reverses the vorticity")

    def tau_for(friction: float) -> float:
        return spin_up_time(friction, entrainment, share, omega)

    braking = bodies.braking(options, options.magnetic_field or 0.0) * omega**2
    before = _building_time(lag, braking, entrainment, share) if braking and lag > 0 else 0.0
    time = _times_after(options, bodies, tau_for, before)
    tau = tau_for(float(evaluate(options.friction, time).max()))
    if braking or options.repinning or not isinstance(options.friction, float):
        time, mean, lags = _integrate(options, bodies, time, lag, braking, before)
    else:
        mean, lags = np.zeros_like(time), exact_lag(time, lag, tau, entrainment, share, 1.0)

    if isinstance(options.friction, Function):
        table = Table.of(("time",), time[time >= 0], options.friction(time[time >= 0]))
        options = replace(options, friction=table)
    rotation_erg = bodies.inertia * omega**2 / 2 / units.ERG
    rise = bodies.seconds(options.rise_time) if options.rise_time else None
    needed = rise and friction_for(rise, entrainment, share, omega)
    too_fast = (
        f"no drag on the vortices gives B above {STRONGEST_FRICTION}: this rise is too fast for it"
    )
    finite_tau = tau if math.isfinite(tau) else None
    return BulkResult(
        tau=bodies.in_code_units(finite_tau),
        tau_s=finite_tau,
        initial_lag=lag,
        delta_omega_n=-share * lag,
        dissipated_energy_erg=rotation_erg * (1 - entrainment) * share * (1 - share) * lag**2,
        starquake_energy_erg=rotation_erg * abs(options.size),
        two_fluid_energy_erg=rotation_erg * share * options.size**2,
        friction_lower=needed,
        warnings=(too_fast,) if (needed or 0) > STRONGEST_FRICTION else (),
        entrainment=entrainment,
        effective_mass=1 - entrainment * (1 - share),
        inertia_share=share,
        spin_hz=omega / (2 * math.pi),
        options=options,
        spin=BulkSpin(time=time, omega_n=mean + share * lags, omega_p=mean - (1 - share) * lags),
    )


def _building_time(lag: float, braking: float, entrainment: float, share: float) -> float:
    """How long the torque took to build the lag from nothing, as Ω_p⁻² grew at a steady rate."""
    undragged = 1 - entrainment * share
    now = 1 - (1 - share) * lag
    then = now + undragged * lag
    return (1 - entrainment) * lag * (now + then) / (2 * braking * (now * then) ** 2)


def _times_after(
    options: BulkOptions, bodies: Bodies, tau_for: Callable[[float], float], before: float
) -> Array:
    """Times from the glitch on, spaced both evenly and logarithmically."""
    friction = options.friction
    corners = np.array(friction.points[0] if isinstance(friction, Table) else [0.0])
    tau = tau_for(float(evaluate(friction, corners).max()))
    if options.until:
        until = bodies.seconds(options.until)
    elif isinstance(friction, Table):
        until = corners[-1]
    else:
        until = max(before, 10 * tau if math.isfinite(tau) else 0.0)
        if options.repinning and before:  # go on until the lag builds again
            repinning = bodies.seconds(options.repinning)
            until += repinning * math.log1p(repinning / tau)
        if not until:
            raise refusal("friction", friction, "with no friction at first, give until")
    if isinstance(friction, Table) and not corners[0] <= 0 < until <= corners[-1]:
        cause = (
            f"the table runs from {corners[0]:g} to {corners[-1]:g} s, and must cover 0 to until"
        )
        raise refusal("friction", friction, cause)
    first = min(tau, until, bodies.seconds(options.repinning) if options.repinning else until) / 100
    time = np.r_[np.linspace(0, until, 401), np.geomspace(first, until, 600)[:-1], corners]
    time = np.unique(time[(time >= 0) & (time <= until)])
    return time[np.r_[True, np.diff(time) > 1e-12 * time[1:]]]


def _integrate(
    options: BulkOptions, bodies: Bodies, time: Array, lag: float, braking: float, before: float
) -> tuple[Array, Array, Array]:
    """The times, V/Ω − 1 and W/Ω. Before the glitch the vortices are pinned."""
    from scipy.integrate import odeint

    entrainment, share = bodies.entrainment(options), bodies.share
    repinning = bodies.seconds(options.repinning) if options.repinning else math.inf

    def rates(state: Array, now: float, unpinned: bool) -> list[float]:
        mean, lag = state
        torque = braking * (1 + mean - (1 - share) * lag) ** 3
        drag = 0.0
        if unpinned:
            friction = float(evaluate(options.friction, np.array(now))) * math.exp(-now / repinning)
            vorticity = 2 * bodies.omega * abs(1 + mean + share * (1 - entrainment) * lag)
            drag = friction * vorticity * lag / share
        return [-share * torque, (torque - drag) / (1 - entrainment)]

    def solve(times: Array, unpinned: bool) -> Array:
        # Stopping at every time keeps the solver from stepping over a corner of the table.
        states, report = odeint(
            rates,
            [0.0, lag],
            times,
            args=(unpinned,),
            tcrit=times if unpinned else None,
            rtol=1e-11,
            atol=1e-13 * abs(lag),
            mxstep=20_000,
            full_output=True,
        )
        if "successful" not in report["message"] or not np.isfinite(states).all():
            raise ComputationError(
                f"the bulk equations could not be integrated: {report['message']}"
            )
        return states

    states = solve(time, True)
    if before:
        earlier = -np.r_[0, np.geomspace(min(time[1], before / 100), before, 300)]
        time, states = np.r_[earlier[:0:-1], time], np.r_[solve(earlier, False)[:0:-1], states]
    return time, states[:, 0], states[:, 1]
