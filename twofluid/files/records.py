"""The base of all results: frozen dataclasses that know the units and axes of their arrays."""

import warnings
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np

from .errors import AccuracyWarning
from .inputs.options import Options


def series(units: str, *axes: str) -> Any:
    """An array field. One with no ``axes`` is itself an axis of the record."""
    return field(repr=False, metadata={"units": units, "axes": axes})


@dataclass(frozen=True, eq=False, kw_only=True)
class Record:
    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and all(
            _same(getattr(self, entry.name), getattr(other, entry.name))
            for entry in fields(self)
            if entry.compare
        )

    def as_dict(self) -> dict[str, Any]:
        """Everything but the arrays, as ``--json`` prints it."""
        content: dict[str, Any] = {}
        for entry in fields(self):
            value = getattr(self, entry.name)
            if isinstance(value, Options):
                content[entry.name] = value.describe()
            elif isinstance(value, Record):
                if inner := value.as_dict():
                    content[entry.name] = inner
            elif isinstance(value, tuple):
                content[entry.name] = [v.as_dict() if isinstance(v, Record) else v for v in value]
            elif not isinstance(value, np.ndarray):
                content[entry.name] = value
        return content


@dataclass(frozen=True, eq=False, kw_only=True)
class Result(Record):
    warnings: tuple[str, ...] = ()

    def warn(self) -> None:
        for text in self.warnings:
            warnings.warn(text, AccuracyWarning, stacklevel=4)


def _same(left: Any, right: Any) -> bool:
    if isinstance(left, dict):
        return left.keys() == right.keys() and all(_same(left[key], right[key]) for key in left)
    if isinstance(left, np.ndarray):
        return np.array_equal(left, right, equal_nan=left.dtype.kind in "fc")
    return bool(left == right)
