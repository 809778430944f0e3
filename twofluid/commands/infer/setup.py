"""From the options to what is sampled: the pulses, the terms, the noise and the priors."""

from dataclasses import dataclass, replace

import numpy as np

from ...inputs.values import Measure
from ...timing.bins import CONTIGUOUS
from ...timing.choice import Form, search
from ...timing.marginal import Marginal
from ...timing.noise import Noise
from ...timing.pilot import Pilot
from ...timing.posterior import Space
from ...timing.priors import Uniform, noise_priors
from ...timing.pulses import Pulses
from ...timing.sampling import Drawn, Report, sample
from ...timing.solution import Solution
from ..fit.selection import Selection, select_pulses
from .options import InferOptions
from .spans import Span
from .stars import Stars

THREE_SIGMA = 9.0  # in χ²


@dataclass(frozen=True)
class Setup:
    options: InferOptions  # as a file holds them
    chosen: Selection
    stars: Stars
    space: Space
    marginal: Marginal
    pilot: Pilot
    misfits: dict[bool, float]  # the least χ² without a step in phase, and with one

    @property
    def has_gap(self) -> bool:
        return _has_gap(self.chosen)

    def sample(
        self, space: Space, count: int, random: np.random.Generator, report: Report = None
    ) -> Drawn:
        return sample(
            lambda points: space.log_likelihoods(self.marginal, points),
            space.dimensions,
            count,
            random,
            report,
        )


def set_up(options: InferOptions) -> Setup:
    # Impossible ranges are refused before the pulses are read, unless those give the spin.
    stars = Stars(options) if options.spin else None
    chosen = select_pulses(options)
    stars = stars or Stars(options.with_values(spin=Measure(chosen.spin_hz, "Hz")))
    start, form = chosen.start, _form(chosen)
    problem, white = start.problem, options.noise == "white"
    space = Space(
        star=stars.priors,
        rise_of=stars,
        epoch_error=options.epoch_error,
        recoveries=[Uniform(*problem.recovery_range, logarithmic=True)] * form.recoveries,
        noise={} if white else noise_priors(problem.bins, torque=bool(start.noise.torque)),
    )
    terms = replace(start.terms, degree=form.degree, spin_down_step=form.spin_down_step)
    size = options.size
    within = _scatter_within_bins(chosen) if white and chosen.pulses.error is None else (0.0, 0)
    marginals = {
        step: Marginal(
            problem.bins,
            replace(terms, phase_step=step),
            recovery_width=_rough_size(chosen),
            variance=_trusted_variance(chosen.pulses) if white else None,
            within=within,
            size_range=(size.low, size.high) if isinstance(size, Span) else size and (size, size),
        )
        for step in (False, True)
    }
    pilot = _pilot(space, start, marginals[False].variance)
    misfits = dict(zip(marginals, pilot.least_misfits([*marginals.values()]), strict=True))
    step = chosen.wanted.phase_step
    if step is None:
        step = _has_gap(chosen) or misfits[False] - misfits[True] > THREE_SIGMA
    return Setup(stars.options, chosen, stars, space, marginals[step], pilot, misfits)


def _form(chosen: Selection) -> Form:
    """Any of the slow terms that is left to auto is chosen as ``fit`` would."""
    wanted = chosen.wanted
    if None in (wanted.degree, wanted.spin_down_step, wanted.recoveries):
        return Form.of(search(chosen.start, wanted)[0].solution.terms)
    return wanted.simplest


def _pilot(space: Space, start: Solution, trusted: float | None) -> Pilot:
    """With the noise that a free-form glitch leaves, but no less than errors that are trusted."""
    if trusted and replace(start, noise=Noise()).regression.variance < trusted:
        return Pilot(space, Noise(), trusted)
    return Pilot(space, start.noise, start.regression.variance)


def _has_gap(chosen: Selection) -> bool:
    """Whether nobody watched at the epoch. An offset is then no sign of a rise."""
    return bool(chosen.start.problem.after[0] > CONTIGUOUS)


def _rough_size(chosen: Selection) -> float:
    step = chosen.start.with_terms(recoveries=(), spin_down_step=False, degree=1)
    return float(np.hypot(step.size, step.regression.solve()[1][-1]))


def _trusted_variance(pulses: Pulses) -> float | None:
    """That of a pulse of median weight."""
    if pulses.error is None:
        return None
    return float(np.median(pulses.error**2 * pulses.weight) / np.median(pulses.weight))


def _scatter_within_bins(chosen: Selection) -> tuple[float, int]:
    """Bins are so narrow that every model leaves the same; this is what the free-form one does."""
    pulses, start, bins = chosen.pulses, chosen.start, chosen.start.problem.bins
    left = pulses.residual - start.terms.columns(pulses.time) @ start.coefficients
    weight = pulses.weight / np.median(pulses.weight)
    left -= np.repeat(np.add.reduceat(weight * left, bins.first) * bins.variance, bins.count)
    return float(weight @ left**2), left.size - bins.time.size
