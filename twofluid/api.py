"""The Python function of each command.

Each checks its options and its output first, and only then imports what is slow.
"""

from __future__ import annotations

import inspect
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import MISSING
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from .analytic.bodies import Bodies
from .analytic.glitch import BulkResult, bulk_glitch
from .analytic.spindown import SpindownResult, spin_down
from .equilibrium.models import StarResult, build_star, describe_star
from .errors import InputError
from .files.safely import PathLike, check_figure_path, check_output
from .inputs import detectors
from .inputs.bulk_options import BodyOptions, BulkOptions, SpindownOptions
from .inputs.fit_options import FitOptions, read_pulses
from .inputs.hydro_options import GlitchOptions, ModesOptions
from .inputs.options import Options
from .inputs.star_options import StarOptions
from .observables.detection import Detection, detect
from .observables.mode_results import ModesResult
from .observables.results import GlitchResult
from .progress import reporting
from .records import Result
from .threads import single_thread

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from .observables.fit import FitResult
    from .sweeps.storage import SweepResult

Function = TypeVar("Function", bound=Callable[..., Any])
Made = TypeVar("Made", bound=Result)


def _takes(options: type[Options]) -> Callable[[Function], Function]:
    """Show the options in the function's signature and its help."""

    def decorate(function: Function) -> Function:
        signature = inspect.signature(function)
        parameters = list(signature.parameters.values())[:-1]
        for entry in options.declared().values():
            if entry.name not in signature.parameters:
                default = inspect.Parameter.empty if entry.default is MISSING else entry.default
                parameters.append(
                    inspect.Parameter(entry.name, inspect.Parameter.KEYWORD_ONLY, default=default)
                )
        lines = "\n".join(
            f"    {entry.name}: {entry.metadata['help']}" for entry in options.declared().values()
        )
        function.__doc__ = f"{inspect.getdoc(function)}\n\nOptions:\n{lines}"
        vars(function).update(
            __signature__=signature.replace(parameters=parameters), options=options
        )
        return function

    return decorate


@_takes(StarOptions)
def star(model: str, **options: Any) -> StarResult:
    """Build a rotating background star."""
    chosen = StarOptions.from_keywords({"model": model, **options})
    with single_thread():
        return describe_star(chosen)


@_takes(GlitchOptions)
def glitch(
    model: str,
    *,
    output: PathLike | None = None,
    overwrite: bool = False,
    progress: bool = False,
    **options: Any,
) -> GlitchResult:
    """Simulate a glitch: its spin-up time and its gravitational waves."""
    chosen = GlitchOptions.from_keywords({"model": model, **options})
    detectors.check_available(chosen.detector)

    def compute() -> GlitchResult:
        from .observables.setup import Setup

        setup = Setup(chosen)
        from .observables.glitch import simulate  # imports Numba, so only once the star stands

        with reporting(progress) as report:
            return simulate(setup, report)

    return _deliver(compute, chosen, output, overwrite)


@_takes(ModesOptions)
def modes(
    model: str,
    *,
    output: PathLike | None = None,
    overwrite: bool = False,
    progress: bool = False,
    **options: Any,
) -> ModesResult:
    """Find and name the star's oscillation modes."""
    chosen = ModesOptions.from_keywords({"model": model, **options})

    def compute() -> ModesResult:
        from .observables.modes import find_modes
        from .observables.setup import Setup

        with reporting(progress) as report:
            return find_modes(Setup(chosen), report)

    return _deliver(compute, chosen, output, overwrite)


@_takes(BulkOptions)
def bulk(
    model: str | None = None,
    *,
    output: PathLike | None = None,
    overwrite: bool = False,
    **options: Any,
) -> BulkResult:
    """The glitch of two solid bodies: rise, energies and the bound on friction."""
    chosen = BulkOptions.from_keywords({"model": model, **options})
    return _deliver(lambda: bulk_glitch(chosen, _bodies(chosen)), chosen, output, overwrite)


@_takes(SpindownOptions)
def spindown(
    model: str | None = None,
    *,
    output: PathLike | None = None,
    overwrite: bool = False,
    **options: Any,
) -> SpindownResult:
    """The dipole spin-down of two solid bodies with pinned vortices."""
    chosen = SpindownOptions.from_keywords({"model": model, **options})
    return _deliver(lambda: spin_down(chosen, _bodies(chosen)), chosen, output, overwrite)


