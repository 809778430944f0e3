"""Evolve a glitch by the method that was asked for."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from ...base.arrays import Array
from ...base.doubts import Doubt, Kind
from ...base.progress import Progress
from ...evolution.history import History
from ...evolution.refinement import project
from ...evolution.times import Times
from ...hydro.operator import Operator
from ...hydro.probes import Probe
from ...hydro.start import initial_state
from .options import GlitchOptions

_ROUND_OFF = 1e-12  # of A20's natural size, I_p Ω² size


@dataclass(frozen=True)
class Evolved:
    method: str
    history: History
    noise: float  # A20 from a balanced start without friction: all of it is numerical error
    doubts: tuple[Doubt, ...] = ()


def evolve(
    operator: Operator,
    options: GlitchOptions,
    times: Times,
    progress: Progress | None,
    with_waves: bool = True,
) -> Evolved:
    """Without waves, the noise is not measured and the waveform not checked."""
    lag, size, balanced = options.lag_shape, options.size, options.start == "balanced"
    start = size * initial_state(operator, lag, balanced)
    floor = abs(size) * _ROUND_OFF * operator.grid.star.inertia[1] * operator.omega**2
    if options.method != "steps":
        steady = start if balanced or not with_waves else size * initial_state(operator, lag, True)
        found = project(operator, start, steady, times, floor if with_waves else None)
        if not found.changes:
            return Evolved("projection", found.history, found.noise)
        if options.method == "projection":
            return Evolved("projection", found.history, found.noise, (unsettled(found.changes),))
        del found  # the steps need the memory

    from ...evolution.stepping import Evolution  # Numba is slow to import

    history = Evolution(operator, times, progress).run(start)
    noise = abs(size) * _stepped_noise(operator, lag, times.noise) if with_waves else 0.0
    return Evolved("steps", history, max(noise, floor))


def unsettled(changes: dict[str, float]) -> Doubt:
    sizes = ", ".join(f"{name} by {size:.0e}" for name, size in changes.items())
    return Doubt(
        Kind.RESOLUTION,
        f"the highest degree of the projection still changes {sizes}: "
        "use method steps, or a finer grid",
    )


def _stepped_noise(operator: Operator, lag: Callable[[Array], Array], span: float) -> float:
    from ...evolution.stepping import Evolution

    still = Operator(operator.grid, replace(operator.coupling, friction=0.0, friction_prime=0.0))
    start = initial_state(still, lag, True)
    return Evolution(still, Times(span, span, math.inf, span)).run(start).largest(Probe.A20)
