"""Finished cases, kept beside the output until all are gathered.

Each rank appends to a file of its own, so no two ever write to one. An entry is its length, its
CRC-32, a line of JSON and the spectrum as little-endian doubles. A kill or a full disk can only
tear the last entry, which then fails its check and is computed again.
"""

import json
import os
import struct
import uuid
import zlib
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ..base.errors import ComputationError
from ..files.safely import write_all
from .outcomes import Outcome

_FRAME = struct.Struct("<II")
_LONGEST_ENTRY = 1 << 30


def parts_folder(output: Path) -> Path:
    return output.with_name(f"{output.name}.parts")


def journals(output: Path, fingerprint: str = "*") -> list[Path]:
    return sorted(parts_folder(output).glob(f"{fingerprint}-*.journal"))


class Journal:
    def __init__(self, output: Path, fingerprint: str) -> None:
        self._path = parts_folder(output) / f"{fingerprint}-{uuid.uuid4().hex}.journal"

    def append(self, outcome: Outcome) -> None:
        head = {name: value for name, value in vars(outcome).items() if name != "spectrum"}
        body = json.dumps(head).encode() + b"\n" + outcome.spectrum.astype("<f8").tobytes()
        try:
            with self._path.open("ab", buffering=0) as file:
                write_all(file, _FRAME.pack(len(body), zlib.crc32(body)) + body)
                os.fsync(file.fileno())
        except OSError as error:
            raise ComputationError(
                f"cannot write to {self._path.parent}: {error.strerror}"
            ) from None


def read_journals(output: Path, fingerprint: str) -> Iterator[Outcome]:
    for path in journals(output, fingerprint):
        try:
            file = path.open("rb")
        except FileNotFoundError:  # its job has just gathered it
            continue
        with file:
            while len(frame := file.read(_FRAME.size)) == _FRAME.size:
                length, checksum = _FRAME.unpack(frame)
                body = file.read(min(length, _LONGEST_ENTRY))
                if not body or zlib.crc32(body) != checksum:
                    break
                head, _, spectrum = body.partition(b"\n")
                yield Outcome(**json.loads(head), spectrum=np.frombuffer(spectrum, "<f8"))
