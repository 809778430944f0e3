"""The options of ``fit``, and the table of residuals that it reads."""

import os
from dataclasses import MISSING, dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from .. import units
from ..arrays import Array
from ..errors import InputError
from . import values
from .hydro_options import ENTRAINMENT, GlitchOptions
from .options import option, refusal, spelled
from .profiles import Profile, profile
from .star_options import StarOptions
from .tables import Column, read_table
from .values import Measure, Range, Refusal, choice, convert, number, quantity

_COLUMNS = [
    Column(("time", "mjd", "t", "toa", "seconds")),
    Column(("residual", "residuals", "resid", "res", "*residual")),
    Column(("error", "*err*", "*sigma*", "*unc*", "std*"), optional=True),
]
_FEWEST_ON_EACH_SIDE = 8


def _path(value: Any) -> str:
    if not isinstance(value, str | os.PathLike):
        raise Refusal("must be the path of a table with the columns time,residual")
    return os.fspath(value)


def _residual_unit(value: Any) -> str:
    if not isinstance(value, str) or not (value == "turns" or convert(f"1 {value}", "s")):
        raise Refusal("must be a unit of time, such as ns, us, ms or s; or turns")
    return value


@dataclass(frozen=True, kw_only=True)
class FitOptions(StarOptions):
    residuals: str = option(_path, "a table of time, residual and, optionally, error", MISSING)
    epoch: float = option(number(Range()), "the glitch's time, on the table's own scale", MISSING)
    spin: Measure = option(values.spin, 'spin frequency or period: "11.19 Hz", "89 ms"', MISSING)
    # The spin fixes the rotation.
    axis_ratio: None = field(default=None, init=False)
    omega: None = field(default=None, init=False)
    residual_unit: str | None = option(
        _residual_unit, "ns, us, ms, s or turns; needed unless the header gives it"
    )
    time_unit: str | None = option(
        choice("mjd", "s"), "mjd or s (default: from the header, or from the epoch's size)"
    )
    epoch_error: float = option(
        quantity("s", 'a time, such as 2.5 or "2.5 s"', Range(0, 1e9)),
        "the epoch's standard error; a bare number is in seconds",
        0.0,
    )
    window: float | None = option(
        quantity("s", 'a time, such as 300 or "5 min"'),
        "use only pulses this close to the epoch; a bare number is in seconds (default: all)",
    )
    confidence: float = option(number(Range(0.6, 0.9999)), "of the limits on tau and B", 0.9)
    model: str = option(choice("A", "C"), "the family of the star for the bound on B", "C")
    entrainment: Profile = option(
        profile("entrainment", "density", ENTRAINMENT), "that star's entrainment, or a table", 0.0
    )
    protons: str = option(choice("free", "rigid"), "free or rigid, in that star", "free")

    def _complete(self) -> None:
        super()._complete()
        self.glitch(1e-4)

    def input_files(self) -> list[str]:
        return [self.residuals, *super().input_files()]

    def glitch(self, friction: float) -> GlitchOptions:
        """The glitch that turns a friction into a rise time. It needs no waves."""
        return GlitchOptions(
            **self.star_keywords(),
            entrainment=self.entrainment,
            protons=self.protons,
            friction=friction,
            duration=Measure(1.0),
        )


@dataclass(frozen=True)
class Pulses:
    """Seconds after the epoch, the residuals in seconds, and their weights."""

    time: Array
    residual: Array
    weight: Array
    seconds_per_time_unit: float


def read_pulses(options: FitOptions) -> Pulses:
    table = read_table(Path(options.residuals), _COLUMNS, need_header=False)
    stated = table.units[1]
    if not (options.residual_unit or stated):
        raise InputError(f"{spelled('residual_unit')} is needed: ns, us, ms, s or turns")
    unit = FitOptions.parse("residual_unit", options.residual_unit or stated)
    to_seconds = _seconds_per(unit, options)
    if stated and not np.isclose(_seconds_per(stated, options) / to_seconds, 1):
        raise refusal("residual_unit", unit, f"the table's header says {stated}")
    weight = np.ones(table.lines.size)
    if len(table.values) > 2:
        row = int(table.values[2].argmin())
        if table.values[2, row] <= 0:
            raise table.refuse(row, f"the error {table.values[2, row]:g} must be above 0")
        weight = (table.values[2].min() / table.values[2]) ** 2

    scale = _seconds_per_time_unit(options, table.names[0], table.units[0])
    time = (table.values[0] - options.epoch) * scale
    used = abs(time) <= (options.window or np.inf)
    before, after = (np.unique(time[used & side]).size for side in (time < 0, time > 0))
    if min(before, after) < _FEWEST_ON_EACH_SIDE:
        cause = (
            f"{before} pulses lie before it and {after} after, but {_FEWEST_ON_EACH_SIDE} are "
            f"needed on each side; the table runs from {table.values[0, 0]:.12g} "
            f"to {table.values[0, -1]:.12g}"
        )
        raise refusal("epoch", options.epoch, cause + ", within the window" * bool(options.window))
    return Pulses(time[used], table.values[1, used] * to_seconds, weight[used], scale)


def _seconds_per(unit: str, options: FitOptions) -> float:
    return 1 / options.spin.value if unit == "turns" else convert(f"1 {unit}", "s") or np.nan


def _seconds_per_time_unit(options: FitOptions, name: str, unit: str) -> float:
    words = {"mjd": units.DAY, "days": units.DAY, "s": 1.0, "sec": 1.0, "seconds": 1.0}
    stated = words.get(unit.lower() or name) or (convert(f"1 {unit}", "s") if unit else None)
    if unit and not stated:
        raise InputError(f"{options.residuals}: the header's {unit!r} is no unit of time")
    if options.time_unit and stated not in (None, words[options.time_unit]):
        raise refusal("time_unit", options.time_unit, f"the table's header says {unit or name}")
    since_pulsars_were_found = 39_000 < options.epoch < 99_999
    return stated or words[options.time_unit or ("mjd" if since_pulsars_were_found else "s")]
