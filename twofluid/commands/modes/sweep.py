"""How a sweep orders and draws its lists of modes."""

from collections.abc import Hashable, Mapping

from ...base.arrays import Array
from ...base.units import RATE
from ...inputs.values import Measure
from ..common.fluid_options import grid_shape
from ..sweeping import Panel, Sweeping
from .options import ModesOptions


class Sweep(Sweeping):
    def cost(self, options: ModesOptions) -> float:
        rings, rays = grid_shape(options.grid or "24x12")
        return rings * rays * (1 + len(options.follow or ()))

    def shared_work(self, options: ModesOptions) -> Hashable:
        return tuple(options.star_keywords().items())

    def option_units(self, name: str, value: float | Measure) -> str:
        if name in ("omega_min", "omega_max") and isinstance(value, Measure):
            return value.unit or RATE
        return super().option_units(name, value)

    def panels(self, datasets: Mapping[str, Array]) -> list[Panel]:
        return [self.panel("modes_frequency_hz"), self.panel("modes_gw_damping_time_s")]

    def panel(self, dataset: str) -> Panel:
        return Panel(dataset, split_by="modes_kind")
