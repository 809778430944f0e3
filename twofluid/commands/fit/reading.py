"""Pulses as they were read, from a table or from a timing model and its arrival times."""

import importlib.util
from dataclasses import dataclass

from ...base.arrays import Array
from ...base.errors import InputError
from ...timing.pulses import Pulses
from .pulse_options import PulseOptions
from .residuals import read_pulses


@dataclass(frozen=True)
class Entries:
    """The glitches of a timing model, by the numbers in GLEP_1, GLEP_2, …"""

    fitted: tuple[int, ...] = ()
    highest: int = 0


@dataclass(frozen=True)
class Reading:
    pulses: Pulses
    spin_hz: float
    # Without pulse numbers, turns are counted against the model's own glitch. This residual of
    # that glitch is then still to be added to each pulse.
    withheld: Array | None = None
    entries: Entries = Entries()


def needs_pint() -> None:
    if not importlib.util.find_spec("pint") or not importlib.util.find_spec("pint.toa"):
        raise InputError(
            'par needs PINT: pip install "twofluid[timing]". The package is pint-pulsar; the one '
            "named pint is another, and must not be installed beside it"
        )


def read_table(options: PulseOptions) -> Reading:
    assert options.spin
    return Reading(read_pulses(options, options.spin.value), options.spin.value)
