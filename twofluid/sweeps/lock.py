"""Keep a second job away from a sweep that is running.

The lock only saves wasted work. Where the file system has none, results are still safe: journals
have one writer each, the output is replaced whole, and no journal is deleted.
"""

import errno
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ..base.errors import InputError
from .journal import parts_folder

_PATIENCE = 3.0  # seconds: the ranks of a job that was just killed need a moment to die


@contextmanager
def holding(output: Path, shared: bool) -> Iterator[bool]:
    """Yields whether this job is known to be alone. The lock dies with the process."""
    folder = parts_folder(output)
    deadline = time.monotonic() + _PATIENCE
    while True:
        try:
            folder.mkdir(exist_ok=True)
            with (folder / "lock").open("a+") as file:
                locked = _lock(file.fileno(), shared)
                # A job that ended meanwhile has removed the file that was opened.
                if os.path.samestat(os.fstat(file.fileno()), (folder / "lock").stat()):
                    descriptor = os.dup(file.fileno())
                    break
        except (BlockingIOError, FileNotFoundError):
            if time.monotonic() > deadline:
                raise InputError(f"output = {output}: another job is working on it") from None
            time.sleep(0.1)
        except OSError as error:
            raise InputError(
                f"output = {output}: cannot write {folder}: {error.strerror}"
            ) from None
    alone = locked and not shared
    try:
        yield alone
    finally:
        with suppress(OSError):
            if alone and os.listdir(folder) == ["lock"]:
                (folder / "lock").unlink()
                folder.rmdir()
        os.close(descriptor)


def _lock(descriptor: int, shared: bool) -> bool:
    try:
        import fcntl

        fcntl.flock(descriptor, (fcntl.LOCK_SH if shared else fcntl.LOCK_EX) | fcntl.LOCK_NB)
    except ImportError:
        return False
    except OSError as error:
        if error.errno in (errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP):
            return False
        raise
    return True
