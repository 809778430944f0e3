"""How the sheets' lags x die away: M dx/dt = −Ω diag(torques) x, a sum of exponentials."""

import math
from dataclasses import dataclass

import numpy as np

from ..base.arrays import Array
from ..base.errors import ComputationError
from .sheets import Inertia

_MOST_AT_ONCE = 2048  # times; more would leave the processor's cache
_GRADED = 1e-8  # rates further apart than this are blurred by the usual method's round-off
_PINNED = 1e-40  # and a sheet that is this much slower than the fastest never moves
SETTLED = 1e-3


@dataclass(frozen=True)
class Rise:
    """The observed gain in spin over the final gain: Σ weights · (1 − exp(−rates · t))."""

    rates: Array  # in 1/s, rising
    weights: Array  # their sum is 1

    def gain(self, time: Array) -> Array:
        """At times in seconds after the glitch; 0 before it."""
        return -self._sum(time, self.weights)

    def gain_integral(self, time: Array) -> Array:
        """∫ gain dt from the glitch, in seconds. A pulse comes early by ``size`` times this."""
        return np.maximum(time, 0) + self._sum(time, self.weights / self.rates)

    def gain_and_integral(self, time: Array) -> tuple[Array, Array]:
        """Both, at the cost of one."""
        sums = self._sum(time, np.c_[self.weights, self.weights / self.rates])
        return -sums[..., 0], np.maximum(time, 0) + sums[..., 1]

    def _sum(self, time: Array, factors: Array) -> Array:
        """Σ factors · (exp(−rates · t) − 1)."""
        flat = np.maximum(np.ravel(time), 0)
        total = np.empty((flat.size, *factors.shape[1:]))
        for start in range(0, flat.size, _MOST_AT_ONCE):
            part = slice(start, start + _MOST_AT_ONCE)
            total[part] = np.expm1(np.outer(flat[part], -self.rates)) @ factors
        return total.reshape(np.shape(time) + factors.shape[1:])

    def landmarks(self) -> tuple[float, float, float]:
        """When the gain first reaches 1 − 1/e; its overshoot; and from when it stays settled."""
        last = np.max(
            np.log(np.maximum(abs(self.weights) * self.rates.size, 1e-9) * 1e9) / self.rates
        )
        first = 0.01 / (abs(self.weights) @ self.rates)
        time = np.r_[0, np.geomspace(first, last, math.ceil(8 * math.log(last / first)))]
        gain = self.gain(time)

        def closer(low: int, high: int) -> tuple[Array, Array]:
            times = np.linspace(time[max(low, 0)], time[min(high, time.size - 1)], 65)
            return times, self.gain(times)

        level = 1 - 1 / math.e
        reached = int(np.argmax(gain >= level))
        times, close = closer(reached - 1, reached)
        rise_time = float(np.interp(level, np.maximum.accumulate(close), times))
        overshoot = float(closer(int(gain.argmax()) - 1, int(gain.argmax()) + 1)[1].max() - 1)
        unsettled = int(np.flatnonzero(abs(gain - 1) > SETTLED)[-1])
        times, close = closer(unsettled, unsettled + 1)
        settled = float(times[np.flatnonzero(abs(close - 1) > SETTLED)[-1] + 1])
        return rise_time, overshoot if overshoot > 1e-8 else 0.0, settled


class Mobility:
    """The inverse of the sheets' inertia, which serves any friction."""

    def __init__(self, inertia: Inertia, entrained: Array) -> None:
        """Raises ``LinAlgError`` if the inertia is not positive."""
        matrix = inertia.of_lags - np.diag(entrained)
        self.rigid_inertia = float(matrix.sum())  # of one lag that all sheets share
        self.shares = inertia.coupled / inertia.total
        # A sheet without superfluid takes no part, and the others' sizes span many decades.
        filled = np.flatnonzero(inertia.coupled > 1e-30 * inertia.total)
        block = np.ix_(filled, filled)
        scale = np.outer(*[inertia.coupled[filled] ** -0.5] * 2)
        scaled = matrix[block] * scale
        np.linalg.cholesky(scaled - 1e-12 * np.eye(filled.size))
        self.matrix = np.zeros_like(matrix)
        self.matrix[block] = np.linalg.inv(scaled) * scale


class Relaxation:
    """With y = √torques · x the problem is symmetric, even if some sheets feel no friction."""

    def __init__(self, mobility: Mobility, torques: Array, lag: Array) -> None:
        """``torques`` include Ω, in rad/s, and ``lag`` is x at the start."""
        self._start = lag
        own_rates = torques * mobility.matrix.diagonal()
        moving = np.flatnonzero(own_rates > _PINNED * own_rates.max())
        root = np.sqrt(torques[moving])
        self._response = mobility.matrix[:, moving] * root
        matrix = root[:, None] * self._response[moving]
        graded = own_rates[moving].min() < _GRADED * own_rates.max()
        self.rates, self._modes = _graded_eigh(matrix) if graded else np.linalg.eigh(matrix)
        self._amounts = (root * lag[moving]) @ self._modes / self.rates
        self._gains = mobility.shares @ self._response @ self._modes * self._amounts
        self.final_gain = float(self._gains.sum())  # in the unit of the lag
        self.tau_formula = mobility.rigid_inertia / float(torques.sum())
        self.reaches_corotation = moving.size == np.count_nonzero(mobility.matrix.diagonal())
        # At corotation the star has gained all that the lags held. What is missing is round-off.
        missing = abs(self.final_gain - mobility.shares @ lag) * self.reaches_corotation
        self.imbalance = float(missing / (mobility.shares @ abs(lag) or 1))

    @property
    def rise(self) -> Rise:
        return Rise(self.rates, self._gains / self.final_gain)

    def lags(self, time: Array) -> Array:
        """Time × sheet."""
        gone = -np.expm1(np.outer(time, -self.rates)) * self._amounts
        return self._start - gone @ self._modes.T @ self._response.T


def _graded_eigh(matrix: Array) -> tuple[Array, Array]:
    """Jacobi's method keeps the small eigenvalues accurate, however far below the rest they lie."""
    from scipy.linalg.lapack import dgejsv  # slow to import, and seldom needed

    values, _, vectors, work, _, failed = dgejsv(np.linalg.cholesky(matrix).T, joba=0, jobu=3)
    if failed:
        raise ComputationError("the sheets' decay rates did not converge")
    return (values[::-1] * work[0] / work[1]) ** 2, vectors[:, ::-1]
