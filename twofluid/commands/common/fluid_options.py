"""The options of the two hydrodynamic commands, ``glitch`` and ``modes``."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import units
from . import detectors
from .options import option, refusal
from .profiles import Function, Profile, Table, profile
from .star_options import StarOptions
from .values import (
    Measure,
    Parser,
    Range,
    Refusal,
    as_float,
    choice,
    measure,
    number,
    quantity,
    switch,
)

RINGS, RAYS, MOST_CELLS = range(8, 257), range(4, 49), 6144
LONGEST_DURATION = 5e4
DEFAULT_DURATION = Measure(0.02725, "s")
ENTRAINMENT = Range(-1e3, 1, open_high=True, why="from 1 on, the kinetic energy is not positive")
FRICTION = Range(0, 100)
_WEAKEST_FRICTION = 1e-12
_SLOWEST_OMEGA = 1e-8
TIME = measure(
    "s", 'a time, such as "27.25 ms", or a bare number in code units', Range(1e-12, 1e24)
)
_FREQUENCY = measure("Hz", 'a frequency, such as "5 kHz", or a bare omega in code units', Range(0))


def grid_shape(text: Any) -> tuple[int, int]:
    match = isinstance(text, str) and re.fullmatch(r"\s*(\d{1,9})\s*[xX×]\s*(\d{1,9})\s*", text)
    rings, rays = map(int, match.groups()) if match else (0, 0)
    if rings not in RINGS or rays not in RAYS or rings * rays > MOST_CELLS:
        raise Refusal(
            f"must be like 32x12, with {RINGS[0]} to {RINGS[-1]} cells in radius, "
            f"{RAYS[0]} to {RAYS[-1]} in angle, and at most {MOST_CELLS} in all"
        )
    return rings, rays


def _grid(text: Any) -> str:
    return "{}x{}".format(*grid_shape(text))


def glitch_size(largest: float) -> Parser:
    """A negative size is an anti-glitch."""

    def parse(value: Any) -> float:
        size = number(Range(-largest, largest))(value)
        if abs(size) < 1e-30:
            raise Refusal("must not be zero")
        return size

    return parse


def _lag(value: Any) -> Any:
    if isinstance(value, str) and value == "uniform":
        return value
    if as_float(value) is not None:
        raise Refusal(
            "must be 'uniform' or a table with the columns radius,lag; size sets its scale"
        )
    return profile("lag", "radius", Range())(value)


def _entrainment_steps(value: Any) -> tuple[float, ...]:
    try:
        if isinstance(value, str):
            start, stop, count = value.split(":")
            value = np.linspace(float(start), float(stop), min(int(count), 1000))
        steps = sorted({float(step) for step in value})
    except (TypeError, ValueError):
        steps = []
    if not 2 <= len(steps) <= 200:
        raise Refusal("must be START:STOP:COUNT, such as 0:0.8:17, with 2 to 200 values")
    return tuple(map(ENTRAINMENT.check, steps))


def _friction(default: float) -> Any:
    parse = profile("friction", "density", FRICTION, by_position=True)
    return option(parse, "mutual friction B, or a table density,friction", default)


@dataclass(frozen=True, kw_only=True)
class FluidOptions(StarOptions):
    entrainment: Profile = option(
        profile("entrainment", "density", ENTRAINMENT),
        "entrainment, ε_n + ε_p, below 1; or a table density,entrainment",
        0.0,
    )
    friction: Profile = _friction(0.0)
    friction_prime: float = option(number(Range(-10, 10)), "mutual friction B′", 0.0)
    protons: str = option(
        choice("free", "rigid"), "free, or rigid: locked to turn as one body", "free"
    )
    grid: str | None = option(
        _grid, "cells in radius × angle, such as 32x12 (default: suits the star; mostly 24x12)"
    )

    @property
    def profiles(self) -> dict[str, Table | Function]:
        return {k: v for k, v in self.keywords().items() if isinstance(v, Table | Function)}


@dataclass(frozen=True, kw_only=True)
class GlitchOptions(FluidOptions):
    friction: Profile = _friction(1e-4)
    size: float = option(glitch_size(0.1), "the glitch's size ΔΩ_p/Ω", 1e-6)
    start: str = option(
        choice("balanced", "unbalanced"),
        "balanced: the lag starts in equilibrium; unbalanced: it appears at once",
        "balanced",
    )
    lag: str | Table | Function = option(
        _lag, "the shape of the initial lag: uniform, or a table radius,lag", "uniform"
    )
    duration: Measure | None = option(
        TIME, "how long the waves are recorded; a bare time is in code units (default: 27.25 ms)"
    )
    until: Measure | None = option(
        TIME, "the end of the run (default: 5 tau_formula, and at least the duration)"
    )
    distance: float = option(
        quantity("kpc", 'a length, such as 1 or "290 pc"', Range(1e-12, 1e9)),
        "distance; a bare number is in kpc",
        1.0,
    )
    detector: str | Table | None = option(
        detectors.detector,
        "report the signal-to-noise ratio in aligo, aplus, ce, or for a table frequency,asd",
    )
    error_estimate: bool = option(
        switch, "repeat the run on a finer grid, and report errors", False
    )

    def _complete(self) -> None:
        super()._complete()
        name, rate = self.rotation
        crossing = units.dynamical_time(self.mass, self.radius)
        omega = {"axis_ratio": np.sqrt(1 - min(rate, 1)), "omega": rate}.get(
            name, 6 * rate * crossing
        )
        if omega < _SLOWEST_OMEGA:
            name = "model" if len(self.model) > 1 else name
            cause = f"a glitch needs a star that rotates, with omega of {_SLOWEST_OMEGA:g} or more"
            raise refusal(name, getattr(self, name), cause)
        if isinstance(self.friction, float) and 0 < self.friction < _WEAKEST_FRICTION:
            cause = f"must be 0 or at least {_WEAKEST_FRICTION:g}, or round-off takes over"
            raise refusal("friction", self.friction, cause)
        duration = self.duration or DEFAULT_DURATION
        if duration.in_code_units(crossing) > LONGEST_DURATION:
            limit = f"{LONGEST_DURATION:g} code units, about {LONGEST_DURATION * crossing:.3g} s"
            raise refusal("duration", duration, f"must be at most {limit}; until can be far later")
        if self.duration and self.until and self.duration.unit == self.until.unit:
            self.times(crossing)

    def times(self, time_unit: float) -> tuple[float, float | None]:
        """The duration and, if it is set, the end of the run, in code units."""
        duration = (self.duration or DEFAULT_DURATION).in_code_units(time_unit)
        if self.until is None:
            return duration, None
        until = self.until.in_code_units(time_unit)
        if self.duration and until < duration * (1 - 1e-12):
            raise refusal("until", self.until, f"must be at least the duration, {self.duration}")
        return min(duration, until), until


@dataclass(frozen=True, kw_only=True)
class ModesOptions(FluidOptions):
    omega_min: Measure = option(
        _FREQUENCY, 'the lowest frequency: a bare omega in code units, or such as "2 kHz"', 0.0
    )
    omega_max: Measure = option(_FREQUENCY, "the highest frequency, likewise", 4.5)
    inertial: bool = option(switch, "also list the large-scale inertial modes", False)
    follow: tuple[float, ...] | None = option(
        _entrainment_steps, "also follow the modes across entrainment START:STOP:COUNT"
    )

    def _complete(self) -> None:
        super()._complete()
        if self.omega_min.unit == self.omega_max.unit:
            self.window(1 / (2 * np.pi * units.dynamical_time(self.mass, self.radius)))

    def window(self, hertz_per_omega: float) -> tuple[float, float]:
        low, high = (end.in_code_units(hertz_per_omega) for end in (self.omega_min, self.omega_max))
        if not low < high <= 30:
            cause = f"must be above omega_min, {self.omega_min}, and at most 30 in code units"
            raise refusal("omega_max", self.omega_max, cause)
        return low, high
