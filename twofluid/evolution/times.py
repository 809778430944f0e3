"""The times that a run must resolve."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Times:
    duration: float  # of the waveform
    until: float
    rise: float  # friction's shortest time scale
    fitted: float  # the end of the span over which tau is fitted; the state is kept there

    @property
    def noise(self) -> float:
        """The span over which the steps' noise is measured: two periods of the f mode."""
        return min(self.duration, 10.0)
