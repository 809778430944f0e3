"""Writing that never damages an existing file: check first, write aside, then rename."""

import io
import os
import tempfile
import uuid
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

from ..base.errors import ComputationError, InputError

PathLike = str | os.PathLike[str]

_FIGURE_SUFFIXES = (".png", ".pdf", ".svg", ".eps")


def check_output(path: PathLike, overwrite: bool, inputs: Iterable[PathLike] = ()) -> Path:
    """Refuse, before any work, a path that cannot or must not be written."""
    try:
        target = Path(path).resolve()
        if os.fspath(path).endswith(os.sep) or (target.exists() and not target.is_file()):
            raise InputError(f"output = {path}: must name a file, not a folder or a device")
        if target.exists() and target in (Path(source).resolve() for source in inputs):
            raise InputError(f"output = {path}: this file is an input; choose another name")
        if target.exists() and not overwrite:
            raise InputError(f"output = {path}: exists; choose another name, or --overwrite")
        with tempfile.TemporaryFile(dir=target.parent):
            return target
    except (OSError, ValueError, RuntimeError) as error:
        if isinstance(error, InputError):
            raise
        cause = getattr(error, "strerror", error)
        raise InputError(f"output = {path}: cannot be written: {cause}") from None


def check_figure_path(path: PathLike, overwrite: bool) -> Path:
    if Path(path).suffix.lower() not in _FIGURE_SUFFIXES:
        raise InputError(
            f"figure = {path}: the name must end in one of {', '.join(_FIGURE_SUFFIXES)}"
        )
    return check_output(path, overwrite)


@contextmanager
def written_aside(target: Path, overwrite: bool, folder: Path | None = None) -> Iterator[BinaryIO]:
    """A file that takes the target's name only once it is whole and on disk."""
    aside = (folder or target.parent) / f"{uuid.uuid4().hex[:12]}.partial"
    try:
        with aside.open("x+b", buffering=0) as file:
            yield file
            os.fsync(file.fileno())
        if not overwrite and target.exists():
            kept = aside.replace(target.with_stem(f"{target.stem}-{aside.stem}"))
            raise ComputationError(f"{target} appeared during the run; the result is in {kept}")
        aside.replace(target)
    except OSError as error:
        raise ComputationError(f"cannot write {target}: {error.strerror or error}") from None
    finally:
        aside.unlink(missing_ok=True)


def write_bytes(target: Path, content: bytes, overwrite: bool, folder: Path | None = None) -> None:
    with written_aside(target, overwrite, folder) as file:
        write_all(file, content)


def write_all(file: BinaryIO, content: bytes) -> None:
    """An unbuffered write may stop short on a full disk, and only the next one fails."""
    rest = memoryview(content)
    while rest:
        rest = rest[file.write(rest) :]


class DeferredErrors(io.RawIOBase):
    """A file for HDF5, which crashes if a write fails or cannot be read back.

    After an error, what is written stays in memory, until HDF5 has closed and ``error`` is raised.
    """

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self._unwritten: list[tuple[int, bytes]] = []
        self.error: OSError | None = None

    def write(self, content: Any) -> int:
        start = self._file.tell()
        if not self.error:
            self._attempt(write_all, self._file, content)
        if self.error:
            self._unwritten.append((start, bytes(content)))
            self._file.seek(start + len(content))
        return len(content)

    def truncate(self, size: int | None = None) -> int:
        self._attempt(self._file.truncate, size)
        return size or 0

    def readinto(self, buffer: Any) -> int:
        start, size = self._file.tell(), len(buffer)
        content = bytearray(self._file.read(size).ljust(size, b"\0"))
        for place, piece in self._unwritten:
            low, high = max(place, start), min(place + len(piece), start + size)
            if low < high:
                content[low - start : high - start] = piece[low - place : high - place]
        memoryview(buffer).cast("B")[:] = content
        return size

    def seek(self, offset: int, whence: int = 0) -> int:
        return self._file.seek(offset, whence)

    def _attempt(self, action: Callable[..., object], *arguments: object) -> None:
        try:
            action(*arguments)
        except OSError as error:
            self.error = OSError(error.errno, error.strerror)  # its traceback holds HDF5's buffer
