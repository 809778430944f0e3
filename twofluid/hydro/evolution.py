"""Evolve a state to the end of the run, with steps short enough to keep the energy balanced."""

from collections.abc import Callable

import numpy as np

from ..arrays import Array
from ..errors import ComputationError
from ..progress import Progress
from .explicit import ExplicitStepper, stable_step
from .history import History
from .implicit import ImplicitStepper
from .kernels import ENERGY
from .operator import Operator
from .probes import all_probes
from .schedule import Segment, leap_segments, resolved_segments

_ENERGY_GOAL = 4e-5  # for each of the run's two parts


class Evolution:
    def __init__(self, operator: Operator, progress: Progress | None = None) -> None:
        self._explicit = ExplicitStepper(operator, all_probes(operator))
        self._implicit = ImplicitStepper(operator, self._explicit.measure)
        self._stable_step = stable_step(operator)
        self._progress = progress
        # Compiled code cannot be interrupted, so it runs for about 0.1 s at a time.
        self._steps_at_once = max(1, 4_000_000 // operator.size)

    def run(
        self, state: Array, duration: float, until: float, rise: float, snapshot_time: float
    ) -> History:
        """``rise`` is friction's shortest time scale. The state is kept at ``snapshot_time``."""
        energy = self._explicit.measure(state)[ENERGY]

        def attempt(
            start: Array, plan: Callable[[float], list[Segment]], order: int, name: str
        ) -> History:
            history = self.follow(start, plan(1.0), snapshot_time, name)
            error = history.energy_budget()[2] / energy
            if error > _ENERGY_GOAL:
                caution = max(0.25, 0.9 * (_ENERGY_GOAL / error) ** (1 / order))
                history = self.follow(start, plan(caution), snapshot_time, f"{name}, finer steps")
            return history

        history = attempt(
            state,
            lambda c: resolved_segments(duration, until, rise, self._stable_step, c),
            4,
            "waves",
        )
        reached = history.segments[-1].end
        if leap_segments(reached, until, rise, 1.0):
            history += attempt(
                history.state, lambda c: leap_segments(reached, until, rise, c), 2, "spin-up"
            )
        return history

    def follow(self, state: Array, plan: list[Segment], snapshot_time: float, name: str) -> History:
        all_records, snapshot = [], None
        done, total = 0, sum(segment.count for segment in plan)
        for segment in plan:
            stepper = self._implicit if segment.implicit else self._explicit
            at_once = max(
                1, self._steps_at_once // (segment.steps * (40 if segment.implicit else 1))
            )
            wanted = (snapshot_time - segment.start) / segment.interval
            keep = max(1, round(wanted)) if 0 <= wanted <= segment.count + 1e-6 else 0
            records = np.empty((segment.count + 1, self._explicit.record_size))
            first = 0
            for last in sorted({*range(0, segment.count, at_once), keep, segment.count} - {0}):
                step = segment.interval / segment.steps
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
        return History(plan, all_records, state, snapshot)
