"""What a sweep keeps of each case."""

from dataclasses import dataclass, field
from operator import attrgetter

import numpy as np

from ..base.arrays import Array
from ..base.units import TIME
from ..commands.glitch.options import GlitchOptions

OK, FAILED, PENDING = "ok", "failed", "pending"

# Each dataset's units, and where a glitch's result holds its value, if under another name.
COLUMNS = {
    "tau": (TIME, ""),
    "tau_s": ("s", ""),
    "tau_formula": (TIME, ""),
    "tau_formula_s": ("s", ""),
    "tau_error": ("1", "errors.tau"),
    "rise_time": (TIME, ""),
    "rise_time_s": ("s", ""),
    "overshoot": ("1", ""),
    "delta_omega_n": ("1", ""),
    "max_a20": ("G rho_0^2 R_eq^5", ""),
    "max_strain": ("1", ""),
    "noise_strain": ("1", ""),
    "strain_is_noise": ("1", ""),
    "radiated_energy_erg": ("erg", ""),
    "snr": ("1", ""),
    "energy_error": ("1", ""),
    "mass_error": ("1", ""),
    "angular_momentum_error": ("1", ""),
    "star_omega": ("(G rho_0)^1/2", "star.omega"),
    "star_axis_ratio": ("1", "star.axis_ratio"),
    "star_spin_hz": ("Hz", "star.spin_hz"),
}
TEXTS = ("status", "message", "grid_used")


@dataclass(frozen=True)
class Outcome:
    case: int
    status: str
    message: str = ""  # why it failed, or what to know about its numbers
    grid_used: str = ""
    values: dict[str, float] = field(default_factory=dict)
    spectrum: Array = field(default_factory=lambda: np.empty(0))


def run_case(case: int, options: GlitchOptions, frequency: Array) -> Outcome:
    """Whatever goes wrong within a case becomes its outcome, and the sweep goes on."""
    from ..commands.glitch.run import run

    try:
        result = run(options)
    except Exception as error:
        return Outcome(case, FAILED, str(error) or type(error).__name__)
    values = {
        name: attrgetter(place or name)(result)
        for name, (_, place) in COLUMNS.items()
        if result.errors or not place.startswith("errors.")
    }
    waves = result.waves
    return Outcome(
        case,
        OK,
        "; ".join(filter(None, [result.tau_reason, *result.warnings])),
        result.options.grid or "",
        {name: float(value) for name, value in values.items() if value is not None},
        np.interp(frequency, waves.frequency, waves.characteristic_strain, right=np.nan),
    )
