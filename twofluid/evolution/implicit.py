"""Implicit steps, which may be far longer than a sound wave's period or friction's time."""

from collections.abc import Callable

from ..base.arrays import Array
from ..hydro.operator import Operator
from .resolvent import Resolvent

# Alexander's (1977) three-stage method: third order, L-stable, and one matrix for all stages.
_GAMMA = 0.4358665215084590
_EARLIER_STAGES = (
    (),
    ((1 - _GAMMA) / 2,),
    (-(6 * _GAMMA**2 - 16 * _GAMMA + 1) / 4, (6 * _GAMMA**2 - 20 * _GAMMA + 5) / 4),
)
MOST_SETTLING_STEPS = 40


class ImplicitStepper:
    def __init__(self, operator: Operator, measure: Callable[[Array], Array]) -> None:
        self._operator, self._measure = operator, measure
        self._factorised: dict[float, Resolvent] = {}

    def advance(self, state: Array, step: float, steps_per_record: int, records: Array) -> Array:
        """Fill each row of ``records`` and step on from it. Returns the last state."""
        shift = 1 / (_GAMMA * step)
        if step not in self._factorised:
            self._factorised.clear()  # first, as on a fine grid two would not fit in memory
            self._factorised[step] = Resolvent(self._operator, shift)
        for record in records:
            record[:] = self._measure(state)
            for _ in range(steps_per_record):
                start = state
                changes: list[Array] = []
                for weights in _EARLIER_STAGES:
                    known = start + sum(w * k for w, k in zip(weights, changes, strict=True))
                    state = self._factorised[step].solve(shift * known)
                    changes.append((state - known) / _GAMMA)
        return state


def settled_value(
    operator: Operator, state: Array, probe: Array, step: float, tolerance: float
) -> float | None:
    """A probe's value once the state has stopped changing; None if it still creeps.

    Backward Euler steps find the end state, however roughly they follow the way there.
    """
    resolvent = Resolvent(operator, 1 / step)
    for _ in range(MOST_SETTLING_STEPS):
        before, state = state, resolvent.solve(state / step)
        if abs(probe @ (state - before)) < tolerance:
            return float(probe @ state)
    return None
