"""Options in a file: attributes of the root, and a group for each that is a table."""

from collections.abc import Mapping
from typing import Any

import h5py
import numpy as np

from ..inputs.profiles import Table
from .hdf5 import add_dataset, get_attribute, set_attribute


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
