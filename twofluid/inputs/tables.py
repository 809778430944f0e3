"""The one reader for the text tables that users bring: profiles, noise curves and residuals."""

import codecs
import csv
import math
import re
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path

import numpy as np

from ..base.arrays import Array
from ..base.errors import InputError

_MOST_BYTES = 200_000_000
_MOST_TITLE_LINES = 200
# What a spreadsheet writes into a broken cell, such as #N/A or #DIV/0!, starts no comment.
_COMMENT = re.compile(r"#(?!N/A|NAME\?|[A-ZÄÖÜ/0]+!)|%|!|//")
_NUMBER = re.compile(r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eEdD][-+]?\d+)?", re.ASCII)
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")
_UNIT_ENDINGS = {u.lower(): u for u in ("ns", "us", "ms", "s", "min", "h", "d", "Hz", "kHz", "km")}
_DELIMITERS = (";", "\t", "|", ",", " ")
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


@dataclass(frozen=True)
class Column:
    """What a header may call a column: the usual name, then others, which may hold a *."""

    names: tuple[str, ...]
    optional: bool = False

    def place_among(self, header: list[str]) -> int | None:
        matches = (k for n in self.names for k, name in enumerate(header) if fnmatchcase(name, n))
        return next(matches, None)


@dataclass(frozen=True)
class TextTable:
    """Columns in the order asked for, and rows sorted by the first column."""

    path: Path
    values: Array  # column × row
    lines: Array  # the line of the file that each row came from
    names: tuple[str, ...]  # the header's word for each column, or "" without a header
    units: tuple[str, ...]  # what the header gave in brackets after each name

    def refuse(self, row: int, cause: str) -> InputError:
        return _error(self.path, int(self.lines[row]), cause)


