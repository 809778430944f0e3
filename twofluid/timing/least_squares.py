"""Least squares for a glitch in timing residuals, with errors that allow for correlated noise.

    residual = offset + slope · t − size · [Δ − τ (1 − e^(−Δ/τ))]    for Δ = t − shift > 0

The offset, slope and size are linear. τ, and the epoch's shift, are profiled.
"""

from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from ..base.arrays import Array
from .pulses import Pulses

BLOCKS = 32
_RESOLVED = special.ndtr(3.0)  # a rise counts as seen at three standard deviations


def phase_gained(time: Array, tau: float) -> Array:
    """The seconds by which a glitch of unit size has advanced the pulses."""
    after = np.maximum(time, 0)
    return after + tau * np.expm1(-after / tau) if tau else after


@dataclass(frozen=True)
class TimingFit:
    size: float
    size_error: float
    tau: float  # the best fit, even if it is not resolved
    tau_error: float | None  # None unless it is
    tau_upper: float | None
    shift: float
    offset: float
    slope: float
    rms: float
    noise_factor: float  # the errors over those of white noise


class _Problem:
    def __init__(self, pulses: Pulses, epoch_error: float) -> None:
        self.time, self.root = pulses.time, np.sqrt(pulses.weight)
        self.line = np.linalg.qr(np.c_[self.root, self.root * self.time])[0]
        self.data = self.without_line(pulses.residual)
        self.epoch_error = epoch_error
        self.variance = 0.0
        self.blocks = min(BLOCKS, self.time.size)
        self.freedom = self.blocks - 4

    def without_line(self, values: Array) -> Array:
        weighted = self.root * values
        return weighted - self.line @ (weighted @ self.line)

    def solve(self, tau: float, shift: float) -> tuple[float, Array]:
        """The size, and what is left of the data."""
        shape = -self.without_line(phase_gained(self.time - shift, tau))
        size = float(shape @ self.data / (shape @ shape))
        return size, self.data - size * shape

    def profile(self, tau: float) -> tuple[float, float]:
        """The least sum of squares at this τ, and the shift of the epoch that gives it."""

        def squares(shift: float) -> float:
            prior = self.variance * (shift / self.epoch_error) ** 2 if shift else 0.0
            return float(np.sum(self.solve(tau, shift)[1] ** 2)) + prior

        if not self.epoch_error:
            return squares(0.0), 0.0
        reach = np.clip(
            [-6 * self.epoch_error, 6 * self.epoch_error], self.time[0] / 2, self.time[-1] / 2
        )
        best = optimize.minimize_scalar(
            squares, bounds=reach, options={"xatol": 1e-7 * np.ptp(reach)}
        )
        return best.fun, best.x

    def measure_noise(self, left: Array) -> None:
        """The variance that sums over long blocks show, which counts correlations within them."""
        sums = [
            (part @ root) ** 2 / (root @ root)
            for part, root in zip(
                *(np.array_split(a, self.blocks) for a in (left, self.root)), strict=True
            )
        ]
        round_off = 1e-22 * float(self.data @ self.data)
        self.variance = max(float(np.sum(sums)) / self.freedom, round_off, np.finfo(float).tiny)


def fit_glitch(pulses: Pulses, epoch_error: float, confidence: float) -> TimingFit:
    problem = _Problem(pulses, epoch_error)
    taus = np.r_[0, np.geomspace(1e-6, 1, 43) * pulses.time[-1]]
    # The epoch's prior is weighed against the noise, which the first pass finds.
    for _ in range(2 if epoch_error else 1):
        squares = np.array([problem.profile(tau)[0] for tau in taus])
        k = int(squares.argmin())
        bounds = taus[max(k - 1, 0)], taus[min(k + 1, taus.size - 1)]
        tau = optimize.minimize_scalar(
            lambda tau: problem.profile(tau)[0], bounds=bounds, options={"xatol": 1e-9 * bounds[1]}
        ).x
        least, shift = problem.profile(tau)
        size, left = problem.solve(tau, shift)
        problem.measure_noise(left)

    def threshold(probability: float) -> float:
        return least + problem.variance * special.stdtrit(problem.freedom, probability) ** 2

    def crossing(probability: float, upward: bool) -> float | None:
        level = threshold(probability)
        beyond = taus[(squares > level) & ((taus > tau) == upward)]
        if not beyond.size:
            return None
        far = beyond[0 if upward else -1]
        return float(optimize.brentq(lambda t: problem.profile(t)[0] - level, tau, far, rtol=1e-9))

    one_sigma = special.ndtr(1.0)
    low, high = crossing(one_sigma, False), crossing(one_sigma, True)
    resolved = squares[0] > threshold(_RESOLVED) and low is not None and high is not None
    glitch_free = pulses.residual + size * phase_gained(pulses.time - shift, tau)
    slope, offset = np.polyfit(pulses.time, glitch_free, 1, w=problem.root)
    white = float(left @ left) / (left.size - 4)
    return TimingFit(
        size=size,
        size_error=_size_error(problem, size, tau, shift)
        * special.stdtrit(problem.freedom, one_sigma),
        tau=float(tau),
        tau_error=((high or 0) - (low or 0)) / 2 if resolved else None,
        tau_upper=crossing(confidence, True),
        shift=float(shift),
        offset=float(offset),
        slope=float(slope),
        rms=float(np.sqrt(white / pulses.weight.mean())),
        noise_factor=float(np.sqrt(problem.variance / white)) if white else 1.0,
    )


def _size_error(problem: _Problem, size: float, tau: float, shift: float) -> float:
    """From the linearised fit, in which τ and the epoch are free to make up for the size."""
    after = np.maximum(problem.time - shift, 0)
    risen = -np.expm1(-after / tau)
    others = [problem.without_line(risen - after / tau * (1 - risen))]
    prior = [0.0]
    if problem.epoch_error and size:
        others.append(problem.without_line(risen))
        prior.append(np.sqrt(problem.variance) / (size * problem.epoch_error))
    design = np.vstack([np.transpose(others), prior])
    own = np.r_[problem.without_line(phase_gained(after, tau)), 0]
    unique = own - design @ np.linalg.lstsq(design, own)[0]
    return float(np.sqrt(problem.variance / (unique @ unique)))
