"""The options that say how to read a table of timing residuals."""

import os
from dataclasses import MISSING, dataclass
from typing import Any

from ...inputs.options import Options, option
from ...inputs.values import Range, Refusal, choice, convert, number


def _path(value: Any) -> str:
    if not isinstance(value, str | os.PathLike):
        raise Refusal("must be the path of a table with the columns time,residual")
    return os.fspath(value)


def _residual_unit(value: Any) -> str:
    if not isinstance(value, str) or not (value == "turns" or convert(f"1 {value}", "s")):
        raise Refusal("must be a unit of time, such as ns, us, ms or s; or turns")
    return value


@dataclass(frozen=True, kw_only=True)
class TableOptions(Options):
    residuals: str = option(_path, "a table of time, residual and, optionally, error", MISSING)
    epoch: float = option(number(Range()), "the glitch's time, on the table's own scale", MISSING)
    residual_unit: str | None = option(
        _residual_unit, "ns, us, ms, s or turns; needed unless the header gives it"
    )
    time_unit: str | None = option(
        choice("mjd", "s"), "mjd or s (default: from the header, or from the epoch's size)"
    )

    def input_files(self) -> list[str]:
        return [self.residuals, *super().input_files()]
