"""The text of a .tim file, with the files that it includes."""

import re
from contextlib import suppress
from pathlib import Path

from ...base.errors import InputError
from ...inputs.text import read_text

_ARRIVAL = re.compile(r"(?!\s*(#|CC?\s)).*\s\d{5}\.\d{6}", re.IGNORECASE)
_SELECTION = re.compile(r"\s*(SKIP|[EF]M(IN|AX))\b", re.IGNORECASE)


def tim_lines(path: Path, files: list[Path], within: tuple[Path, ...] = ()) -> list[str]:
    """Each file that is opened joins ``files``."""
    if path.resolve() in within:
        raise InputError(f"{path} includes itself")
    files.append(path)
    lines = []
    for line in read_text(path).splitlines():
        command, *rest = line.split() or [""]
        if command.upper() == "END":
            break
        if command.upper() == "INCLUDE" and rest:
            lines += tim_lines(path.parent / rest[0], files, (*within, path.resolve()))
        else:
            lines.append(line)
    return lines


def included_files(path: Path) -> list[Path]:
    files: list[Path] = []
    with suppress(InputError):  # the run will say what is wrong
        tim_lines(path, files)
    return files


def fewest_arrivals(lines: list[str]) -> int:
    """The lines that hold an MJD and are no comment; 0 if commands leave some out on purpose."""
    if any(map(_SELECTION.match, lines)):
        return 0
    return sum(bool(_ARRIVAL.match(line)) for line in lines)
