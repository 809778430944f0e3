"""Which steps a run takes: explicit ones through the sound waves, then implicit ones."""

import math
from dataclasses import dataclass, replace

_WAVE_INTERVAL = 0.05  # the longest gap in the waveform: thirty samples per period of a p mode
_STIFF_STEP = 5e-4  # explicit steps shorter than this cost more than implicit ones of _WAVE_STEP
_WAVE_STEP = 0.02
_SHORTEST_LEAP = 8.0  # a step this long removes sound waves at once; a shorter one distorts them
_LEAPS_PER_RISE = 12
_LEAPS_PER_AGE = 32
_HANDOVER_LEAPS = 4


@dataclass(frozen=True)
class Segment:
    """``count`` records at even intervals, with ``steps`` steps from each to the next."""

    start: float
    interval: float
    count: int
    steps: int = 1
    implicit: bool = False
    wave_stride: int = 0  # every so-many-th record belongs to the waveform; 0 for none
    handover: bool = False  # the first long steps, which remove the waves

    @property
    def end(self) -> float:
        return self.start + self.interval * self.count


def resolved_segments(
    duration: float, until: float, rise: float, stable_step: float, caution: float
) -> list[Segment]:
    """The part of the run that follows the waves. ``rise`` is friction's shortest time scale.

    ``caution``, at most 1, scales all steps.
    """
    stiff = stable_step < _STIFF_STEP
    longest = caution * (_WAVE_STEP if stiff else min(stable_step, _WAVE_INTERVAL))

    def segments(start: float, end: float, recorded: bool) -> list[Segment]:
        steps = math.floor(caution * _WAVE_INTERVAL / longest * (1 + 1e-9))
        count = max(8, math.ceil((end - start) / (steps * longest)))
        whole = Segment(start, (end - start) / count, count, steps, stiff, int(recorded))
        # A fast rise needs closer records, for as long as it lasts.
        split = math.ceil(whole.interval / (caution * rise / 32)) if start < 10 * rise else 1
        if split <= 1:
            return [whole]
        head = math.ceil((10 * rise - start) / whole.interval)
        head = count if head > count - 4 else head
        close = replace(
            whole,
            interval=whole.interval / split,
            count=head * split,
            steps=math.ceil(steps / split),
            wave_stride=split * recorded,
        )
        return [close, replace(whole, start=close.end, count=count - head)][: 1 + (head < count)]

    plan = segments(0, duration, recorded=True)
    quiet = 0 if rise / _LEAPS_PER_RISE > _SHORTEST_LEAP else _SHORTEST_LEAP * _LEAPS_PER_AGE
    switch = max(duration, quiet)
    if until < switch + 2 * _HANDOVER_LEAPS * _SHORTEST_LEAP:
        switch = until
    if switch > duration * (1 + 1e-9):
        plan += segments(duration, switch, recorded=False)
    return plan


def leap_segments(start: float, until: float, rise: float, caution: float) -> list[Segment]:
    """The rest of the run. Steps grow fourfold from time to time, so their number grows as ln t."""
    plan: list[Segment] = []
    while start < until * (1 - 1e-9):
        step = max(min(rise / _LEAPS_PER_RISE, until / 64), start / _LEAPS_PER_AGE) * caution
        end = step / caution * 4 * _LEAPS_PER_AGE
        end = until if until < 1.25 * end else end
        count = max(2 * _HANDOVER_LEAPS, math.ceil((end - start) / step))
        plan.append(Segment(start, (end - start) / count, count, implicit=True))
        start = end
    if plan:
        head = replace(plan[0], count=_HANDOVER_LEAPS, handover=True)
        plan[:1] = head, replace(plan[0], start=head.end, count=plan[0].count - head.count)
    return plan
