"""A sweep's definition: fixed options and the axes of a grid, all checked before any work."""

import hashlib
import math
import os
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from ..base import units
from ..base.arrays import Array
from ..base.errors import InputError
from ..commands.common.fluid_options import grid_shape
from ..commands.glitch.options import DEFAULT_DURATION, GlitchOptions
from ..inputs import detectors
from ..inputs.options import check_names, describe_point, label, refusal
from ..inputs.paths import reading_from
from ..inputs.profiles import Function, Table
from ..inputs.tables import read_text
from ..inputs.values import Measure

MOST_CASES = 100_000
_MOST_SPECTRUM_VALUES = 2_000_000_000
_HIGHEST_OMEGA = 10.0  # in units of sqrt(GM/R³): the spectra stop at 22 kHz for the default star


@dataclass(frozen=True)
class Definition:
    """Values are parsed. Cases are numbered in C order: the last axis runs fastest."""

    fixed: dict[str, Any]
    axes: dict[str, tuple[Any, ...]]
    input_files: list[Path]

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(map(len, self.axes.values()))

    @property
    def count(self) -> int:
        return math.prod(self.shape)

    def point(self, case: int) -> dict[str, Any]:
        place = np.unravel_index(case, self.shape)
        return {name: values[k] for (name, values), k in zip(self.axes.items(), place, strict=True)}

    def options(self, case: int) -> GlitchOptions:
        try:
            return GlitchOptions.from_keywords(self.fixed | self.point(case))
        except InputError as error:
            raise InputError(f"case {self.describe(case)}: {error}") from None

    def describe(self, case: int) -> str:
        return describe_point({name: label(value) for name, value in self.point(case).items()})

    @cached_property
    def survey(self) -> "Survey":
        return _survey(self)


@dataclass(frozen=True)
class Survey:
    """What a pass over all cases finds."""

    fingerprint: str  # of all that decides the numbers; comments and spelling do not count
    order: Array  # costly cases first, and those of one star together
    frequency: Array  # Hz: the axis that all spectra share
    common: dict[str, Any]  # the options that all cases share, defaults included


def read_definition(source: str | os.PathLike[str] | Mapping[str, Any]) -> Definition:
    if isinstance(source, Mapping):
        return _parse(source, None)
    path = Path(source)
    text = read_text(path)
    try:
        return _parse(tomllib.loads(text), path)
    except (InputError, tomllib.TOMLDecodeError) as error:
        raise InputError(f"{path}: {error}") from None


def _parse(content: Mapping[str, Any], path: Path | None) -> Definition:
    folder, files = (path.parent, [path]) if path else (Path(), [])
    for name, section in content.items():
        if not isinstance(section, Mapping):
            raise InputError(f"{name} must stand under [fixed] or [grid]")
    check_names(content, ["fixed", "grid"], "section")
    fixed, grid = content.get("fixed", {}), content.get("grid", {})
    check_names([*fixed, *grid], GlitchOptions.declared(), "key")
    if not grid:
        raise InputError("[grid] needs at least one axis, such as friction = [0.1, 0.01]")
    for name in fixed.keys() & grid.keys():
        raise InputError(f"{name} stands under both [fixed] and [grid]")
    if (count := math.prod(_length(name, axis) for name, axis in grid.items())) > MOST_CASES:
        raise InputError(f"the grid has {count:,} cases; the limit is {MOST_CASES:,}")

    def parse(name: str, value: Any) -> Any:
        with reading_from(folder) as used:
            parsed = GlitchOptions.parse(name, value)
        files.extend(used)
        if isinstance(parsed, Function):
            raise refusal(
                name, parsed, "a sweep must recognise its values when it resumes: give a table"
            )
        if name == "detector":
            detectors.check_available(parsed)
        return parsed

    axes = {}
    for name, axis in grid.items():
        values = _spread(name, axis) if isinstance(axis, Mapping) else axis
        axes[name] = tuple(parse(name, value) for value in values)
        if len({(value, label(value)) for value in axes[name]}) < len(axes[name]):
            raise refusal(name, axis, "the axis repeats a value")
    definition = Definition(
        {name: parse(name, value) for name, value in fixed.items()}, axes, files
    )
    if count * definition.survey.frequency.size > _MOST_SPECTRUM_VALUES:
        raise InputError(
            "the spectra would take more than 16 GB; shorten duration, or split the grid"
        )
    return definition


