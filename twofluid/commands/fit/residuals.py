"""Read the table of residuals that ``fit`` is given."""

import re

import numpy as np

from ...base import units
from ...base.doubts import Kind, note
from ...base.errors import InputError
from ...inputs.columns import names
from ...inputs.options import refusal, spelled
from ...inputs.paths import Source
from ...inputs.tables import Column, TextTable, parse_table, read_text
from ...inputs.unit_names import standard, unit_factor
from ...timing.pulses import Pulses
from .table_options import TableOptions

# Among these are the names of tempo2's general2 plugin, and of PINT's arrays.
_TIMES = names(
    "time mjd bat bbat sat mjds tdbld tdb *_mjd mjd_* t toa toas seconds days day jd epoch date"
)
_RESIDUALS = names(
    "residual residuals resid resids res time_resid* timing_resid* "
    "post postfit* post_fit* post_res* res*_post* respost "
    "pre prefit* pre_fit* pre_res* res*_pre* respre *residual *residuals phase_resid* y"
)
_UNCERTAIN = names("*err* *sigma* unc* *_unc* std*")
_ERRORS = ("error", "err", "toa*err*", "res*err*", *_UNCERTAIN, "dy")
_OTHER_QUANTITIES = names(
    "*freq* *dm dm* *_dm_* *flux* *snr* s_n tn* *weight* *width* binphase *orb* npulse pn pulse_n* "
    "index bw chi* solarangle elev* tobs nu nu_* f0* f1* rm rm_*"
)
_COLUMNS = [
    Column(_TIMES, unlike=(*_OTHER_QUANTITIES, *_UNCERTAIN), ranked=True),
    Column(_RESIDUALS, unlike=(*_OTHER_QUANTITIES, *_UNCERTAIN), ranked=True),
    Column(_ERRORS, optional=True, unlike=(*_OTHER_QUANTITIES, "pre", "post")),
]
_TEMPO2_RESIDUALS = ("pre", "post")
# From the first pulsar's discovery to the year 2050.
_FIRST_MJD, _LAST_MJD = 39_000, 70_000
_ARRIVAL_TIMES = re.compile(r"^[ \t]*FORMAT +1\b", re.MULTILINE)
_TIMING_MODEL = re.compile(r"^[ \t]*(?:F0|PEPOCH)\s+\d", re.MULTILINE)


def read_pulses(options: TableOptions, spin_hz: float) -> Pulses:
    """All rows, in the order of time."""
    table = _read(Source.of(options.residuals))
    to_seconds = _residual_unit(options, table, spin_hz)
    weight, error = np.ones(table.lines.size), None
    if len(table.values) > 2:
        row = int(table.values[2].argmin())
        if table.values[2, row] <= 0:
            hint = f"; if this column holds no errors, leave it out, as in {table.path}:1,2"
            cause = f"the error {table.values[2, row]:g} must be above 0"
            raise table.refuse(row, cause + hint * (not table.names[2]))
        _note_radio_frequencies(table)
        weight = (table.values[2].min() / table.values[2]) ** 2
        if error_size := _error_unit(options, table, spin_hz):
            error = table.values[2] * error_size
    elif options.error_unit:
        raise refusal("error_unit", options.error_unit, "the table has no column of errors")
    scale = _time_unit(options, table, spin_hz)
    time = (table.values[0] - options.epoch) * scale
    return Pulses(time, table.values[1] * to_seconds, weight, scale, error)


def _read(source: Source) -> TextTable:
    text = read_text(source.path)
    arrivals = InputError(
        f"{source.path} is a .tim file, which holds arrival times and no residuals; "
        "give its timing model too, with par (--par PULSAR.par)"
    )
    if _ARRIVAL_TIMES.search(text, endpos=100_000):
        raise arrivals
    if _TIMING_MODEL.search(text, endpos=100_000) and ".par" in source.path.suffixes:
        raise InputError(
            f"{source.path} is a timing model; give it as par (--par), after the .tim file"
        )
    try:
        return parse_table(source, text, _COLUMNS, need_header=False)
    except InputError:
        if ".tim" in source.path.suffixes:
            raise arrivals from None
        raise


