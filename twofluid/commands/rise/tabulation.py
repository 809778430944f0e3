"""Options in the form that a file can hold: tables over the mass density, and no functions.

The rise is computed from these tables, so a stored run repeats to the last digit.
"""

import inspect
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import numpy as np

from ...base.arrays import Array
from ...base.doubts import Kind, note
from ...inputs.layers import BARYON_DENSITY, ByLayer
from ...inputs.profiles import Function, Table
from ...inputs.unit_names import unit_factor
from ...matter.tabulated import PER_BARYON
from ..common.real_star import LayeredStar, from_baryons
from .options import RANGES, SheetOptions
from .profiles import parts
from .superfluids import Region

Chosen = TypeVar("Chosen", bound=SheetOptions)

_PHYSICAL_ARGUMENT = "density_g_cm3"
_MOST_SAMPLES = 4000


def tabulated(options: Chosen, star: LayeredStar, regions: Sequence[Region]) -> Chosen:
    changes: dict[str, Any] = {}
    for name in RANGES:
        value = getattr(options, name)
        layers = dict(value.items()) if isinstance(value, ByLayer) else {"star": value}
        if not any(isinstance(own, Function) or _counts_baryons(own) for own in layers.values()):
            continue
        spans = {place: (low, high) for place, _, low, high in parts(value, star, regions)}
        for place, own in layers.items():
            if isinstance(own, Function):  # one that no superfluid needs is of no account
                layers[place] = _sample(own, star, *spans[place]) if place in spans else None
            elif _counts_baryons(own):
                baryons = np.array(own.points[0]) / (1e3 * PER_BARYON)
                points = 1e3 * from_baryons(options, name, baryons, star.matter)
                layers[place] = Table.of(
                    own.variables, points, own.values, unit=own.unit, source=own.source
                )
        changes[name] = ByLayer(**layers) if isinstance(value, ByLayer) else layers["star"]
    if isinstance(options.lag, Function):
        points, values = sampled(options.lag, np.linspace(0, 1, 501))
        changes["lag"] = Table.of(("radius",), points, values, source=str(options.lag))
    return options.with_values(**changes) if changes else options


def _counts_baryons(value: Any) -> bool:
    """The reader has given each baryon one atomic mass unit, which is too little in a core."""
    if not isinstance(value, Table) or not value.written or value.written[0] == "g/cm3":
        return False
    return unit_factor(value.written[0], BARYON_DENSITY) is not None


def _sample(function: Function, star: LayeredStar, low: float, high: float) -> Table:
    unit = 1.0 if _takes_physical(function) else star.sphere.central_density
    start = np.union1d(np.geomspace(low, high, 101), np.linspace(low, high, 101)[1:-1])
    points, values = sampled(lambda density: function(density / unit), start)
    if unit != 1 and not np.ptp(values) and _varies(function, start[::10]):
        note(
            Kind.ASSUMPTION,
            f"{function.name} is constant: its function was given the density over the centre's. "
            f"For g/cm³, call its argument {_PHYSICAL_ARGUMENT}",
        )
    return Table.of(("density",), 1e3 * points, values, unit="kg/m3", source=str(function))


def _takes_physical(function: Function) -> bool:
    try:
        return next(iter(inspect.signature(function.function).parameters)) == _PHYSICAL_ARGUMENT
    except ValueError:  # compiled functions may not tell
        return False


def _varies(function: Function, points: Array) -> bool:
    try:
        with np.errstate(all="ignore"):
            return bool(np.ptp(function(points)))
    except (ArithmeticError, LookupError, ValueError):
        return False


def sampled(function: Callable[[Array], Array], points: Array) -> tuple[Array, Array]:
    """With more points wherever a straight line misses the function, as at a step."""
    values = function(points)
    unsure = np.arange(points.size - 1)
    for _ in range(24):
        middle = (points[unsure] + points[unsure + 1]) / 2
        found, line = function(middle), (values[unsure] + values[unsure + 1]) / 2
        missed = abs(found - line) > 1e-4 * abs(line) + 1e-9 * abs(values).max()
        if not missed.any() or points.size > _MOST_SAMPLES:
            break
        after = unsure[missed] + 1
        points, values = (
            np.insert(points, after, middle[missed]),
            np.insert(values, after, found[missed]),
        )
        added = after + np.arange(after.size)
        unsure = np.sort(np.r_[added - 1, added])
    return points, values
