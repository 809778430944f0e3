"""The result of ``star``."""

from dataclasses import dataclass

from ...files.records import Result
from ..common.background import StarSummary
from ..common.star_options import StarOptions


@dataclass(frozen=True, eq=False, kw_only=True)
class StarResult(StarSummary, Result):
    """The background. Values are in code units unless their name ends in a unit."""

    omega_kepler: float
    kepler_hz: float
    axis_ratio_kepler: float
    omega_over_kepler: float
    t_over_w: float
    j2: float
    j4: float
    j6: float
    k: float | None = None
    k_n: float | None = None
    k_p: float | None = None
    options: StarOptions
