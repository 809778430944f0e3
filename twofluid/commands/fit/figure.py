"""Binned timing residuals with their fit, and stored runs laid over them."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from ...base.arrays import Array
from ...plots.style import line, literal
from ...timing.least_squares import phase_gained
from ..glitch.result import GlitchResult
from .result import FitResult


def draw(
    figure: Figure, result: FitResult, overlay: Mapping[str, GlitchResult] | None = None
) -> None:
    runs = overlay or {}
    figure.set_size_inches(11, 4.5)
    figure.suptitle(f"{literal(Path(result.options.residuals).name)}: size {result.size:.4g}")
    whole, close = figure.subplots(1, 2)
    bins, shift = result.binned, result.epoch_shift_s
    spacing = float(np.median(np.diff(bins.time)))
    reach = max(
        25 * spacing, 6 * (result.tau_upper_s or 0), *(run.until_s for run in runs.values())
    )
    time = np.union1d(
        np.linspace(bins.time[0], bins.time[-1], 500), np.linspace(-reach, reach, 1001)
    )
    time = time[(time >= bins.time[0]) & (time <= bins.time[-1])]

    def model(when: Array, tau: float) -> Array:
        return -result.size * phase_gained(when - shift, tau)

    curves = {f"fit, τ = {result.tau_best_s:.2f} s": (time, model(time, result.tau_best_s))}
    if result.tau_upper_s:
        curves[f"upper limit, τ = {result.tau_upper_s:.3g} s"] = (
            time,
            model(time, result.tau_upper_s),
        )
    for name, run in runs.items():
        # Past its end, a run keeps its last spin.
        spin = run.spin
        coasted = np.maximum(time - shift - spin.time_s[-1], 0) * (
            spin.omega_p[-1] - spin.omega_p[0]
        )
        own = np.interp(time - shift, spin.time_s, spin.residual_s) - coasted
        curves[f"{literal(name)}, scaled to this size"] = time, own * result.size / run.options.size

    for axes, less in ((whole, 0), (close, 1)):
        near = abs(bins.time) < (reach if less else np.inf)
        data = (bins.residual - less * model(bins.time, 0))[near]
        axes.errorbar(
            bins.time[near],
            1e6 * data,
            1e6 * bins.error[near],
            fmt=".",
            color="0.6",
            markersize=3,
            linewidth=0.5,
            label="binned pulses",
            zorder=1,
        )
        for index, (name, (when, residual)) in enumerate(curves.items()):
            axes.plot(when, 1e6 * (residual - less * model(when, 0)), label=name, **line(index))
        axes.set(xlabel="time after the epoch (s)", xlim=bins.time[near][[0, -1]])
    whole.set_ylabel("residual (µs)")
    close.set_ylabel("residual less that of an instant glitch (µs)")
    whole.legend(fontsize="small")
