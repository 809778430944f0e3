"""Read the table of residuals that ``fit`` is given."""

from pathlib import Path

import numpy as np

from ...base import units
from ...base.errors import InputError
from ...inputs.options import refusal, spelled
from ...inputs.tables import Column, read_table
from ...inputs.values import convert
from ...timing.pulses import Pulses
from .table_options import TableOptions

_COLUMNS = [
    Column(("time", "mjd", "t", "toa", "seconds")),
    Column(("residual", "residuals", "resid", "res", "*residual")),
    Column(("error", "*err*", "*sigma*", "*unc*", "std*"), optional=True),
]


def read_pulses(options: TableOptions, spin_hz: float) -> Pulses:
    """All rows, in the order of time."""
    table = read_table(Path(options.residuals), _COLUMNS, need_header=False)
    stated = table.units[1]
    if not (options.residual_unit or stated):
        raise InputError(f"{spelled('residual_unit')} is needed: ns, us, ms, s or turns")
    unit = TableOptions.parse("residual_unit", options.residual_unit or stated)
    to_seconds = _seconds_per(unit, spin_hz)
    if stated and not np.isclose(_seconds_per(stated, spin_hz) / to_seconds, 1):
        raise refusal("residual_unit", unit, f"the table's header says {stated}")
    weight = np.ones(table.lines.size)
    if len(table.values) > 2:
        row = int(table.values[2].argmin())
        if table.values[2, row] <= 0:
            raise table.refuse(row, f"the error {table.values[2, row]:g} must be above 0")
        weight = (table.values[2].min() / table.values[2]) ** 2

    scale = _seconds_per_time_unit(options, table.names[0], table.units[0])
    time = (table.values[0] - options.epoch) * scale
    return Pulses(time, table.values[1] * to_seconds, weight, scale)


def _seconds_per(unit: str, spin_hz: float) -> float:
    return 1 / spin_hz if unit == "turns" else convert(f"1 {unit}", "s") or np.nan


def _seconds_per_time_unit(options: TableOptions, name: str, unit: str) -> float:
    words = {"mjd": units.DAY, "days": units.DAY, "s": 1.0, "sec": 1.0, "seconds": 1.0}
    stated = words.get(unit.lower() or name) or (convert(f"1 {unit}", "s") if unit else None)
    if unit and not stated:
        raise InputError(f"{options.residuals}: the header's {unit!r} is no unit of time")
    if options.time_unit and stated not in (None, words[options.time_unit]):
        raise refusal("time_unit", options.time_unit, f"the table's header says {unit or name}")
    since_pulsars_were_found = 39_000 < options.epoch < 99_999
    return stated or words[options.time_unit or ("mjd" if since_pulsars_were_found else "s")]
