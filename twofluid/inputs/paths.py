"""Where a relative path starts from, which files were read, and which columns are picked."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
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


@dataclass(frozen=True)
class Source:
    """A table's file, and the columns that follow its name, as in ``noise.txt:1,4``."""

    path: Path
    pick: tuple[str, ...] = ()

    @classmethod
    def of(cls, name: str | os.PathLike[str]) -> "Source":
        """A file that really has the whole name comes first."""
        file, colon, pick = os.fspath(name).rpartition(":")
        if colon and not os.path.lexists(name) and os.path.exists(file):
            return cls(Path(file), tuple(word.strip() for word in pick.split(",")))
        return cls(Path(name))

    def __str__(self) -> str:
        return f"{self.path}:{','.join(self.pick)}" if self.pick else str(self.path)


def find_table(name: str | os.PathLike[str]) -> Source | None:
    """``locate``, for a name that may end in a pick. None if there is no such file."""
    folder, used = _reading.get() or (Path(), [])
    source = Source.of(folder / name)
    used.append(source.path)
    try:
        source.path.stat()
    except (FileNotFoundError, NotADirectoryError, ValueError):
        return None
    except OSError:
        pass  # it may well be there: reading it will name the real error
    return source
