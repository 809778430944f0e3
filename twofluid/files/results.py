"""Save any command's result to HDF5, and load it back.

Options are attributes of the root, and the result's numbers attributes of ``summary``. Each part
of the result is a group. An attribute with no value is left out.
"""

import importlib
import io
import math
import typing
from dataclasses import fields
from pathlib import Path
from typing import Any

import h5py

from ..inputs.options import Options
from ..records import Record, Result
from . import hdf5
from .safely import write_bytes

# A file's ``kind``, and where the class of its result lives.
KINDS = {
    "glitch": ("observables.results", "GlitchResult"),
    "modes": ("observables.mode_results", "ModesResult"),
    "bulk": ("analytic.glitch", "BulkResult"),
    "spindown": ("analytic.spindown", "SpindownResult"),
    "fit": ("observables.fit", "FitResult"),
}


def save(result: Result, target: Path, overwrite: bool) -> None:
    (kind,) = (kind for kind, (_, name) in KINDS.items() if name == type(result).__name__)
    # Built in memory: HDF5 cannot recover from a full disk, and locks fail on cluster file systems.
    buffer = io.BytesIO()
    with h5py.File(buffer, "w") as file:
        hdf5.stamp(file, kind)
        keywords = vars(result)["options"].keywords()
        star = getattr(result, "star", None)
        derived = tuple(
            n for n in ("axis_ratio", "omega") if n not in keywords and hasattr(star, n)
        )
        hdf5.write_options(file, keywords | {name: getattr(star, name) for name in derived})
        if derived:
            hdf5.set_attribute(file, "derived_options", derived)
        _write(result, file, file.create_group("summary"))
    write_bytes(target, buffer.getvalue(), overwrite)


def load(file: h5py.File) -> Result:
    module, name = KINDS[file.attrs["kind"]]
    cls = getattr(importlib.import_module(f"..{module}", __package__), name)
    return _read(cls, file, file["summary"])


def _write(record: Record, file: h5py.File, group: h5py.Group) -> None:
    # Axes first, so that the other arrays can be attached to them.
    for entry in sorted(fields(record), key=lambda entry: bool(entry.metadata.get("axes"))):
        value = getattr(record, entry.name)
        if "axes" in entry.metadata:
            hdf5.add_dataset(group, entry.name, **entry.metadata, data=value)
        elif isinstance(value, Record):
            _write(value, file, file.create_group(entry.name))
        elif row_type := _row_type(entry.type):
            _write_rows(row_type, value, file.create_group(entry.name))
        elif not (value is None or value == () or isinstance(value, Options)):
            hdf5.set_attribute(group, entry.name, value)


def _write_rows(row_type: Any, rows: tuple[Record, ...], group: h5py.Group) -> None:
    """A list of records as columns, with NaN where there is no value."""
    axis = row_type.__name__.lower()
    hdf5.add_dataset(group, axis, "1", data=list(range(len(rows))))
    for entry in fields(row_type):
        column = [getattr(row, entry.name) for row in rows]
        data = [math.nan if v is None else int(v) if isinstance(v, bool) else v for v in column]
        hdf5.add_dataset(group, entry.name, entry.metadata.get("units", "1"), (axis,), data=data)


def _read(cls: Any, file: h5py.File, group: h5py.Group) -> Any:
    values: dict[str, Any] = {}
    for entry in fields(cls):
        name = entry.name
        declared: Any = (typing.get_args(entry.type) or [entry.type])[0]
        if "axes" in entry.metadata:
            values[name] = group[name][()]
        elif row_type := _row_type(entry.type):
            values[name] = _read_rows(row_type, file[name])
        elif issubclass(declared, Options):
            values[name] = _read_options(declared, file)
        elif issubclass(declared, Record):
            values[name] = _read(declared, file, file[name]) if name in file else None
        elif name in group.attrs:
            values[name] = hdf5.get_attribute(group, name, entry.type is bool)
        else:
            values[name] = () if typing.get_origin(entry.type) is tuple else None
    return cls(**values)


def _read_rows(row_type: Any, group: h5py.Group) -> tuple[Record, ...]:
    columns = {}
    for entry in fields(row_type):
        column = hdf5.read_dataset(group[entry.name]).tolist()
        columns[entry.name] = [
            bool(v) if entry.type is bool else v if v == v else None for v in column
        ]
    return tuple(
        row_type(**dict(zip(columns, row, strict=True)))
        for row in zip(*columns.values(), strict=True)
    )


def _read_options(cls: type[Options], file: h5py.File) -> Options:
    derived = file.attrs.get("derived_options", ())
    stored = [
        entry for entry in fields(cls) if entry.name in file.attrs and entry.name not in derived
    ]
    return cls(
        **{entry.name: hdf5.read_option(file, entry.name, entry.type is bool) for entry in stored}
    )


def _row_type(declared: Any) -> Any:
    """R, if the type is tuple[R, ...] for a record R."""
    if typing.get_origin(declared) is tuple and issubclass(typing.get_args(declared)[0], Record):
        return typing.get_args(declared)[0]
    return None
