"""Parsers for single values. Each accepts what it returns, and says what is allowed if it fails."""

import math
import numbers
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

Parser = Callable[[Any], Any]

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"


class Refusal(ValueError):
    """Why a value cannot be used. The caller adds the option's name and the value."""


@dataclass(frozen=True)
class Range:
    low: float = -math.inf
    high: float = math.inf
    open_low: bool = False
    open_high: bool = False
    why: str = ""

    def check(self, value: float, unit: str = "") -> float:
        above = value > self.low if self.open_low else value >= self.low
        below = value < self.high if self.open_high else value <= self.high
        if not (math.isfinite(value) and above and below):
            raise Refusal(f"must be {self._words(unit)}" + (f" ({self.why})" if self.why else ""))
        return value

    def _words(self, unit: str) -> str:
        bounds = [
            f"{word} {bound:g}{unit and ' '}{unit}"
            for word, bound in [
                ("above" if self.open_low else "at least", self.low),
                ("below" if self.open_high else "at most", self.high),
            ]
            if math.isfinite(bound)
        ]
        return f"a number {' and '.join(bounds)}" if bounds else "a finite number"


POSITIVE = Range(0, open_low=True)


def as_float(value: Any) -> float | None:
    """The value of a bare number, or of a text that holds one."""
    if isinstance(value, bool) or not isinstance(value, str | numbers.Real):
        return None
    try:
        return float(value)
    except OverflowError:
        return math.inf
    except ValueError:
        return None


def number(allowed: Range) -> Parser:
    def parse(value: Any) -> float:
        bare = as_float(value)
        return allowed.check(math.nan if bare is None else bare)

    return parse


def choice(*words: str) -> Parser:
    def parse(value: Any) -> str:
        for word in words:
            if isinstance(value, str) and value.strip().lower() == word.lower():
                return word
        raise Refusal(f"must be one of {', '.join(words)}")

    return parse


def switch(value: Any) -> bool:
    if not isinstance(value, bool):
        raise Refusal("must be true or false")
    return value


def convert(value: Any, unit: str) -> float | None:
    """A text like "3 km", or an astropy quantity, in ``unit``. None if it is of another kind."""
    if isinstance(value, str):
        match = re.fullmatch(rf"\s*({_NUMBER})\s*(\S.*?)\s*", value)
        if not match:
            return None
        if match[2] == unit:
            return float(match[1])
    from astropy import units  # slow to import

    try:
        return float(units.Quantity(value).to_value(unit))
    except (TypeError, ValueError):
        return None


def quantity(unit: str, kind: str, allowed: Range = POSITIVE, bare: bool = True) -> Parser:
    """A physical quantity, returned in ``unit``, in which a bare number is understood too."""

    def parse(value: Any) -> float:
        amount = as_float(value) if bare else None
        if amount is None:
            amount = convert(value, unit)
        if amount is None:
            raise Refusal(f"must be {kind}")
        return allowed.check(amount, unit)

    return parse


@dataclass(frozen=True)
class Measure:
    """A value with its unit. No unit means code units, whose size depends on the star."""

    value: float
    unit: str = ""

    def __str__(self) -> str:
        return f"{self.value!r} {self.unit}".strip()

    def in_code_units(self, unit_size: float) -> float:
        return self.value / unit_size if self.unit else self.value


def measure(unit: str, kind: str, allowed: Range = POSITIVE) -> Parser:
    """A bare number in code units, or a physical quantity."""

    def parse(value: Any) -> Measure:
        if isinstance(value, Measure):
            return value
        if as_float(value) is not None:
            return Measure(number(allowed)(value))
        return Measure(quantity(unit, kind, allowed)(value), unit)

    return parse


def spin(value: Any) -> Measure:
    """A frequency, a period or an angular velocity, returned in Hz."""
    if isinstance(value, Measure):
        return value
    examples = 'such as "11.19 Hz" or "89 ms"'
    if as_float(value) is not None:
        raise Refusal(f"a bare number is ambiguous: give a frequency or a period, {examples}")
    if (hertz := convert(value, "Hz")) is None:
        if (period := convert(value, "s")) is not None:
            hertz = 1 / POSITIVE.check(period, "s")
        elif (angular := convert(value, "rad/s")) is not None:
            hertz = angular / (2 * math.pi)
        else:
            raise Refusal(f"must be a frequency or a period, {examples}")
    return Measure(Range(0, 1e9).check(hertz, "Hz"), "Hz")
