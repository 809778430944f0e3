"""A detector as an option: the name of a known one, or a file with its noise curve."""

import importlib.util
import os
from dataclasses import replace
from typing import Any

from .options import refusal
from .paths import locate
from .profiles import Table, from_text
from .tables import Column, read_table
from .values import POSITIVE, Range, Refusal

# Each name, its budget in gwinc, and how figures call it.
KNOWN = {
    "aligo": ("aLIGO", "Advanced LIGO"),
    "aplus": ("Aplus", "A+"),
    "ce": ("CE1", "Cosmic Explorer"),
}
_ALIASES = {"a+": "aplus", "ce1": "ce"}
_COLUMNS = [Column(("frequency", "freq", "f")), Column(("asd", "strain", "noise", "amplitude"))]
_AMPLITUDE = Range(1e-30, why="an amplitude spectral density in 1/sqrt(Hz), not its square")


def known_name(text: str) -> str | None:
    name = _ALIASES.get(text.lower(), text.lower())
    return name if name in KNOWN else None


def detector(value: Any) -> str | Table:
    if isinstance(value, Table):
        return value
    if isinstance(value, str) and (name := known_name(value)):
        return name
    if not isinstance(value, str | os.PathLike) or not os.path.exists(path := locate(value)):
        raise Refusal(
            f"must be one of {', '.join(KNOWN)}, or a file with the columns frequency,asd"
        )
    text = read_table(path, _COLUMNS, need_header=False)
    try:
        POSITIVE.check(text.values[0, 0])
    except Refusal as cause:
        raise text.refuse(0, f"the frequency {cause}") from None
    return replace(from_text(text, "frequency", _AMPLITUDE), unit="Hz")


def check_available(chosen: str | Table | None) -> None:
    if isinstance(chosen, str) and importlib.util.find_spec("gwinc") is None:
        cause = "this needs gwinc: install twofluid with its 'detectors' extra, or give a file"
        raise refusal("detector", chosen, cause)
