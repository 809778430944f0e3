"""Runge–Kutta steps of several sectors together, driven by friction on the symmetric one's lag."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..base.arrays import Array
from ..base.progress import Progress
from ..hydro import centre, kernels
from ..hydro.forces import Coupling, mutual_friction
from ..hydro.operator import Operator
from .explicit import ExplicitStepper, stable_step

# Each sector takes this many steps in a row, so that its coefficients stay in the cache.
_STEPS_AT_ONCE = 32


@dataclass(frozen=True)
class DrivenSector:
    """The field of B that drives it is ``friction`` · exp(imφ). It starts at rest."""

    operator: Operator
    friction: Array  # at each face; real for m = 0
    probes: Array  # one in each row


class DrivenStepper:
    """The steps are those of the whole system: each stage feels the same stage of the lag."""

    def __init__(
        self, symmetric: Operator, start: Array, probes: Array, sectors: Sequence[DrivenSector]
    ) -> None:
        self._symmetric = ExplicitStepper(symmetric, probes)
        self._symmetric.planes[0] = start
        self._trace = np.zeros((4 * _STEPS_AT_ONCE, 4 * symmetric.grid.face_count))
        self._sectors = [_Follower(sector, self._trace) for sector in sectors]
        self.stable_step = min(map(stable_step, [symmetric, *(s.operator for s in sectors)]))

    def advance(
        self, step: float, steps_per_record: int, count: int, progress: Progress | None = None
    ) -> list[Array]:
        """Each sector's probes (time × probe) at ``count`` times, of which the first is now.

        The symmetric sector's come first. A further call goes on at the time after the last.
        """
        steppers = [self._symmetric, *(sector.stepper for sector in self._sectors)]
        records = [np.empty((count, stepper.record_size)) for stepper in steppers]
        at_once = max(1, _STEPS_AT_ONCE // steps_per_record)
        for first in range(0, count, at_once):
            rows = [own[first : first + at_once] for own in records]
            for done in range(0, steps_per_record, _STEPS_AT_ONCE):
                steps = min(_STEPS_AT_ONCE, steps_per_record - done)
                self._run(step, steps, rows)
                rows = [np.empty_like(own) for own in rows]  # the rest lies between records
            if progress:
                progress("stepping", min(1, (first + at_once) / count))
        return [
            np.ascontiguousarray(own[:, :-2]).view(stepper.operator.dtype)
            for own, stepper in zip(records, steppers, strict=True)
        ]

    def _run(self, step: float, steps: int, records: list[Array]) -> None:
        writing = kernels.Drive(self._trace, np.zeros((0, 0, 0, 0)))
        self._symmetric.run(step, steps, records[0], writing)
        for sector, own in zip(self._sectors, records[1:], strict=True):
            sector.stepper.run(step, steps, own, sector.drive)
            sector.hold_centre()


class _Follower:
    def __init__(self, sector: DrivenSector, trace: Array) -> None:
        operator = sector.operator
        if not operator.grid.sector.m and np.any(np.imag(sector.friction)):
            raise ValueError("a sector of m = 0 is real, and so must its friction be")
        self.stepper = ExplicitStepper(operator, sector.probes)
        forces = mutual_friction(operator.face_masses, operator.omega, Coupling(friction=1.0))
        rates = sector.friction * operator.accelerations(forces)
        # B acts along the relative flow, so each direction drives itself alone.
        outward, around = rates[:2, :2], rates[2:, 2:]
        planes = [(outward.real, around.imag), (outward.imag, around.real)]
        if not operator.grid.sector.m:
            planes = [(outward.real, around.real)]
        self.drive = kernels.Drive(trace, np.array([np.concatenate(plane) for plane in planes]))

        shifts, motion = centre.shifts(operator), centre.motion(operator).conj().T
        if operator.grid.sector.m:
            shifts, motion = (np.hstack([part, 1j * part]) for part in (shifts, motion))
        self._shifts, self._motion = (
            np.concatenate(self.stepper.to_planes(part)) for part in (shifts, motion)
        )

    def hold_centre(self) -> None:
        if self._shifts.size:
            state = self.stepper.planes.reshape(-1)
            state -= self._shifts @ (state @ self._motion)
