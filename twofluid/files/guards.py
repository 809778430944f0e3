"""Files as HDF5 sees them, guarded against what it does with errors."""

import io
from collections.abc import Callable
from typing import Any

from .safely import write_all


class DeferredErrors(io.RawIOBase):
    """A file for HDF5, which crashes if a write fails or cannot be read back.

    After an error, what is written stays in memory, and ``check`` raises the error.
    """

    def __init__(self, file: Any) -> None:
        self._file = file
        self._unwritten: list[tuple[int, bytes]] = []
        self.error: OSError | None = None

    def check(self) -> None:
        if self.error:
            raise self.error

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
        content = bytearray(size)
        if not self._attempt(self._file.readinto, content):
            self._attempt(self._file.readinto, content)  # HDF5 needs it to close cleanly
        self._file.seek(start + size)
        for place, piece in self._unwritten:
            low, high = max(place, start), min(place + len(piece), start + size)
            if low < high:
                content[low - start : high - start] = piece[low - place : high - place]
        memoryview(buffer).cast("B")[:] = content
        return size

    def seek(self, offset: int, whence: int = 0) -> int:
        return self._file.seek(offset, whence)

    def _attempt(self, action: Callable[..., object], *arguments: object) -> bool:
        try:
            action(*arguments)
        except OSError as error:
            # A copy, as the traceback holds HDF5's buffer.
            self.error = self.error or OSError(error.errno, error.strerror)
            return False
        return True


class WatchedReads(io.RawIOBase):
    """A file for HDF5 to read, which keeps the first error: h5py may report a missing key."""

    def __init__(self, file: Any) -> None:
        self._file = file
        self.error: OSError | None = None

    def readinto(self, buffer: Any) -> int:
        return self._watched(self._file.readinto, buffer)

    def seek(self, offset: int, whence: int = 0) -> int:
        return self._watched(self._file.seek, offset, whence)

    def _watched(self, action: Callable[..., int], *arguments: object) -> int:
        try:
            return action(*arguments)
        except OSError as error:
            self.error = self.error or OSError(error.errno, error.strerror)
        raise OSError(self.error.errno, self.error.strerror)
