"""The options of ``fit``."""

from dataclasses import MISSING, dataclass, field

from ...inputs import values
from ...inputs.options import option
from ...inputs.profiles import Profile, profile
from ...inputs.values import Measure, Range, choice, number, quantity
from ..common.fluid_options import ENTRAINMENT
from ..common.star_options import StarOptions
from ..glitch.options import GlitchOptions
from .table_options import TableOptions


@dataclass(frozen=True, kw_only=True)
class FitOptions(TableOptions, StarOptions):
    spin: Measure = option(values.spin, 'spin frequency or period: "11.19 Hz", "89 ms"', MISSING)
    # The spin fixes the rotation.
    axis_ratio: None = field(default=None, init=False)
    omega: None = field(default=None, init=False)
    epoch_error: float = option(
        quantity("s", 'a time, such as 2.5 or "2.5 s"', Range(0, 1e9)),
        "the epoch's standard error; a bare number is in seconds",
        0.0,
    )
    window: float | None = option(
        quantity("s", 'a time, such as 300 or "5 min"'),
        "use only pulses this close to the epoch; a bare number is in seconds (default: all)",
    )
    confidence: float = option(number(Range(0.6, 0.9999)), "of the limits on tau and B", 0.9)
    model: str = option(choice("A", "C"), "the family of the star for the bound on B", "C")
    entrainment: Profile = option(
        profile("entrainment", "density", ENTRAINMENT), "that star's entrainment, or a table", 0.0
    )
    protons: str = option(choice("free", "rigid"), "free or rigid, in that star", "free")

    def _complete(self) -> None:
        super()._complete()
        self.glitch(1e-4)

    def glitch(self, friction: float) -> GlitchOptions:
        """The glitch that turns a friction into a rise time. It needs no waves."""
        return GlitchOptions(
            **self.star_keywords(),
            entrainment=self.entrainment,
            protons=self.protons,
            friction=friction,
            duration=Measure(1.0),
        )