@_takes(FitOptions)
def fit(
    residuals: PathLike, *, output: PathLike | None = None, overwrite: bool = False, **options: Any
) -> FitResult:
    """Fit a glitch's size and rise time to timing residuals, and bound the friction."""
    chosen = FitOptions.from_keywords({"residuals": residuals, **options})

    def compute() -> FitResult:
        from .observables.fit import fit_pulses

        return fit_pulses(chosen, read_pulses(chosen))

    return _deliver(compute, chosen, output, overwrite)


def sweep(
    definition: PathLike | Mapping[str, Any],
    output: PathLike | None = None,
    *,
    overwrite: bool = False,
    dry_run: bool = False,
    part: str | None = None,
    merge: bool = False,
    progress: bool = False,
) -> SweepResult | None:
    """Run a grid of glitches, alone or on all ranks of an MPI job; resume if it was begun.

    ``definition`` is a TOML file, or a mapping with the same content. ``part="K/N"`` computes one
    share of a job array, and ``merge`` only gathers. Ranks other than 0 return None.
    """
    from .sweeps.driver import Request, run_sweep

    result = run_sweep(Request(definition, output, overwrite, dry_run, part, merge, progress))
    if result:
        result.warn()
    return result


def load(path: PathLike) -> Any:
    """The result that a command saved, as the object that its function returned."""
    from .files import hdf5, results
    from .sweeps import storage

    with hdf5.opened(path) as file:
        is_sweep = file.attrs["kind"] == "sweep"
        return storage.load(file, Path(path).resolve()) if is_sweep else results.load(file)


def plot(
    result: Result | PathLike,
    output: PathLike | None = None,
    *,
    overwrite: bool = False,
    detector: PathLike | Sequence[PathLike] = (),
    overlay: GlitchResult | PathLike | Sequence[GlitchResult | PathLike] = (),
    figure: Figure | None = None,
) -> Figure:
    """Draw a result or its file, into a new Matplotlib figure or an empty one.

    ``detector`` adds noise curves to a glitch's spectrum, and ``overlay`` lays runs over a fit.
    """
    target = check_figure_path(output, overwrite) if output is not None else None
    loaded = load_as(result)
    curves = [_detector(entry) for entry in _several(detector)]
    runs = {
        f"run {count}" if isinstance(run, Result) else Path(run).name: load_as(run, GlitchResult)
        for count, run in enumerate(_several(overlay), start=1)
    }
    from matplotlib.figure import Figure

    from .observables.fit import FitResult
    from .plots import figures
    from .sweeps import figure as sweep_figure
    from .sweeps.storage import SweepResult

    if curves and not isinstance(loaded, GlitchResult):
        raise InputError("detector: only a glitch's figure has noise curves")
    if runs and not isinstance(loaded, FitResult):
        raise InputError("overlay: only a fit's figure can take runs")
    figure = figure or Figure()
    figure.set_layout_engine("constrained")
    with single_thread():
        if isinstance(loaded, SweepResult):
            sweep_figure.draw(figure, loaded)
        else:
            figures.draw(loaded, figure, curves, runs)
    if target:
        figures.save_figure(figure, target, overwrite)
    return figure


def signal_to_noise(result: GlitchResult | PathLike, detector: PathLike) -> Detection:
    """A run's signal-to-noise ratio in aligo, aplus, ce, or for a table frequency,asd."""
    detection = detect(load_as(result, GlitchResult).waves, _detector(detector))
    detection.warn()
    return detection


def _deliver(
    compute: Callable[[], Made], options: Options, output: PathLike | None, overwrite: bool
) -> Made:
    target = check_output(output, overwrite, options.input_files()) if output is not None else None
    with single_thread():
        result = compute()
    if target:
        from .files.results import save

        save(result, target, overwrite)
    result.warn()
    return result


def _bodies(options: BodyOptions) -> Bodies:
    if not options.model:
        return Bodies.from_numbers(options)
    background, scales = build_star(options)
    total = sum(background.inertia)
    share = background.inertia[1] / total
    return Bodies(total * scales.inertia, share, background.omega / scales.time, scales.time)


def _detector(value: Any) -> Any:
    chosen = GlitchOptions.parse("detector", value)
    detectors.check_available(chosen)
    return chosen


def _several(value: Any) -> list[Any]:
    return list(value) if isinstance(value, list | tuple) else [value]


def load_as(source: Result | PathLike, wanted: type[Result] = Result) -> Any:
    result = load(source) if isinstance(source, str | os.PathLike) else source
    if not isinstance(result, wanted):
        raise InputError(f"{str(source)[:200]} is no {wanted.__name__}")
    return result
