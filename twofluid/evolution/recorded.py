"""The history that time steps record."""

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Array
from ..hydro.operator import PROTONS, Operator
from ..hydro.probes import ENERGY, HEATING, Probe, spin
from .history import EnergyBudget, History, fitted_slope
from .implicit import settled_value
from .schedule import Segment

_FITTED_POINTS = 20_000


@dataclass
class Recorded(History):
    """``records[k]`` has a row for each record of segment k, and one more for its end."""

    operator: Operator
    segments: list[Segment]
    records: list[Array]
    state: Array  # at the end
    snapshot: tuple[float, Array] | None  # a time, and the state then

    def __add__(self, later: "Recorded") -> "Recorded":
        return Recorded(
            self.operator,
            self.segments + later.segments,
            self.records + later.records,
            later.state,
            self.snapshot or later.snapshot,
        )

    def series(self, index: int) -> list[Array]:
        return [records[:, index] for records in self.records]

    def largest(self, index: int) -> float:
        return float(abs(self.column(index)).max())

    def energy_budget(self) -> EnergyBudget:
        heats = self._integrals(HEATING)
        removed, errors = 0.0, []
        for segment, energy, heat in zip(self.segments, self.series(ENERGY), heats, strict=True):
            unexplained = np.diff(energy) + heat
            if segment.handover and unexplained.sum() < 0:
                removed -= unexplained.sum()
            else:
                errors.append(unexplained)
        worst = abs(np.cumsum(np.concatenate(errors))).max()
        start, heat = self.records[0][0, ENERGY], sum(map(np.sum, heats))
        return EnergyBudget(float(start), float(heat), float(removed), float(worst))

    def lag_slope(self, span: float) -> float | None:
        first = self.records[0][0, Probe.SPIN_N] - self.records[0][0, Probe.SPIN_P]
        times = (np.arange(_FITTED_POINTS) + 0.5) / _FITTED_POINTS * span
        return fitted_slope(self.lag(times) / first) if first else None

    def settled_spin(self, step: float, tolerance: float) -> float | None:
        probe = spin(self.operator, PROTONS)
        return settled_value(self.operator, self.state, probe, step, tolerance)

    def slice(self) -> tuple[float, Array]:
        return self.snapshot or (self.end, self.state)