def _note_radio_frequencies(table: TextTable) -> None:
    """Three bare columns could also be the time, the frequency in MHz and the residual."""
    second = table.values[1]
    low, high = second.min(), second.max()
    in_bands = high < 1.5 * low or np.unique(second.round(-1)).size <= second.size // 8
    if not (table.names[1] or table.source.pick) and low > 30 and high < 3e4 and in_bands:
        note(
            Kind.ASSUMPTION,
            f"{table.path}: the second column is taken as the residual, but looks like a radio "
            f"frequency; pick the columns, as in {table.path}:1,3 or {table.path}:1,2,3",
        )


def _seconds_per(unit: str, spin_hz: float) -> float | None:
    return 1 / spin_hz if standard(unit) == "turns" else unit_factor(unit, "s")


def _agreed(
    name: str, given: str | None, stated: str, path: object, spin_hz: float
) -> float | None:
    """The size in seconds of the unit that an option or the header gives, if either does."""
    size = _seconds_per(stated, spin_hz) if stated else None
    if stated and not size:
        kind = name.removesuffix("_unit")
        raise InputError(f"{path}: the {kind} is given in {stated!r}, which is no unit of time")
    if not given:
        return size
    own = _seconds_per(given, spin_hz)
    if own and size and not np.isclose(size / own, 1):
        raise refusal(name, given, f"the table's header says {stated}")
    return own


def _residual_unit(options: TableOptions, table: TextTable, spin_hz: float) -> float:
    name, stated = table.names[1], table.units[1]
    stated = stated or "turns" * name.startswith("phase_res")
    if size := _agreed("residual_unit", options.residual_unit, stated, table.path, spin_hz):
        return size
    if name not in _TEMPO2_RESIDUALS:
        raise InputError(f"{spelled('residual_unit')} is needed: ns, us, ms, s or turns")
    taken = f"{name} is taken to be in seconds, as tempo2 writes it"
    note(Kind.ASSUMPTION, f"{table.path}: {taken}; {spelled('residual_unit')} sets another unit")
    return 1.0


def _error_unit(options: TableOptions, table: TextTable, spin_hz: float) -> float | None:
    if size := _agreed("error_unit", options.error_unit, table.units[2], table.path, spin_hz):
        return size
    # Where the residuals have a unit of their own in the header, tempo2 did not write the table.
    by_tempo2 = table.names[1] in _TEMPO2_RESIDUALS and table.units[1] in ("", "turns")
    return 1e-6 if by_tempo2 and table.names[2] == "err" else None


def _time_unit(options: TableOptions, table: TextTable, spin_hz: float) -> float:
    name, times = table.names[0], table.values[0]
    dated = bool(re.search(r"(?<![a-z])(m?jds?|b?bat|sat|tdbld)(?![a-z])", name))
    stated = table.units[0]
    if stated.lower() in ("utc", "tdb", "tcb", "tt"):
        stated = ""
    if not stated and (dated or (len(name) > 1 and standard(name) in ("s", "min", "h", "d", "yr"))):
        stated = "mjd" if dated else name
    if standard(stated) == "turns":
        raise InputError(f"{table.path}: the time is given in turns, which is no unit of time")
    if size := _agreed("time_unit", options.time_unit, stated, table.path, spin_hz):
        return size
    days = _FIRST_MJD < options.epoch < 99_999
    one_turn_apart = abs(np.median(np.diff(times)) * spin_hz - 1) < 1e-2
    if not (days and times[0] > _FIRST_MJD and times[-1] < _LAST_MJD) or one_turn_apart:
        note(
            Kind.ASSUMPTION,
            f"{table.path} gives no unit of time, and is read in {'days' if days else 'seconds'}; "
            f"if that is wrong, so is the size: set {spelled('time_unit')} to s, d or another unit",
        )
    return units.DAY if days else 1.0
