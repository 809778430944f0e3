"""Pulsar glitches in two-fluid neutron stars.

The names below are the public interface; the modules behind them may change.
"""

from .api import bulk, fit, glitch, load, modes, plot, signal_to_noise, spindown, star, sweep
from .errors import AccuracyWarning, ComputationError, InputError
from .version import __version__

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
