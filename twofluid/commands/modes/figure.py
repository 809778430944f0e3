"""Eigenfunctions, and modes followed across entrainment."""

import math
from typing import Any

import numpy as np
from matplotlib.figure import Figure, SubFigure
from matplotlib.lines import Line2D

from ...plots.style import draw_section, line
from .result import ModesResult, Tracks
from .symbols import mode_symbol

_MOST_PICTURES = 12
_COLUMNS = 4


def draw(figure: Figure, result: ModesResult) -> None:
    by_scale = sorted(enumerate(result.modes), key=lambda entry: max(entry[1].l, 4))
    chosen = sorted(index for index, _ in by_scale[:_MOST_PICTURES])
    heights = [1.9 * max(1, math.ceil(len(chosen) / _COLUMNS)) + 0.4, *[4.5] * bool(result.tracks)]
    figure.set_size_inches(12, sum(heights))
    parts = figure.subfigures(len(heights), height_ratios=heights, squeeze=False)[:, 0]
    _eigenfunctions(parts[0], result, chosen)
    if result.tracks:
        _tracks(parts[1], result.tracks)


def _eigenfunctions(figure: SubFigure, result: ModesResult, chosen: list[int]) -> None:
    if not chosen:
        figure.suptitle("No mode lies in this range")
        return
    figure.suptitle(
        f"Model {result.options.model}: δρ of the neutrons (n) and protons (p), "
        "each on its own scale. o: ordinary, s: superfluid, *: mixed, i: inertial",
        fontsize="medium",
    )
    fields = result.eigenfunctions
    cells = figure.subfigures(math.ceil(len(chosen) / _COLUMNS), _COLUMNS, squeeze=False)
    for cell, index in zip(cells.flat, chosen, strict=False):
        mode = result.modes[index]
        cell.suptitle(f"{mode_symbol(mode)}   {mode.frequency_hz:.0f} Hz", fontsize="medium")
        pairs = zip(cell.subplots(1, 2), (fields.density_n, fields.density_p), "np", strict=True)
        for axes, density, name in pairs:
            values = density[index].real / abs(density[index]).max()
            draw_section(
                axes,
                fields.radius,
                fields.height,
                values,
                levels=np.linspace(-1.001, 1.001, 22),
                cmap="RdBu_r",
            )
            axes.text(0.9, 0.9, name)
            axes.set_axis_off()


def _tracks(figure: SubFigure, tracks: Tracks) -> None:
    axes = figure.subplots()
    for omega, order, share in zip(tracks.omega, tracks.l, tracks.comoving_share, strict=True):
        usual = int(np.nanmedian(order)) // 2
        if usual <= 2:
            axes.plot(tracks.entrainment, omega, linewidth=1, **line(usual))
            dots: dict[str, Any] = {
                "cmap": "gray_r",
                "vmin": 0,
                "vmax": 1,
                "edgecolors": "black",
                "linewidths": 0.5,
            }
            axes.scatter(tracks.entrainment, omega, s=18, c=share, zorder=3, **dots)
    axes.set(xlabel=r"entrainment $\bar\varepsilon$", ylabel=r"$\omega/\sqrt{G\rho_0}$")
    axes.legend(
        [Line2D([], [], **line(k)) for k in range(3)],
        [f"$l = {2 * k}$" for k in range(3)],
        loc="lower center",
        bbox_to_anchor=(0.5, 1),
        frameon=False,
        ncols=3,
    )
    if axes.collections:
        figure.colorbar(axes.collections[0], ax=axes, label="comoving share (1: ordinary)")
