"""Which steps a run takes: short ones through the sound waves, then long, implicit ones.

A projection takes no steps, but is sampled in the same way.
"""

import math
from dataclasses import dataclass, replace

from .times import Times

_WAVE_INTERVAL = 0.05  # the longest gap in the waveform: thirty samples per period of a p mode
_STIFF_STEP = 8e-4  # explicit steps shorter than this cost more than implicit ones of _WAVE_STEP
_WAVE_STEP = 0.02
_SHORTEST_LEAP = 8.0  # a step this long removes sound waves at once; a shorter one distorts them
_LEAPS_PER_RISE = 12
_LEAPS_PER_AGE = 32
_HANDOVER_LEAPS = 4
RINGING_SPAN = 15.0  # three periods of the f mode: enough to see how much the lag rings
LONGEST_RINGING = 1e4  # for which a lag that rings is followed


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


def resolved(
    start: float, end: float, recorded: bool, rise: float, stable_step: float, caution: float
) -> list[Segment]:
    """A span in which the waves are followed. ``rise`` is friction's shortest time scale.

    ``caution``, at most 1, scales all steps.
    """
    stiff = stable_step < _STIFF_STEP
    longest = _WAVE_STEP if stiff else min(stable_step, _WAVE_INTERVAL)
    steps = math.floor(_WAVE_INTERVAL / longest)
    count = max(8, math.ceil((end - start) / (steps * longest * caution)))
    whole = Segment(start, (end - start) / count, count, steps, stiff, int(recorded))
    return _closer_in_the_rise(whole, rise, caution)


def sampled(times: Times, ringing_until: float) -> list[Segment]:
    """The whole plan of a projection. Waves are followed to the duration, or to this time."""
    count = _smooth_number(max(8, times.duration / _WAVE_INTERVAL))
    recorded = Segment(0.0, times.duration / count, count, wave_stride=1)
    plan = _closer_in_the_rise(recorded, times.rise, 1.0)
    end = handover_time(max(times.duration, ringing_until), times.until, times.rise)
    if end > times.duration * (1 + 1e-9):
        plan += resolved(times.duration, end, False, times.rise, _WAVE_INTERVAL, 1.0)
    return plan + leaps(plan[-1].end, times.until, times.rise, 0.5)


def _smooth_number(least: float) -> int:
    """The next number of samples whose Fourier transform is quick."""
    odd_parts = (3**i * 5**j for i in range(5) for j in range(4))
    return min(odd * 2 ** max(0, math.ceil(math.log2(least / odd))) for odd in odd_parts)


def _closer_in_the_rise(whole: Segment, rise: float, caution: float) -> list[Segment]:
    """A fast rise needs closer records, for as long as it lasts."""
    start, count, steps = whole.start, whole.count, whole.steps
    split = math.ceil(whole.interval / (caution * rise / 32)) if start < 10 * rise < math.inf else 1
    if split <= 1:
        return [whole]
    head = math.ceil((10 * rise - start) / whole.interval)
    head = count if head > count - 4 else max(head, 2)
    close = replace(
        whole,
        interval=whole.interval / split,
        count=head * split,
        steps=math.ceil(steps / split),
        wave_stride=split * whole.wave_stride,
    )
    return (
        [close] if head == count else [close, replace(whole, start=close.end, count=count - head)]
    )


def handover_time(earliest: float, until: float, rise: float) -> float:
    """When leaps take over: not before they can be long, and not for a short remainder."""
    long_at_once = rise / _LEAPS_PER_RISE > _SHORTEST_LEAP
    time = max(earliest, RINGING_SPAN if long_at_once else _SHORTEST_LEAP * _LEAPS_PER_AGE)
    return until if until < time + 2 * _HANDOVER_LEAPS * _SHORTEST_LEAP else time


def leaps(start: float, until: float, rise: float, caution: float) -> list[Segment]:
    """The rest of the run. Steps grow fourfold from time to time, so their number grows as ln t."""
    plan: list[Segment] = []
    while start < until * (1 - 1e-9):
        step = (
            max(min(rise / _LEAPS_PER_RISE, until / 60), start / _LEAPS_PER_AGE, _SHORTEST_LEAP)
            * caution
        )
        end = step / caution * 4 * _LEAPS_PER_AGE
        end = until if until < 1.25 * end else end
        count = max(2 * _HANDOVER_LEAPS, math.ceil((end - start) / step))
        plan.append(Segment(start, (end - start) / count, count, implicit=True))
        start = end
    if plan:
        head = replace(plan[0], count=_HANDOVER_LEAPS, handover=True)
        plan[:1] = head, replace(plan[0], start=head.end, count=plan[0].count - head.count)
    return plan
