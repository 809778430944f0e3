"""Evolve a state to the end of the run, with steps short enough to keep the energy balanced."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ..base.arrays import Array
from ..base.errors import ComputationError
from ..base.progress import Progress
from ..hydro.operator import Operator
from ..hydro.probes import ENERGY, all_probes
from . import schedule
from .explicit import ExplicitStepper, stable_step
from .history import NOTABLE_RINGING
from .implicit import ImplicitStepper
from .recorded import Recorded
from .schedule import LONGEST_RINGING, Segment
from .times import Times

_ENERGY_GOAL = 3e-5  # for each part of the run


class Evolution:
    def __init__(self, operator: Operator, times: Times, progress: Progress | None = None) -> None:
        self._explicit = ExplicitStepper(operator, all_probes(operator))
        self._implicit = ImplicitStepper(operator, self._explicit.measure)
        self._stable_step = stable_step(operator)
        self._operator, self._times, self._progress = operator, times, progress
        # Compiled code cannot be interrupted, so it runs for about 0.1 s at a time.
        self._steps_at_once = max(1, 4_000_000 // operator.size)

    def run(self, state: Array) -> Recorded:
        times = self._times
        energy = self._explicit.measure(state)[ENERGY]

        def resolve(start: Array, begin: float, end: float, recorded: bool) -> Recorded:
            plan = partial(schedule.resolved, begin, end, recorded, times.rise, self._stable_step)
            return self._balanced(start, plan, energy, 4, "waves" if recorded else "spin-up")

        def resolve_to(history: Recorded, time: float) -> Recorded:
            end = schedule.handover_time(max(time, history.end), times.until, times.rise)
            if end <= history.end * (1 + 1e-9):
                return history
            return history + resolve(history.state, history.end, end, recorded=False)

        history = resolve_to(resolve(state, 0, times.duration, recorded=True), 0)
        if history.end < times.fitted <= LONGEST_RINGING and history.ringing() > NOTABLE_RINGING:
            history = resolve_to(history, times.fitted)
        leaps = partial(schedule.leaps, history.end, times.until, times.rise)
        if leaps(1.0):
            history += self._balanced(history.state, leaps, energy, 2, "spin-up")
        return history

    def _balanced(
        self,
        state: Array,
        plan: Callable[[float], list[Segment]],
        energy: float,
        order: int,
        name: str,
    ) -> Recorded:
        """Follow a plan, and once more with shorter steps if the energy does not add up."""
        history = self.follow(state, plan(1.0), name)
        error = history.energy_budget().unexplained / energy
        if error <= _ENERGY_GOAL:
            return history
        caution = max(0.25, 0.9 * (_ENERGY_GOAL / error) ** (1 / order))
        return self.follow(state, plan(caution), f"{name}, with shorter steps")

    def follow(self, state: Array, plan: list[Segment], name: str = "") -> Recorded:
        all_records, snapshot = [], None
        done, total = 0, sum(segment.count for segment in plan)
        for segment in plan:
            stepper = self._implicit if segment.implicit else self._explicit
            cost = segment.steps * (40 if segment.implicit else 1)
            stops = range(0, segment.count, max(1, self._steps_at_once // cost))
            wanted = (self._times.fitted - segment.start) / segment.interval
            keep = max(1, round(wanted)) if 0 <= wanted <= segment.count + 1e-6 else 0
            records = np.empty((segment.count + 1, self._explicit.record_size))
            step, first = segment.interval / segment.steps, 0
            for last in sorted({*stops, keep, segment.count} - {0}):
                state = stepper.advance(state, step, segment.steps, records[first:last])
                if not np.isfinite(state).all():
                    raise ComputationError("the evolution blew up")
                if last == keep and snapshot is None:
                    snapshot = segment.start + last * segment.interval, state
                done, first = done + last - first, last
                if self._progress:
                    self._progress(name, done / total)
            records[-1] = self._explicit.measure(state)
            all_records.append(records)
        return Recorded(self._operator, plan, all_records, state, snapshot)
