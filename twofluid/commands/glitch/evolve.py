"""Evolve a glitch by the method that was asked for."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ...base.arrays import Array
from ...base.doubts import Doubt, Kind
from ...base.progress import Progress
from ...evolution.history import History
from ...evolution.refinement import project
from ...evolution.times import Times
from ...hydro.operator import Operator
from ...hydro.probes import Probe
from ...hydro.start import initial_state
from .lasting import lasting_lines
from .moments import Moments, Sectors
from .result import Lasting
from .setup import GlitchSetup

_ROUND_OFF = 1e-12  # of A20's natural size, I_p Ω² size
# A projection's round-off is this share of that, or this Ω over the star's.
_USUAL_ROUND_OFF, _SLOWEST_SEPARATED = 2e-3, 1e-7


@dataclass(frozen=True)
class Evolved:
    method: str
    history: History
    noise: float  # the A20 that numerical error alone gives
    floor: float  # a strain that does not clear this is not trusted, whatever the noise
    doubts: tuple[Doubt, ...] = ()
    moments: Moments | None = None
    lasting: tuple[Lasting, ...] = ()


def evolve(
    setup: GlitchSetup,
    operator: Operator,
    times: Times,
    progress: Progress | None,
    with_waves: bool = True,
) -> Evolved:
    """Without waves, the noise is not measured and the waveform not checked."""
    options = setup.options
    lag, size, balanced = options.lag_shape, options.size, options.start == "balanced"
    start = size * initial_state(operator, lag, balanced)
    floor = abs(size) * _ROUND_OFF * setup.star.inertia[1] * operator.omega**2
    sectors = Sectors(setup, operator) if setup.patch and with_waves else None
    floor = max(floor, sectors.noise) if sectors else floor
    lasting: tuple[Lasting, ...] = ()
    doubts: tuple[Doubt, ...] = ()
    if options.method != "steps" or sectors:  # only a projection tells the lasting part apart
        # If nothing acts on a balanced start, its waves are left in, as the grid's noise.
        idle = balanced and not (operator.coupling.friction_prime or np.any(operator.drag))
        quiet = floor if with_waves and not idle else None
        summed, changes = project(operator, start, balanced and not idle, times, quiet)
        responses = {}
        if sectors:
            responses = sectors.project(summed, times.duration)
            lasting = lasting_lines(setup, sectors.lasting(responses), times.duration)
            if worst := max(response.change for response in responses.values()):
                changes = changes | {"the patch's waves": worst}
        if options.method == "projection" or (options.method == "auto" and not changes):
            doubts = (_unsettled(changes, "use method steps, or a finer grid"),) if changes else ()
            count = summed.wave_count
            moments = sectors and sectors.summed(responses, times.duration, count)
            noise = floor * max(_USUAL_ROUND_OFF, _SLOWEST_SEPARATED / operator.omega)
            noise = float(abs(summed.waveform(Probe.A20)).max()) if idle else noise
            return Evolved("projection", summed, noise, floor, doubts, moments, lasting)
        if lasting and changes:
            doubts = (_unsettled(changes, "lasting, which comes from it, may err as much"),)
        del summed, responses  # the steps need the memory

    from ...evolution.stepping import Evolution  # Numba is slow to import

    history = Evolution(operator, times, progress).run(start)
    noise = abs(size) * _stepped_noise(operator, lag, times.noise) if with_waves else 0.0
    moments = sectors and sectors.stepped(start, times.duration, history.wave_count, progress)
    return Evolved("steps", history, max(noise, floor), floor, doubts, moments, lasting)


def _unsettled(changes: dict[str, float], advice: str) -> Doubt:
    sizes = ", ".join(f"{name} by {size:.0e}" for name, size in changes.items())
    text = f"the highest degree of the projection still changes {sizes}: {advice}"
    return Doubt(Kind.RESOLUTION, text)


def _stepped_noise(operator: Operator, lag: Callable[[Array], Array], span: float) -> float:
    from ...evolution.stepping import Evolution

    still = Operator(operator.grid, replace(operator.coupling, friction=0.0, friction_prime=0.0))
    start = initial_state(still, lag, True)
    return Evolution(still, Times(span, span, math.inf, span)).run(start).largest(Probe.A20)
