"""What all of twofluid's HDF5 files share: their stamp, their options, and labelled datasets."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import h5py
import numpy as np

from ..errors import InputError
from ..inputs.profiles import Table
from ..version import __version__
from .safely import PathLike

FORMAT_VERSION = 1


def stamp(file: h5py.File, kind: str) -> None:
    file.attrs.update(format_version=FORMAT_VERSION, twofluid_version=__version__, kind=kind)


@contextmanager
def opened(path: PathLike) -> Iterator[h5py.File]:
    """A file of ours, for reading. Files never change in place, so no lock is needed."""
    try:
        with open(path, "rb") as raw, h5py.File(raw, "r") as file:
            if "format_version" not in file.attrs or "kind" not in file.attrs:
                raise InputError(f"{path} was not written by twofluid")
            if (version := file.attrs["format_version"]) > FORMAT_VERSION:
                raise InputError(
                    f"{path} has format version {version}; upgrade twofluid to read it"
                )
            yield file
    except (OSError, KeyError) as error:
        cause = getattr(error, "strerror", None) or "it is not an HDF5 result, or it is damaged"
        raise InputError(f"cannot read {path}: {cause}") from None


def add_dataset(
    group: h5py.Group, name: str, units: str, axes: tuple[str, ...] = (), **how: Any
) -> h5py.Dataset:
    """A dataset along axes that the group already has; with no ``axes``, an axis itself."""
    if "data" in how and (data := np.asarray(how["data"])).dtype.kind in "UO":
        how["data"] = np.array([_storable(t) for t in data.flat], h5py.string_dtype()).reshape(
            data.shape
        )
    dataset = group.create_dataset(name, **how)
    dataset.attrs["units"] = units
    for dimension, axis in zip(dataset.dims, axes, strict=False):
        dimension.attach_scale(group[axis])
    if not axes and dataset.ndim:
        dataset.make_scale(name)
    return dataset


def read_dataset(dataset: h5py.Dataset) -> Any:
    return dataset.asstr()[()] if h5py.check_string_dtype(dataset.dtype) else dataset[()]


def set_attribute(group: h5py.Group, name: str, value: Any) -> None:
    """Flags are stored as the words true and false, as netCDF has no type for them."""
    if isinstance(value, bool):
        value = str(value).lower()
    elif isinstance(value, str):
        value = _storable(value)
    elif isinstance(value, tuple) and isinstance(value[0], str):
        value = np.array([_storable(text) for text in value], h5py.string_dtype())
    group.attrs[name] = value


def get_attribute(group: h5py.Group, name: str, is_flag: bool = False) -> Any:
    value = group.attrs[name]
    if is_flag:
        return value == "true"
    if isinstance(value, np.ndarray):
        return tuple(value.tolist())
    return value.item() if isinstance(value, np.generic) else value


def write_options(file: h5py.File, keywords: Mapping[str, Any]) -> None:
    """Each option is an attribute of the root; a table's attribute names its group."""
    for name, value in keywords.items():
        set_attribute(
            file, name, write_table(file, name, value) if isinstance(value, Table) else value
        )


def write_table(file: h5py.File, name: str, table: Table) -> str:
    group = file.create_group(f"tables/{name}")
    set_attribute(group, "source", table.source)
    set_attribute(group, "variables", table.variables)
    axis = table.variables[0] if len(table.variables) == 1 else "point"
    if axis == "point":
        add_dataset(group, axis, "1", data=np.arange(len(table.values)))
    for variable, points in zip(table.variables, table.points, strict=True):
        add_dataset(group, variable, table.unit or "1", (axis,) * (variable != axis), data=points)
    add_dataset(
        group, "value", "Hz^-1/2" if axis == "frequency" else "1", (axis,), data=table.values
    )
    return group.name


def read_table(group: h5py.Group) -> Table:
    variables = get_attribute(group, "variables")
    unit = group[variables[0]].attrs["units"]
    points = [group[variable][()] for variable in variables]
    source = group.attrs["source"]
    return Table.of(
        variables, points, group["value"][()], unit="" if unit == "1" else unit, source=source
    )


def read_option(file: h5py.File, name: str, is_flag: bool) -> Any:
    return (
        read_table(file["tables"][name])
        if name in file.get("tables", ())
        else get_attribute(file, name, is_flag)
    )


def _storable(text: str) -> str:
    """File names may hold bytes that are not UTF-8."""
    return text.encode(errors="backslashreplace").decode()
