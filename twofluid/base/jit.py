"""Numba's decorator, with a disk cache that also works from a read-only installation."""

import os
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(**flags: Any) -> Callable[[Function], Function]:
    """Compile on first use and keep the code on disk.

    The cache notices edits to the kernel's own file only, so its helpers live in that file.
    """

    def decorate(function: Function) -> Function:
        options = {"nogil": True, "error_model": "numpy", **flags}
        try:
            return numba.njit(function, cache=True, **options)
        except RuntimeError:
            # Neither the package's folder nor the home folder can be written.
            numba.config.CACHE_DIR = _private_cache()
            return numba.njit(function, cache=True, **options)

    return decorate


def _private_cache() -> str:
    """A folder of this user's alone: loading a cache that others can write would run their code."""
    folder = Path(tempfile.gettempdir()) / f"twofluid-numba-{os.getuid()}"
    folder.mkdir(mode=0o700, exist_ok=True)
    status = folder.lstat()
    if status.st_uid == os.getuid() and not status.st_mode & 0o077:
        return str(folder)
    return tempfile.mkdtemp(prefix="twofluid-numba-")