def _length(name: str, axis: Any) -> int:
    if isinstance(axis, Mapping):
        check_names(axis, ["start", "stop", "count", "spacing"], f"key in the range of {name}:")
        count = axis.get("count")
        if type(count) is int and count >= 2 and axis.keys() >= {"start", "stop"}:
            return count
        raise refusal(name, axis, "a range needs start, stop, and a whole count of 2 or more")
    if not isinstance(axis, list | tuple | np.ndarray):
        raise refusal(name, axis, "an axis is a list or a range; put a single value under [fixed]")
    if not len(axis):
        raise refusal(name, axis, "the axis is empty")
    return len(axis)


def _spread(name: str, axis: Mapping[str, Any]) -> list[Any]:
    ends = [GlitchOptions.parse(name, axis[end]) for end in ("start", "stop")]
    start, stop = (Measure(end) if isinstance(end, float) else end for end in ends)
    if not (isinstance(start, Measure) and isinstance(stop, Measure) and start.unit == stop.unit):
        raise refusal(name, axis, "a range needs two numbers, or two quantities of one kind")
    spacing = axis.get("spacing", "linear")
    if spacing not in ("linear", "log") or (spacing == "log" and start.value * stop.value <= 0):
        raise refusal(name, axis, 'spacing is "linear", or "log" for ends of one sign')
    spread = (np.geomspace if spacing == "log" else np.linspace)(
        start.value, stop.value, axis["count"]
    )
    if spacing == "linear":
        spread[abs(spread) < 1e-12 * np.ptp(spread)] = 0
    # Rounded, so that 0.3 can be selected as 0.3, and every machine finds the same values.
    return [str(Measure(float(f"{value:.12g}"), start.unit)) for value in spread]


def _survey(definition: Definition) -> Survey:
    stars: dict[int, int] = {}
    ranks = np.empty((definition.count, 2), int)
    longest, fastest = 0.0, math.inf
    common: dict[str, Any] = {}
    for case in range(definition.count):
        options = definition.options(case)
        crossing = units.dynamical_time(options.mass, options.radius)
        duration = (options.duration or DEFAULT_DURATION).in_code_units(crossing)
        longest, fastest = max(longest, duration * crossing), min(fastest, crossing)
        rings, rays = grid_shape(options.grid or "24x12")
        star = hash(
            (
                options.family,
                options.rotation,
                options.proton_fraction,
                options.sigma,
                options.gamma_n,
                options.gamma_p,
            )
        )
        ranks[case] = (
            stars.setdefault(star, case),
            -round(math.log2((rings * rays) ** 2 * (duration + 100))),
        )
        keywords = options.keywords()
        common = {k: v for k, v in (common if case else keywords).items() if keywords.get(k) == v}
    common = {name: value for name, value in common.items() if name not in definition.axes}
    spacing = 1 / (2 * longest)
    frequency = spacing * np.arange(
        max(2, math.ceil(_HIGHEST_OMEGA / (2 * math.pi * fastest * spacing)))
    )

    digest = hashlib.sha256()
    for text in _identity(sorted(common.items()), definition.axes):
        digest.update(text.encode())
    return Survey(digest.hexdigest()[:16], np.lexsort(ranks.T), frequency, common)


def _identity(common: list[tuple[str, Any]], axes: dict[str, tuple[Any, ...]]) -> Iterator[str]:
    def by_value(value: Any) -> Any:
        return (
            (value.points, value.values, value.unit) if isinstance(value, Table) else label(value)
        )

    # Options at their defaults are left out, so that adding one keeps old sweeps resumable.
    for name, value in common:
        if value != GlitchOptions.declared()[name].default:
            yield f"{name}={by_value(value)!r};"
    for name, values in axes.items():
        yield f"{name}:{[by_value(value) for value in values]!r};"
