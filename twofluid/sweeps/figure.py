"""A sweep at a glance: the spin-up time along one axis, and the spectra."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..base.arrays import Array
from ..inputs.options import describe_point
from ..plots.style import line, literal, markers
from .outcomes import OK
from .storage import SweepResult

_MOST_CURVES = 10


def draw(figure: Figure, result: SweepResult) -> None:
    figure.set_size_inches(12, 5.5)
    figure.suptitle(f"{result.count(OK)} of {result['status'].size} cases finished")
    times, spectra = figure.subplots(1, 2)
    draw_curves(times, result, "tau_s" if np.isfinite(result["tau_s"]).any() else "max_strain")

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


def draw_curves(axes: Axes, result: SweepResult, dataset: str, along: str | None = None) -> None:
    """Along one axis, by default the longest numerical one, with a curve for each of the rest."""
    sizes = {name: (axis.dtype.kind == "f", axis.size) for name, axis in result.axes.items()}
    along = along or max(sizes, key=sizes.__getitem__)
    x, (numerical, _) = result.axes[along], sizes[along]
    order = np.argsort(x) if numerical else np.arange(x.size)
    x = x[order] if numerical else np.array([literal(name) for name in x])
    values = result[dataset]
    cases = np.arange(values.size).reshape(values.shape)
    rows = np.moveaxis(cases, list(sizes).index(along), -1).reshape(-1, x.size)[:, order]
    formula = (
        result.datasets.get(dataset.replace("tau", "tau_formula")) if "tau" in dataset else None
    )
    for index, row in enumerate(_some(rows)):
        others = {name: value for name, value in result.point(row[0]).items() if name != along}
        label = literal(describe_point(others)) or dataset
        axes.plot(x, values.flat[row], linestyle="", label=label, **markers(index))
        axes.plot(
            x, (values if formula is None else formula).flat[row], linewidth=0.8, **line(index)
        )

    def titled(name: str) -> str:
        return name + f" ({result.units[name]})" * (result.units[name] != "1")

    axes.set_xlabel(titled(along))
    axes.set_ylabel(titled(dataset) + "; lines: the bulk formula" * (formula is not None))
    if numerical and _spans_decades(x):
        axes.set_xscale("log")
    if _spans_decades(values):
        axes.set_yscale("log")
    _legend(axes, len(rows))


def _spans_decades(values: Array) -> bool:
    known = values[np.isfinite(values)]
    return bool(known.size and 0 < 20 * known.min() < known.max())


def _some(items: Array) -> Array:
    return items[np.linspace(0, len(items) - 1, min(len(items), _MOST_CURVES)).round().astype(int)]


def _legend(axes: Axes, total: int) -> None:
    if total:
        title = f"{_MOST_CURVES} of {total}" if total > _MOST_CURVES else None
        below: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (0.5, -0.16), "ncols": 2}
        axes.legend(title=title, fontsize="x-small", title_fontsize="x-small", **below)