def read_text(path: Path) -> str:
    """The text of a file in any usual encoding, with plain line ends."""
    try:
        with path.open("rb") as file:
            raw = file.read(_MOST_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {path}: {getattr(error, 'strerror', error)}") from None
    if len(raw) > _MOST_BYTES:
        raise InputError(f"{path} is larger than {_MOST_BYTES // 10**6} MB")
    encoding = next((name for mark, name in _MARKS if raw.startswith(mark)), "utf-8")
    if encoding == "utf-8" and 0 in raw[:2]:
        encoding = "utf-16-le" if raw[0] else "utf-16-be"
    try:
        text = raw.decode(encoding)
    except UnicodeDecodeError:
        # A legacy code page can only change titles and comments: digits are the same in all.
        text = raw.decode("cp1252", errors="replace")
    if "\0" in text:
        raise InputError(f"{path} is not a text file; save it as CSV or plain text")
    return re.sub(r"\r+\n|\r", "\n", text.replace("\ufeff", "").rstrip("\x1a"))


def read_table(path: Path, columns: list[Column], need_header: bool) -> TextTable:
    """Read numbers under an optional title and header. Whatever is unclear is an error."""
    lines = list(enumerate(read_text(path).replace("\u2212", "-").split("\n"), start=1))
    bare = [(place, _COMMENT.split(line, 1)[0].strip()) for place, line in lines]
    bare = [(place, line) for place, line in bare if line.strip(',;|"\t ')]
    first, delimiter = _first_row(path, bare, columns)
    places = [place for place, _ in bare[first:]]
    rows = [_fields(line, delimiter) for _, line in bare[first:]]
    width = len(rows[0])

    wanted = ", ".join(column.names[0] for column in columns)
    header_line, header = _find_header(lines[: places[0] - 1], columns)
    if header is None and need_header:
        raise _error(path, places[0], f"the numbers start here, but no header names: {wanted}")
    for place, line in bare[:first]:
        fields = _fields(line, delimiter)
        damaged = place == bare[first - 1][0] and len(fields) <= width and _is_number(fields[0])
        if place > header_line and (header is not None or damaged):
            raise _error(path, place, f"{line[:60]!r} is not a row of {width} numbers")
    above = [line for _, line in lines[: places[0] - 1] if line.strip()]
    if header is None and above:
        header = _header_by_position(above[-1], columns, width)
    if header is None:
        if not sum(not column.optional for column in columns) <= width <= len(columns):
            raise _error(path, places[0], f"{width} columns, but expected: {wanted}")
        header = _Header(width, list(range(width)), ("",) * width, ("",) * width)
    elif header.width != width:
        cause = f"{width} numbers, but the header names {header.width} columns"
        hint = "; decimal commas need semicolons or tabs between columns" * (delimiter == ",")
        raise _error(path, places[0], cause + hint)

    values = _numbers(path, places, rows, header.places)
    if values.shape[1] < 2:
        raise _error(path, places[0], "a table needs at least two rows")
    order = np.lexsort(values[::-1])
    return TextTable(path, values[:, order], np.array(places)[order], header.names, header.units)


@dataclass(frozen=True)
class _Header:
    width: int
    places: list[int]
    names: tuple[str, ...]
    units: tuple[str, ...]


def _find_header(lines: list[tuple[int, str]], columns: list[Column]) -> tuple[int, _Header | None]:
    """The last line above the numbers that names the columns. A real one beats a comment."""
    for place, line in sorted(
        lines, key=lambda row: (bool(_COMMENT.match(row[1].strip())), -row[0])
    ):
        titles = _titles(line)
        found = [column.place_among([name for name, _ in titles]) for column in columns]
        if all(k is not None or column.optional for k, column in zip(found, columns, strict=True)):
            return place, _header(titles, found)
    return 0, None


def _header_by_position(line: str, columns: list[Column], width: int) -> _Header | None:
    """A header with unknown names still gives units, and tells whether errors are among them."""
    titles = _titles(line)
    found = [column.place_among([name for name, _ in titles]) for column in columns]
    if len(titles) != width or not (any(k is not None for k in found) or any(u for _, u in titles)):
        return None
    free = (k for k in range(width) if k not in found)
    pairs = zip(found, columns, strict=True)
    return _header(titles, [next(free) if k is None and not c.optional else k for k, c in pairs])


def _header(titles: list[tuple[str, str]], found: list[int | None]) -> _Header:
    places = [k for k in found if k is not None]
    names, units = zip(*(titles[k] for k in places), strict=True)
    return _Header(len(titles), places, names, units)


def _titles(line: str) -> list[tuple[str, str]]:
    """Each column's name and unit, from "time [s]", "time (s)" or "time_s"."""
    text = _COMMENT.split(line.strip().lstrip("#%!/"), 1)[0].strip()
    delimiter = next((mark for mark in _DELIMITERS if mark in text), " ")
    spaced = re.findall(r"[^\s(\[]+(?:\s*[(\[][^)\]]*[)\]])?", text)
    titles = []
    for field in spaced if delimiter == " " else _fields(text, delimiter):
        name, *unit = re.split(r"\s*[(\[]", field.strip("\"' "), maxsplit=1)
        stem, _, ending = name.lower().rpartition("_")
        if not unit and stem and ending in _UNIT_ENDINGS:
            titles.append((stem, _UNIT_ENDINGS[ending]))
        else:
            titles.append((name.lower(), "".join(unit)[:-1].strip()))
    return titles


def _first_row(path: Path, lines: list[tuple[int, str]], columns: list[Column]) -> tuple[int, str]:
    """The index of the first row of numbers, and what separates them.

    Other columns may hold text, if a header says which ones count.
    """
    for index, (_, line) in enumerate(lines[:_MOST_TITLE_LINES]):
        for delimiter in _DELIMITERS:
            numeric = [_is_number(field) for field in _fields(line, delimiter)]
            if sum(numeric) < 2:
                continue
            header = _find_header(lines[:index], columns)[1]
            if all(numeric) or (header and header.width == len(numeric)):
                return index, delimiter
    if not lines:
        raise InputError(f"{path} is empty")
    place, line = lines[:_MOST_TITLE_LINES][-1]
    raise _error(
        path, place, f"{line[:60]!r} is no row of plain numbers, and nor is any line above"
    )


def _fields(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return [field.strip('"') for field in line.split()]
    if delimiter == "\t":
        line = re.sub(r"\t\s*", "\t", line)
    quoted = csv.reader([line[:10_000]], delimiter=delimiter, skipinitialspace=True)
    fields = [field.strip() for field in (next(quoted) if '"' in line else line.split(delimiter))]
    while len(fields) > 1 and not fields[-1]:
        fields.pop()
    while len(fields) > 1 and not fields[0]:
        fields.pop(0)
    return fields


def _is_number(field: str) -> bool:
    return _NUMBER.fullmatch(field) is not None


def _numbers(path: Path, places: list[int], rows: list[list[str]], wanted: list[int]) -> Array:
    values = np.empty((len(wanted), len(rows)))
    commas: list[tuple[int, str]] = []
    points = False
    for index, (place, row) in enumerate(zip(places, rows, strict=True)):
        if len(row) != len(rows[0]):
            cause = f"{len(row)} columns in {' '.join(row)[:60]!r}, but the first row has"
            raise _error(path, place, f"{cause} {len(rows[0])}")
        for column, field in enumerate(row[k] for k in wanted):
            plain = field.replace(",", ".").replace("D", "e").replace("d", "e")
            if not _is_number(field) or not math.isfinite(value := float(plain)):
                raise _error(path, place, f"{field[:60]!r} is not a finite number")
            values[column, index] = value
            points = points or "." in field
            if "," in field:
                commas.append((place, field))
    doubtful = [(place, field) for place, field in commas if _THOUSANDS.fullmatch(field)]
    if doubtful and (points or doubtful == commas):
        place, field = doubtful[0]
        cause = f"the comma in {field!r} may mark decimals or thousands; write decimal points only"
        raise _error(path, place, cause)
    return values


def _error(path: Path, line: int, cause: str) -> InputError:
    return InputError(f"{path}, line {line}: {cause}")
