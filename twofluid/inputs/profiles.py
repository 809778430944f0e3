"""Options that vary through the star, or with time or frequency: tables and Python functions."""

import inspect
import os
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..base.arrays import Array
from ..base.errors import InputError
from .paths import locate
from .tables import Column, TextTable, read_table
from .values import Parser, Range, Refusal, as_float, convert, number

# The SI unit of each variable that a table can run over.
_SI = {"density": "kg/m3", "radius": "m", "time": "s", "frequency": "Hz"}
# Larger values without a unit are surely not fractions of the star's.
_LARGEST_BARE = {"density": 100, "radius": 4}
_POSITION = ("density", "radius", "height")


@dataclass(frozen=True)
class Table:
    """Values at points, held by value.

    Over one variable they are interpolated linearly. Over density, radius and height they are
    the record of a function, and the nearest point counts.
    """

    variables: tuple[str, ...]
    points: tuple[tuple[float, ...], ...] = field(repr=False)
    values: tuple[float, ...] = field(repr=False)
    unit: str = ""  # of the points: SI, or none for code units
    source: str = field(default="", compare=False)

    @classmethod
    def of(cls, variables: tuple[str, ...], points: Any, values: Any, **more: str) -> "Table":
        rows = np.atleast_2d(points).tolist()
        return cls(variables, tuple(map(tuple, rows)), tuple(np.asarray(values).tolist()), **more)

    def __str__(self) -> str:
        return self.source or f"table over {', '.join(self.variables)}"

    def in_code_units(self, unit_size: float) -> "Table":
        if not self.unit:
            return self
        points = np.array(self.points) / unit_size
        return Table.of(self.variables, points, self.values, source=self.source)

    def check_cover(self) -> None:
        low, high = self.points[0][0], self.points[0][-1]
        if len(self.variables) == 1 and (low > 1e-9 or high < 1 - 1e-9):
            whole = "central density" if self.variables == ("density",) else "equatorial radius"
            raise Refusal(
                f"the table runs from {low:g} to {high:g} of the {whole}, but the star from "
                "0 to 1; add rows that cover it"
            )

    def __call__(self, *coordinates: Array) -> Array:
        if len(self.variables) == 1:
            return np.interp(coordinates[0], self.points[0], self.values)
        from scipy.spatial import KDTree

        nearest = KDTree(np.transpose(self.points)).query(np.stack(coordinates, axis=-1))[1]
        return np.array(self.values)[nearest]


@dataclass(frozen=True)
class Function:
    """A user's function. It is called with single numbers, and its values are checked."""

    name: str
    variables: tuple[str, ...]
    function: Callable[..., Any]
    allowed: Range

    def __str__(self) -> str:
        return f"function of {', '.join(self.variables)}"

    def __call__(self, *coordinates: Array) -> Array:
        return np.vectorize(self._checked, otypes=[float])(*coordinates[: len(self.variables)])

    def _checked(self, *point: float) -> float:
        value = self.function(*map(np.float64, point))
        try:
            return self.allowed.check(float(value))
        except (TypeError, ValueError) as cause:
            where = ", ".join(f"{v} {x:g}" for v, x in zip(self.variables, point, strict=True))
            raise InputError(f"{self.name} is {value} at {where}: {cause}") from None

    def tabulate(self, *coordinates: Array) -> Table:
        """A table with the same values at these points, which a file can hold."""
        if len(self.variables) > 1:
            points = np.array(coordinates)
        else:
            used = coordinates[0]
            points = np.union1d(used, np.linspace(0, max(1, used.max()), 1001))[None]
        return Table.of(self.variables, points, self(*points), source=str(self))


Profile = float | Table | Function


def evaluate(profile: Profile, *coordinates: Array) -> Array:
    if isinstance(profile, Table | Function):
        return profile(*coordinates)
    return np.full(coordinates[0].shape, profile)


def profile(name: str, variable: str, allowed: Range, by_position: bool = False) -> Parser:
    """A number, the path of a table, a pair of arrays, or a function."""

    def parse(value: Any) -> Profile:
        if as_float(value) is not None:
            return number(allowed)(value)
        if isinstance(value, Function):
            return value
        if callable(value) and not isinstance(value, Table):
            return Function(name, _variables(value, variable, by_position), value, allowed)
        if isinstance(value, Table):
            table = value
        elif isinstance(value, str | os.PathLike):
            if not os.path.exists(path := locate(value)):
                raise Refusal(f"must be a number, or a file with the columns {variable},{name}")
            columns = [Column((variable,)), Column((name,))]
            table = from_text(read_table(path, columns, True), variable, allowed)
        else:
            table = _from_arrays(value, variable, allowed)
        if variable in _POSITION and not table.unit:
            table.check_cover()
        return table

    return parse


def from_text(text: TextTable, variable: str, allowed: Range) -> Table:
    points, values = text.values
    for row, value in enumerate(values):
        try:
            allowed.check(value)
        except Refusal as error:
            raise text.refuse(row, f"{value:g} {error}") from None
        if row and points[row] == points[row - 1] and value != values[row - 1]:
            cause = f"{variable} {points[row]:g} has another value on line {text.lines[row - 1]}"
            raise text.refuse(row, cause)
    unit = ""
    if text.units[0] not in ("", "-", "1"):
        unit = _SI[variable]
        if (factor := convert(f"1 {text.units[0]}", unit)) is None:
            raise InputError(
                f"{text.path}: the header's {text.units[0]!r} is no unit of {variable}"
            )
        points = points * factor
    elif points[-1] > _LARGEST_BARE.get(variable, np.inf):
        cause = (
            f"{variable} {points[-1]:g} is no fraction of the star's; put its unit in the header"
        )
        raise text.refuse(-1, f"{cause}, as in '{variable} [{_SI[variable]}]'")
    points, first = np.unique(points, return_index=True)
    return Table.of((variable,), points, values[first], unit=unit, source=str(text.path))


def _from_arrays(pair: Any, variable: str, allowed: Range) -> Table:
    unit = ""
    try:
        points, values = pair
        if hasattr(points, "unit"):  # astropy's
            unit = _SI[variable]
            points = points.to_value(unit)
        points, values = np.array([points, values], dtype=float)
        order = np.argsort(points)
        usable = points.ndim == 1 and points.size > 1 and np.all(np.diff(points[order]) > 0)
    except (TypeError, ValueError):
        usable = False
    if not usable or not np.isfinite(points).all():
        raise Refusal(
            f"must be a number, a table's path, a function, or two arrays "
            f"(distinct {variable}, value)"
        )
    if not unit and points.max() > _LARGEST_BARE.get(variable, np.inf):
        raise Refusal(f"{variable} {points.max():g} is no fraction of the star's; give it a unit")
    return Table.of(
        (variable,), points[order], [allowed.check(v) for v in values[order]], unit=unit
    )


def _variables(function: Callable[..., Any], variable: str, by_position: bool) -> tuple[str, ...]:
    try:
        signature = inspect.signature(function)
    except ValueError:  # compiled functions, such as NumPy's, may not tell
        return (variable,)
    for variables in [(variable,), _POSITION][: 1 + by_position]:
        try:
            signature.bind(*variables)
        except TypeError:
            continue
        return variables
    other = f", or ({', '.join(_POSITION)})" if by_position else ""
    raise Refusal(f"the function must take ({variable}){other}")
