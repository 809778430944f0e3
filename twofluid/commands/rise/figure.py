"""The figure of a rise: the observed spin, and where in the star the lag goes."""

from pathlib import PurePath

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import SymLogNorm
from matplotlib.figure import Figure

from ...plots.style import line, literal
from .result import RiseResult


def draw(figure: Figure, result: RiseResult) -> None:
    count = len(result.superfluids)
    figure.set_size_inches(7, 3.4 + 2.1 * count)
    eos = result.options.eos
    name = f"Model {result.options.model}" if result.options.model else PurePath(str(eos)).name
    star = result.star
    title = f"{literal(name)}: {star.mass_msun:g} solar masses, {star.spin_hz:.4g} Hz"
    figure.suptitle(title, fontsize="medium", wrap=True)
    top, *others = figure.subplots(1 + count, sharex=True, height_ratios=[1.6] + [1] * count)
    _spin(top, result)
    lags = result.sheets.lag / result.options.size
    largest = max(float(abs(lags).max()), 1.0)
    norm = SymLogNorm(0.1, linscale=0.5, vmin=-largest, vmax=largest)
    for fluid, axes in enumerate(others):
        own = result.sheets.superfluid == fluid
        faces = np.r_[result.sheets.inner_km[own], result.sheets.outer_km[own][-1]]
        # Each column of colour spans two stored times, and shows their mean.
        between = (lags[1:-1, own] + lags[2:, own]) / 2
        colours = axes.pcolormesh(
            result.sheets.time_s[1:], faces, between.T, norm=norm, cmap="RdBu_r", rasterized=True
        )
        if 0 < star.core_radius_km < 0.9999 * faces[-1]:
            axes.axhline(star.core_radius_km, color="0.5", linestyle=":", label="the core's edge")
            axes.legend(loc="lower left", fontsize="small")
        axes.set_ylabel("sheet's radius (km)")
        axes.set_title(
            f"superfluid {result.superfluids[fluid]}: its lag ahead of the observed spin",
            loc="left",
            fontsize="medium",
        )
    figure.colorbar(colours, ax=others, label="lag over the final gain")
    others[-1].set_xlabel("time after the glitch (s)")


def _spin(axes: Axes, result: RiseResult) -> None:
    time = result.spin.time_s[1:]
    axes.axhline(1, color="0.8", linewidth=0.8)
    axes.plot(time, result.spin.gain[1:], label="observed spin", **line(0))
    formula = -np.expm1(-time / result.tau_formula_s)
    axes.plot(time, formula, label=f"two-body formula, {result.tau_formula_s:.3g} s", **line(1))
    start = max(time[0], min(result.rise_time_s, time[-1]) / 100)
    axes.set(xscale="log", xlim=(start, time[-1]), ylabel="gain over the final gain")
    axes.legend()
