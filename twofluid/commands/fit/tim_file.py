"""The text of a .tim file, with the files that it includes."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from ...base.errors import InputError
from ...inputs.text import read_text


def tim_lines(path: Path, within: tuple[Path, ...] = ()) -> Iterator[tuple[Path, int, str]]:
    """Each line, after its file and its number there."""
    if path.resolve() in within:
        raise InputError(f"{path} includes itself")
    for number, line in enumerate(read_text(path).splitlines(), start=1):
        command, *rest = line.split() or [""]
        if command.upper() == "END":
            return
        if command.upper() == "INCLUDE" and rest:
            yield path.parent / rest[0], 0, ""  # an empty file is an input too
            yield from tim_lines(path.parent / rest[0], (*within, path.resolve()))
        else:
            yield path, number, line


def included_files(path: Path) -> set[Path]:
    files = set()
    with suppress(InputError):  # the run will say what is wrong
        for file, _, _ in tim_lines(path):
            files.add(file)
    return files
