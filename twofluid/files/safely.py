"""Writing that never damages a file, and reading that never takes an error for absence.

``Path.exists``, ``glob`` and h5py all hide errors, which network file systems do raise.
"""

import errno
import os
import stat
import tempfile
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from ..base.errors import ComputationError, InputError

PathLike = str | os.PathLike[str]

_FIGURE_SUFFIXES = (".png", ".pdf", ".svg", ".eps")
# A folder may be closed to reading, and some file systems cannot sync one.
_CANNOT_SYNC = (errno.EACCES, errno.EBADF, errno.EINVAL, errno.ENOSYS, errno.ENOTSUP, 524)


class Unreadable(InputError):
    """The system failed to read a file. That says nothing of what the file holds."""


class Withdrawn(ComputationError):
    """A file that was being written aside has been removed by someone else."""


@contextmanager
def reading(path: PathLike | None) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise Unreadable(f"cannot read {path}: {error.strerror or error}") from None


def status_of(path: PathLike) -> os.stat_result | None:
    """None only if there is no such file."""
    try:
        return os.stat(path)
    except (FileNotFoundError, NotADirectoryError):
        return None


def is_gone(path: PathLike) -> bool:
    """Whether the file is known to be absent."""
    with suppress(OSError):
        return status_of(path) is None
    return False


def names_in(folder: Path) -> list[str]:
    with reading(folder), suppress(FileNotFoundError, NotADirectoryError):
        return sorted(os.listdir(folder))
    return []


def make_folder(folder: Path) -> None:
    """``mkdir(exist_ok=True)`` fails if another job removes the folder between its two looks."""
    with suppress(FileExistsError):
        folder.mkdir()


def sync_folder(folder: Path) -> None:
    """Put the names in it on disk."""
    try:
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
    except OSError as error:
        if error.errno not in _CANNOT_SYNC:
            raise


def check_output(path: PathLike, overwrite: bool, inputs: Iterable[PathLike] = ()) -> Path:
    """Refuse, before any work, a path that cannot or must not be written."""
    try:
        target = Path(path).resolve()
        found = status_of(target)
        if os.fspath(path).endswith(os.sep) or (found and not stat.S_ISREG(found.st_mode)):
            raise InputError(f"output = {path}: must name a file, not a folder or a device")
        if found and target in (Path(source).resolve() for source in inputs):
            raise InputError(f"output = {path}: this file is an input; choose another name")
        if found and not overwrite:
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
    begun = False
    try:
        if folder:
            make_folder(folder)
        with aside.open("x+b", buffering=0) as file:
            begun = True
            yield file
            os.fsync(file.fileno())
        if not overwrite and status_of(target):
            kept = aside.replace(target.with_stem(f"{target.stem}-{aside.stem}"))
            raise ComputationError(f"{target} appeared during the run; the result is in {kept}")
        aside.replace(target)
        begun = False
        sync_folder(target.parent)
    except OSError as error:
        lost = error.errno == errno.ENOENT or (begun and error.errno == errno.ESTALE)
        kind = Withdrawn if lost and is_gone(aside) else ComputationError
        raise kind(f"cannot write {target}: {error.strerror or error}") from None
    finally:
        with suppress(OSError):
            aside.unlink()


def write_bytes(target: Path, content: bytes, overwrite: bool, folder: Path | None = None) -> None:
    with written_aside(target, overwrite, folder) as file:
        write_all(file, content)


def write_all(file: BinaryIO, content: bytes) -> None:
    """An unbuffered write may stop short on a full disk, and only the next one fails."""
    rest = memoryview(content)
    while rest:
        rest = rest[file.write(rest) :]
