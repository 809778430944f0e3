"""From the options to the rise, in numbers only.

Each stage keeps its last few results, so another friction on the same star costs one eigenproblem.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ...base.arrays import Array
from ...base.errors import ComputationError, InputError
from ...inputs.options import refusal
from ...inputs.profiles import Table
from ...matter.bsk21 import bsk21
from ...slow.relaxation import Mobility, Relaxation, Rise
from ...slow.sheets import Inertia, Sheets
from ..common import real_star
from ..common.real_star import LayeredStar
from ..common.star_options import StarOptions
from . import profiles
from .options import RANGES, SheetOptions
from .profiles import FreeNeutrons, Piece, Spread
from .superfluids import Region, regions_of
from .tabulation import Chosen, tabulated

OverDensity = Callable[[Array], Array]

DEFAULT_SHEETS = 24


@dataclass(frozen=True)
class Setting:
    star: LayeredStar
    regions: tuple[Region, ...]
    hertz: float
    own_fraction: OverDensity  # what ``superfluid_fraction`` defaults to


@dataclass(frozen=True)
class Solution:
    """Profiles are given at ``sheets.shells``; ``lag`` and ``in_reservoir`` for each sheet."""

    setting: Setting
    sheets: Sheets
    fraction: Array
    friction: Array
    neutron_entrainment: Array  # ε_n
    in_reservoir: Array
    lag: Array
    mobility: Mobility
    relaxation: Relaxation

    @property
    def rise(self) -> Rise:
        return self.relaxation.rise


def solve(options: SheetOptions) -> Solution:
    setting = setting_of(options)
    options = without_functions(options, setting)
    star, regions = setting.star, setting.regions
    spreads = {
        name: profiles.spread(name, value, star, regions)
        for name in RANGES
        if (value := getattr(options, name)) is not None
    }
    edges = _edges(options, setting, spreads)
    sheets = _sheets(star, regions, edges, options.sheets or DEFAULT_SHEETS)
    inertia = _inertia(sheets, spreads.get("superfluid_fraction", setting.own_fraction))
    fraction = inertia.fraction
    for region, holds in zip(regions, sheets.holds, strict=True):
        if not fraction[holds].any():
            cause = f"{region.name} holds no free neutrons; give a superfluid_fraction above 0"
            raise refusal("superfluid", options.superfluid, cause)

    name = "neutron_effective_mass" if "neutron_effective_mass" in spreads else "entrainment"
    try:
        entrainment, mobility = _mobility(sheets, inertia, name, spreads.get(name))
    except ValueError as cause:
        name = name if name in spreads else "superfluid_fraction"
        raise refusal(name, getattr(options, name), str(cause)) from None

    friction = spreads["friction"](sheets.shells.density)
    torques = 2 * math.pi * setting.hertz * sheets.torques(fraction, friction)
    if not torques.any():
        raise refusal("friction", options.friction, "without any, the spin never rises")
    holding = options.reservoirs([region.name for region in regions])
    in_reservoir = np.array([region.name in holding for region in regions])[sheets.fluid]
    lag = in_reservoir * _lag(options, star, sheets, in_reservoir)
    relaxation = Relaxation(mobility, torques, lag)
    _check(options, relaxation, mobility, lag)
    return Solution(
        setting, sheets, fraction, friction, entrainment, in_reservoir, lag, mobility, relaxation
    )


def setting_of(options: SheetOptions) -> Setting:
    own_fraction: OverDensity
    if options.model:
        from .polytrope import resting_model

        sphere, share, hertz = resting_model(StarOptions(**options.star_keywords()))
        star = real_star.with_layers(options, sphere, None)
        own_fraction = Spread((Piece(0, math.inf, share.in_code_units(1e3)),))
    else:
        star, hertz = real_star.real_star(options), options.spin.value if options.spin else 0.0
        matter = star.matter if star.matter and star.matter.has_composition else bsk21()
        own_fraction = FreeNeutrons(matter, star.drip_density, star.crust_density)
    if not hertz > 1e-12:
        name = "spin" if options.spin or not options.model else "model"
        raise refusal(name, getattr(options, name), "a glitch needs a star that rotates")
    return Setting(star, regions_of(options, star), hertz, own_fraction)


def without_functions(options: Chosen, setting: Setting) -> Chosen:
    """The options with tables in place of functions. The rise is that of those tables."""
    return tabulated(options, setting.star, setting.regions)


def forget() -> None:
    """Drop what the stages have kept."""
    for stage in (real_star.mass_curve, real_star.sphere_of, _sheets, _inertia, _mobility):
        stage.cache_clear()


def _edges(
    options: SheetOptions, setting: Setting, spreads: dict[str, Spread]
) -> tuple[float, ...]:
    """The radii at which something leaps, and sheets must end."""
    star, sphere = setting.star, setting.star.sphere
    densities = [star.crust_density]
    for name, spread in spreads.items():
        densities += spread.steps(around=float(name == "entrainment"))
    radii = [*sphere.radius_at(np.array(densities)).tolist(), *sphere.jumps]
    if isinstance(options.lag, Table):
        points, values = _in_km(options.lag, star), np.array(options.lag.values)
        radii += profiles.leaps(points, values, 0.005 * sphere.radius).tolist()
    kept = [0, *(r for region in setting.regions for r in (region.inner, region.outer))]
    known, outermost = len(kept), setting.regions[0].outer
    for radius in radii:
        if 0 < radius < outermost and min(abs(radius - r) for r in kept) > 1e-5 * sphere.radius:
            kept.append(radius)
    return tuple(kept[known:])


@lru_cache(maxsize=4)
def _sheets(
    star: LayeredStar, regions: tuple[Region, ...], edges: tuple[float, ...], count: int
) -> Sheets:
    return Sheets(star.sphere, [(region.inner, region.outer) for region in regions], edges, count)


@lru_cache(maxsize=4)
def _inertia(sheets: Sheets, fraction: OverDensity) -> Inertia:
    return sheets.inertia(fraction(sheets.shells.density) * sheets.holds.any(axis=0))


@lru_cache(maxsize=4)
def _mobility(
    sheets: Sheets, inertia: Inertia, name: str, given: Spread | None
) -> tuple[Array, Mobility]:
    """ε_n, and the inverse of the inertia. Raises ValueError if that is not positive."""
    density, fraction = sheets.shells.density, inertia.fraction
    values = given(density) if given else 0 * density
    entrainment = values * (1 - fraction) if name == "entrainment" else 1 - values
    excess = (entrainment - (1 - fraction)) * (fraction > 0)
    if excess.max() > 1e-12:
        worst = excess.argmax()
        raise ValueError(
            f"the inertia is negative at {density[worst]:.3g} g/cm³, where m*/m must be above the "
            f"superfluid fraction, {fraction[worst]:.4g}"
        )
    try:
        return entrainment, Mobility(inertia, sheets.over_sheets(fraction * entrainment))
    except np.linalg.LinAlgError:
        raise ValueError("it leaves the lag no inertia, or the star no ordinary matter") from None


def _in_km(lag: Table, star: LayeredStar) -> Array:
    return np.array(lag.points[0]) * (1e-3 if lag.unit else star.sphere.radius)


def _lag(options: SheetOptions, star: LayeredStar, sheets: Sheets, wanted: Array) -> Array | float:
    if not isinstance(options.lag, Table):
        return 1.0
    points, reach = _in_km(options.lag, star), sheets.outer[wanted].max()
    if points[0] > 1e-3 * reach or points[-1] < reach * (1 - 1e-4):
        cause = (
            f"the table runs from {points[0]:.5g} to {points[-1]:.5g} km, but the reservoir's "
            f"sheets meet the equator from 0 to {reach:.5g} km; add rows that cover them"
        )
        raise refusal("lag", options.lag, cause)
    radii, weights = sheets.across()
    return (np.interp(radii, points, options.lag.values) * weights).sum(axis=1)


def _check(options: SheetOptions, relaxation: Relaxation, mobility: Mobility, lag: Array) -> None:
    if not abs(relaxation.final_gain) > 1e-6 * (mobility.shares @ abs(lag)):
        if relaxation.reaches_corotation:
            raise refusal("lag", options.lag, "its mean over the reservoir is 0, so is the glitch")
        raise InputError("the spin gains nothing, since no friction reaches the reservoir's lag")
    if not (relaxation.rates[0] > 0 and relaxation.imbalance < 1e-4):
        raise ComputationError(
            "round-off takes over: the friction or the inertia spans too many decades"
        )
