"""Finished cases, kept beside the output until all are gathered.

Each rank appends to a file of its own, so no two ever write to one. An entry is its length, its
CRC-32, a line of JSON and the curves as little-endian doubles. A kill or a full disk can only
tear the last entry, which then fails its check and is computed again. A last, empty entry seals
the journal: only then can others be sure that it will not grow.
"""

import errno
import json
import os
import struct
import time
import uuid
import zlib
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import fields
from pathlib import Path
from typing import BinaryIO

import numpy as np

from ..base.errors import ComputationError
from ..files.safely import is_gone, make_folder, names_in, reading, sync_folder, write_all
from .outcomes import Outcome

_FRAME = struct.Struct("<II")
_LONGEST_ENTRY = 1 << 30
_SEAL = b"\n"
_SECONDS_BETWEEN_SYNCS = 1.0
_MOST_UNSYNCED = 1 << 22  # bytes
_HEAD = [entry.name for entry in fields(Outcome) if entry.name != "curves"]


def parts_folder(output: Path) -> Path:
    return output.with_name(f"{output.name}.parts")


def journals(output: Path, fingerprint: str = "") -> list[Path]:
    folder = parts_folder(output)
    names = [name for name in names_in(folder) if name.endswith(".journal")]
    return [folder / name for name in names if name.startswith(fingerprint)]


class Journal:
    """Each entry is written at once, so a kill loses none. Syncs are slow, and come less often."""

    def __init__(self, output: Path, fingerprint: str) -> None:
        self._folder, self._fingerprint = parts_folder(output), fingerprint
        self._file: BinaryIO | None = None
        self._unsynced = bytearray()
        self._next_sync = 0.0

    def append(self, outcome: Outcome) -> None:
        head = json.dumps({name: getattr(outcome, name) for name in _HEAD})
        body = head.encode() + b"\n" + outcome.curves.astype("<f8").tobytes()
        due = time.monotonic() >= self._next_sync or len(self._unsynced) > _MOST_UNSYNCED
        self._add(body, sync=due)

    def seal(self) -> None:
        if self._file:
            self._add(_SEAL, sync=True)
            self._drop_file()

    def _add(self, body: bytes, sync: bool) -> None:
        entry = _framed(body)
        self._unsynced += entry
        try:
            self._write(entry, sync)
        except OSError as error:
            # A merge that found the sweep complete may have removed the file. That is no fault.
            removed = self._file and error.errno == errno.ESTALE and is_gone(self._file.name)
            self._rescue()
            if not removed:
                cause = f"cannot write to {self._folder}: {error.strerror}"
                raise ComputationError(cause) from None

    def _rescue(self) -> None:
        """After an error, what was not synced may be lost. Try once to keep it in a new file."""
        self._drop_file()
        with suppress(OSError):
            self._write(bytes(self._unsynced) + _framed(_SEAL), sync=True)
        self._drop_file()

    def _write(self, content: bytes, sync: bool) -> None:
        new = self._file is None
        self._file = self._file or self._create()
        write_all(self._file, content)
        if sync or new:
            started = time.monotonic()
            os.fsync(self._file.fileno())
            if new:
                with suppress(FileNotFoundError):
                    sync_folder(self._folder)
                sync_folder(self._folder.parent)
            self._unsynced.clear()
            spent = time.monotonic() - started
            self._next_sync = started + max(_SECONDS_BETWEEN_SYNCS, 50 * spent)

    def _create(self) -> BinaryIO:
        path = self._folder / f"{self._fingerprint}-{uuid.uuid4().hex}.journal"
        for _ in range(3):
            with suppress(FileNotFoundError):
                return path.open("xb", buffering=0)
            make_folder(self._folder)  # a merge has cleared it away
        return path.open("xb", buffering=0)

    def _drop_file(self) -> None:
        if self._file:
            with suppress(OSError):
                self._file.close()
        self._file = None


def _framed(body: bytes) -> bytes:
    return _FRAME.pack(len(body), zlib.crc32(body)) + body


def read_journal(path: Path) -> Iterator[Outcome | None]:
    """Its whole entries; None is the seal. One that is gone has just been gathered.

    After a damaged entry the seal does not count, as the fault may lie in this one read.
    """
    whole = True
    with reading(path), suppress(FileNotFoundError), path.open("rb") as file:
        while len(frame := file.read(_FRAME.size)) == _FRAME.size:
            length, checksum = _FRAME.unpack(frame)
            if not (body := file.read(min(length, _LONGEST_ENTRY))):
                break
            if zlib.crc32(body) != checksum:
                whole = False
            elif body != _SEAL:
                yield _outcome(body)
            elif whole:
                yield None


def read_journals(output: Path, fingerprint: str) -> Iterator[Outcome]:
    for path in journals(output, fingerprint):
        yield from filter(None, read_journal(path))


def _outcome(body: bytes) -> Outcome:
    line, _, curves = body.partition(b"\n")
    head = json.loads(line)
    own = {name: head.pop(name, None) for name in _HEAD}
    own["values"] |= head  # format version 1 kept its texts beside the values
    return Outcome(**own, curves=np.frombuffer(curves, "<f8"))
