"""Pulsar glitches in two-fluid neutron stars.

The names below are the public interface; the modules behind them may change.
"""

from typing import TYPE_CHECKING, Any

from .errors import AccuracyWarning, ComputationError, InputError
from .version import __version__

if TYPE_CHECKING:
    from .api import bulk, fit, glitch, load, modes, plot, signal_to_noise, spindown, star, sweep

__all__ = [
    "AccuracyWarning",
    "ComputationError",
    "InputError",
    "__version__",
    "bulk",
    "fit",
    "glitch",
    "load",
    "modes",
    "plot",
    "signal_to_noise",
    "spindown",
    "star",
    "sweep",
]


def __getattr__(name: str) -> Any:
    """The functions load on first use, so that the command can set BLAS up before NumPy starts."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from . import api

    return getattr(api, name)


def __dir__() -> list[str]:
    return __all__
