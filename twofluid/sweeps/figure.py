"""A sweep at a glance: the spin-up time along one axis, and the spectra."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..arrays import Array
from ..inputs.options import describe_point
from ..plots.style import line, literal, markers
from .outcomes import OK
from .storage import SweepResult

_MOST_CURVES = 10


def draw(figure: Figure, result: SweepResult) -> None:
    figure.set_size_inches(12, 4.8)
    figure.suptitle(f"{result.count(OK)} of {result['status'].size} cases finished")
    times, spectra = figure.subplots(1, 2)
    _spin_up_times(times, result)

    finished = np.flatnonzero(result["status"] == OK)
    shown = _some(finished)
    for index, (case, strain) in enumerate(
        zip(shown, result.characteristic_strain(shown), strict=True)
    ):
        noise = " (noise)" * bool(result["strain_is_noise"].flat[case])
        label = literal(describe_point(result.point(case))) + noise
        spectra.semilogy(
            result.frequency[1:] / 1e3, strain[1:], linewidth=0.6, label=label, **line(index)
        )
    spectra.set(xlabel="frequency (kHz)", ylabel="characteristic strain")
    _legend(spectra, finished.size)


def _spin_up_times(axes: Axes, result: SweepResult) -> None:
    """Along the longest numerical axis, with a curve for each value of the others."""
    names = list(result.axes)
    along = max(
        names, key=lambda name: (result.axes[name].dtype.kind == "f", result.axes[name].size)
    )
    x = result.axes[along]
    numerical = x.dtype.kind == "f"
    order = np.argsort(x) if numerical else np.arange(x.size)
    x = x[order] if numerical else np.array([literal(name) for name in x])
    cases = np.arange(result["tau"].size).reshape(result["tau"].shape)
    rows = np.moveaxis(cases, names.index(along), -1).reshape(-1, x.size)[:, order]
    for index, row in enumerate(_some(rows)):
        others = {name: value for name, value in result.point(row[0]).items() if name != along}
        label = literal(describe_point(others)) or "hydrodynamics"
        axes.plot(x, result["tau_s"].flat[row], linestyle="", label=label, **markers(index))
        axes.plot(x, result["tau_formula_s"].flat[row], linewidth=0.8, color=line(index)["color"])
    unit = result.units[along]
    axes.set(xlabel=along + f" ({unit})" * (unit != "1"), ylabel="tau (s); lines: the bulk formula")
    if numerical and x[0] > 0 and x[-1] > 20 * x[0]:
        axes.set_xscale("log")
    if np.isfinite(result["tau_formula_s"].flat[_some(rows)]).any():
        axes.set_yscale("log")
    _legend(axes, len(rows))


def _some(items: Array) -> Array:
    return items[np.linspace(0, len(items) - 1, min(len(items), _MOST_CURVES)).round().astype(int)]


def _legend(axes: Axes, total: int) -> None:
    if total:
        title = f"{_MOST_CURVES} of {total}" if total > _MOST_CURVES else None
        axes.legend(title=title, fontsize="x-small", title_fontsize="x-small")
