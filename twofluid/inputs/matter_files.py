"""The option ``eos``: built-in matter, or a table of it, whose format is known by its content."""

import os
import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..base.arrays import Array
from ..base.doubts import Kind, note
from ..base.errors import InputError
from ..matter import bsk21
from ..matter.tabulated import Matter
from . import compose_files, matter_columns
from .cells import without_comment
from .layout import find_layout
from .matter_columns import Places
from .matter_rows import matter_from
from .paths import Source, find_table
from .tables import Column, TextTable, parse_table, read_text
from .titles import Title, title
from .values import Refusal

# LORENE and RNS put the number of rows on a line of its own.
_ROW_COUNT = re.compile(
    r'(?i)[\s"]*(\d{1,9})(?:[.,]0*)?[\s,;|"]*(?:(?:<-|number\b|lines\b|rows\b|points\b)\D*)?'
)
_FIRST_LINES = 200


def eos(value: Any) -> str | Matter:
    if isinstance(value, Matter):
        return value
    if isinstance(value, str) and value.strip().lower() == bsk21.NAME:
        return bsk21.NAME
    if not isinstance(value, str | os.PathLike):
        return _from_arrays(value)
    if not os.fspath(value) or not (source := find_table(value)):
        raise Refusal(f"must be {bsk21.NAME}, a table or a CompOSE folder; there is no such file")
    if folder := compose_files.folder_of(source.path):
        return compose_files.read(folder)
    return _from_file(source)


def _from_file(source: Source) -> Matter:
    text, count = _without_row_count(read_text(source.path))
    titles, rows = _titles_and_rows(source, text)
    if count is not None and count != rows:
        doubt = f"{source.path} announces {count} rows, but has {rows}"
        note(Kind.DATA, doubt + "; it may be cut short" * (rows < count))
    try:
        places = _picked(source, text, titles) or matter_columns.by_content(
            matter_columns.named(titles), titles, _all_numbers(source, text, titles)
        )
    except Refusal as cause:
        raise InputError(f"{source.path}: {cause}") from None
    table = _read(source, text, [place for place, _ in places.values()])
    empty = [role for role in list(places)[2:] if table.column(_name(places[role][0])) is None]
    places = {role: place for role, place in places.items() if role not in empty}
    columns = {role: row * places[role][1] for role, row in zip(places, table.values, strict=True)}
    # pandas writes the columns' numbers above a table that had no header.
    real = ~(table.values == np.array([[place] for place, _ in places.values()])).all(axis=0)
    lines = table.lines[real]
    return matter_from({role: row[real] for role, row in columns.items()}, str(source), lines)


def _without_row_count(text: str) -> tuple[str, int | None]:
    lines = text.split("\n", _FIRST_LINES)
    for index, line in enumerate(map(without_comment, lines[:_FIRST_LINES])):
        if match := _ROW_COUNT.fullmatch(line[:1000]):
            return "\n".join([*lines[:index], "", *lines[index + 1 :]]), int(match[1])
        if re.fullmatch(r'[\s"]*[-+.\d][-+.\deEdD\s,;|"]*', line[:1000]):
            break
    return text, None


def _titles_and_rows(source: Source, text: str) -> tuple[list[Title], int]:
    layout = find_layout(source, text, matter_columns.NEEDED)
    return layout.titles, len(layout.rows)


def _picked(source: Source, text: str, titles: Sequence[Title]) -> Places:
    """As in table.txt:3,4: the density, the pressure, and perhaps the baryon density."""
    if not source.pick:
        return {}
    roles = ("density", "pressure", "baryon_density")
    columns = [Column((role,), optional=role == roles[-1]) for role in roles]
    table = parse_table(source, text, columns, need_header=False)
    places = {}
    for role, word, name, unit in zip(roles, source.pick, table.names, table.units, strict=False):
        by_name = (k for k, own in enumerate(titles) if (own.name, own.unit) == (name, unit))
        place = int(word) - 1 if word.isdecimal() else next(by_name)
        places[role] = place, matter_columns.needed_factor(role, titles[place], place)
    return matter_columns.fractions(titles) | places


def _all_numbers(source: Source, text: str, titles: Sequence[Title]) -> Array | None:
    """Column × row, if the table could be in one of the known formats."""
    if len(titles) not in matter_columns.WIDTHS:
        return None
    try:
        return _read(source, text, range(len(titles)), finite=False).values
    except InputError:
        if any(own.name for own in titles):  # other columns may then hold anything
            return None
        raise


def _read(source: Source, text: str, places: Sequence[int], finite: bool = True) -> TextTable:
    """The first two columns keep their names, by which the reader knows the header."""
    columns = [Column(needed.names, finite=finite) for needed in matter_columns.NEEDED]
    columns += [Column((_name(k),), optional=True, finite=finite) for k in places[2:]]
    pick = tuple(str(k + 1) for k in places)
    return parse_table(Source(source.path, pick), text, columns, need_header=False)


def _name(place: int) -> str:
    return f"column {place + 1}"


def _from_arrays(given: Any) -> Matter:
    """A mapping of arrays, or a table of astropy's or of pandas'."""
    try:
        arrays = {str(name): given[name] for name in given.keys()}  # noqa: SIM118
        values = np.array([np.ma.filled(np.ma.array(a, float), np.nan) for a in arrays.values()])
    except (AttributeError, TypeError, ValueError):
        values = np.empty(0)
    if values.ndim != 2:
        raise Refusal(f"must be {bsk21.NAME}, a path, or named columns of equal length")
    units = [str(getattr(array, "unit", None) or "") for array in arrays.values()]
    titles = [title(f"{n} [{u}]" if u else n) for n, u in zip(arrays, units, strict=True)]
    places = matter_columns.by_content(matter_columns.named(titles), titles, None)
    columns = {role: values[place] * factor for role, (place, factor) in places.items()}
    return matter_from(columns, "", np.arange(1, values.shape[1] + 1), "row")
