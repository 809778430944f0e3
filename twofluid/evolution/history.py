"""What a run recorded, as smooth functions of time."""

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Array
from ..equilibrium.mesh import cubic_weights
from ..hydro.probes import ENERGY, HEATING, Probe
from .schedule import RINGING_SPAN, Segment

# A lag that rings with this relative variance shifts the fit of tau by about as much.
NOTABLE_RINGING = 5e-4


@dataclass(frozen=True)
class History:
    """``records[k]`` has a row for each record of segment k, and one more for its end."""

    segments: list[Segment]
    records: list[Array]
    state: Array  # at the end
    snapshot: tuple[float, Array] | None  # a time, and the state then

    def __add__(self, later: "History") -> "History":
        return History(
            self.segments + later.segments,
            self.records + later.records,
            later.state,
            self.snapshot or later.snapshot,
        )

    @property
    def time(self) -> Array:
        return _join([s.start + s.interval * np.arange(s.count + 1) for s in self.segments])

    @property
    def end(self) -> float:
        return self.segments[-1].end

    def lag(self, times: Array) -> Array:
        return self.at(Probe.SPIN_N, times) - self.at(Probe.SPIN_P, times)

    def ringing(self) -> float:
        """The lag's relative variance about its trend, when the waves were last followed."""
        end = next((segment.start for segment in self.segments if segment.handover), self.end)
        times = np.linspace(max(0, end - RINGING_SPAN), end, 200, endpoint=False)
        lag = self.lag(times)
        trend = np.polynomial.Polynomial.fit(times, lag, 2)(times)
        return float(np.mean((lag - trend) ** 2) / np.mean(lag**2))

    def column(self, index: int) -> Array:
        return _join([records[:, index] for records in self.records])

    def waveform(self, index: int) -> Array:
        """The column at even intervals from 0 to the duration."""
        pairs = zip(self.segments, self.records, strict=True)
        return _join([records[:: s.wave_stride, index] for s, records in pairs if s.wave_stride])

    def at(self, index: int, times: Array) -> Array:
        """Cubic interpolation. It stays within a segment, as the next may be far coarser."""
        starts = [segment.start for segment in self.segments]
        owner = np.searchsorted(starts, times, side="right") - 1
        values = np.empty(times.shape)
        for k, (segment, records) in enumerate(zip(self.segments, self.records, strict=True)):
            place = (times[owner == k] - segment.start) / segment.interval
            cell = np.clip(place.astype(int), 1, segment.count - 2)
            nodes = records[cell[:, None] + np.arange(-1, 3), index]
            values[owner == k] = np.sum(nodes * cubic_weights(place - cell), axis=1)
        return values

    def integral(self, index: int) -> Array:
        """∫ column dt from 0 to each time."""
        return np.r_[0, np.cumsum(np.concatenate(self._integrals(index)))]

    def energy_budget(self) -> tuple[float, float, float]:
        """Friction's heat, the energy of the waves removed at the handover, and the largest
        amount that neither accounts for."""
        heats = self._integrals(HEATING)
        removed, errors = 0.0, []
        for segment, records, heat in zip(self.segments, self.records, heats, strict=True):
            unexplained = np.diff(records[:, ENERGY]) + heat
            if segment.handover and unexplained.sum() < 0:
                removed -= unexplained.sum()
            else:
                errors.append(unexplained)
        worst = abs(np.cumsum(np.concatenate(errors))).max()
        return float(sum(map(np.sum, heats))), float(removed), float(worst)

    def _integrals(self, index: int) -> list[Array]:
        """The integral of the interpolating cubic over each interval of each segment."""
        parts = []
        for segment, records in zip(self.segments, self.records, strict=True):
            values, end = records[:, index], np.array([9, 19, -5, 1])
            inner = np.convolve(values, [-1, 13, 13, -1], "valid")
            parts.append(
                np.r_[end @ values[:4], inner, end @ values[:-5:-1]] * segment.interval / 24
            )
        return parts


def _join(parts: list[Array]) -> Array:
    return np.concatenate([parts[0], *(part[1:] for part in parts[1:])])
