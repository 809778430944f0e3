"""Where a relative path starts from, and which files were read."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

_reading: ContextVar[tuple[Path, list[Path]] | None] = ContextVar("reading", default=None)


@contextmanager
def reading_from(folder: Path) -> Iterator[list[Path]]:
    """Meanwhile, relative paths start from this folder. Yields the list of those that are used."""
    used: list[Path] = []
    token = _reading.set((folder, used))
    try:
        yield used
    finally:
        _reading.reset(token)


def locate(name: str | os.PathLike[str]) -> Path:
    """Every parser that takes a user's path gets it from here."""
    folder, used = _reading.get() or (Path(), [])
    used.append(folder / name)
    return folder / name
