"""Run a sweep: check it, compute what is missing, and gather the results."""

import os
import re
import time
import traceback
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from ..base.arrays import Array
from ..base.errors import ComputationError, InputError
from ..base.progress import reporting
from ..base.threads import single_thread
from ..commands.glitch.options import GlitchOptions
from ..files.safely import PathLike, check_output
from ..inputs.options import refusal
from ..inputs.values import Measure
from . import storage
from .definition import Definition, read_definition
from .dispatch import share_out
from .journal import Journal, journals, parts_folder
from .lock import holding
from .outcomes import OK, Outcome, run_case
from .storage import SweepResult
from .world import World, world

CaseRunner = Callable[[int, GlitchOptions, Array], Outcome]

_SECONDS_BETWEEN_GATHERS = 30.0
_KEPT = "Finished cases are kept: run the same command again to go on"


@dataclass(frozen=True)
class Request:
    source: str | os.PathLike[str] | Mapping[str, Any]
    output: PathLike | None
    overwrite: bool = False
    dry_run: bool = False
    part: str | None = None
    merge: bool = False
    progress: bool = False


@dataclass(frozen=True)
class _Job:
    definition: Definition
    output: Path
    missing: Array
    alone: bool


def run_sweep(request: Request, runner: CaseRunner = run_case) -> SweepResult | None:
    """The result on rank 0, and None on the others."""
    ranks = world()
    with ExitStack() as stack:
        prepared = _on_root(ranks, lambda: _prepare(request, ranks, stack), everyone=True)
        if isinstance(prepared, SweepResult):
            return prepared if ranks.rank == 0 else None
        try:
            _compute(request, ranks, prepared, runner)
        except BaseException as error:
            expected = isinstance(error, ComputationError)
            if ranks.size > 1:
                ranks.abort(f"{error}. {_KEPT}" if expected else traceback.format_exc())
            raise ComputationError(f"{error}. {_KEPT}") if expected else error from None
        return _on_root(ranks, lambda: _finish(request, prepared), everyone=False)


def _on_root(ranks: World, step: Callable[[], Any], everyone: bool) -> Any:
    """Rank 0 takes a step. If it fails, every rank raises its error, and none is left waiting."""
    value, failure = None, None
    if ranks.rank == 0:
        try:
            value = step()
        except Exception as error:
            failure = error
    shared, shared_failure = ranks.share((value if everyone else None, failure))
    if shared_failure:
        raise failure or shared_failure
    return value if ranks.rank == 0 else shared


def _prepare(request: Request, ranks: World, stack: ExitStack) -> _Job | SweepResult:
    definition = read_definition(request.source)
    cases = definition.survey.order[_own_share(request)]
    if request.dry_run:
        earlier = Path(request.output) if request.output and not request.overwrite else None
        if earlier:
            _refuse_other_results(definition, earlier)
        return storage.state_of(definition, earlier)
    if request.output is None:
        raise InputError("output (-o) is needed: the HDF5 file for the results")
    output = check_output(request.output, overwrite=True, inputs=definition.input_files)
    alone = stack.enter_context(holding(output, shared=bool(request.part)))
    if alone:
        for leftover in parts_folder(output).glob("*.partial"):
            leftover.unlink()
    if request.overwrite:
        for journal in journals(output):
            journal.unlink()
        storage.gather(definition, output, fresh=True)
    _refuse_other_results(definition, output)
    if request.merge:
        if not output.exists() and not journals(output):
            raise InputError(f"output = {output}: there is nothing to merge")
        return _Job(definition, output, cases[:0], alone)
    missing = cases[storage.state_of(definition, output)["status"].flat[cases] != OK]
    if missing.size and not request.part:
        storage.gather(definition, output)
    if missing.size and ranks.size > 1:
        compile_kernels()
    return _Job(definition, output, missing, alone)


def _own_share(request: Request) -> slice:
    chosen = [name for name in ("overwrite", "part", "merge") if getattr(request, name)]
    if len(chosen) > 1:
        raise InputError(f"{' and '.join(chosen)} cannot be used together")
    if request.part is None:
        return slice(None)
    match = re.fullmatch(r"(\d{1,9})/(\d{1,9})", str(request.part))
    if not match or not 1 <= int(match[1]) <= int(match[2]):
        raise refusal("part", request.part, "must be K/N, with K from 1 to N")
    return slice(int(match[1]) - 1, None, int(match[2]))


def _refuse_other_results(definition: Definition, output: Path) -> None:
    fingerprint = definition.survey.fingerprint
    found = storage.fingerprint_of(output) if output.exists() else fingerprint
    if found is None:
        cause = "exists, and is no sweep's file"
    elif found != fingerprint or any(not j.name.startswith(fingerprint) for j in journals(output)):
        cause = "holds the results of a different definition"
    else:
        return
    raise InputError(f"output = {output}: {cause}; choose another name, or --overwrite")


def compile_kernels() -> None:
    """On one rank, before the others start, so that they do not race to write Numba's cache."""
    tiny = GlitchOptions(model="A1", grid="8x4", friction=0.0, duration=Measure(0.1))
    with single_thread():
        run_case(0, tiny, np.zeros(1))


def _compute(request: Request, ranks: World, job: _Job, runner: CaseRunner) -> None:
    definition, survey = job.definition, job.definition.survey
    journal = Journal(job.output, survey.fingerprint)
    next_gather = time.monotonic() + _SECONDS_BETWEEN_GATHERS

    def work(case: int) -> None:
        nonlocal next_gather
        journal.append(runner(case, definition.options(case), survey.frequency))
        # Keep the output fresh for those who look in, at no more than 2 % of this rank's time.
        if ranks.rank == 0 and job.alone and (started := time.monotonic()) > next_gather:
            storage.gather(definition, job.output)
            spent = time.monotonic() - started
            next_gather = started + max(_SECONDS_BETWEEN_GATHERS, 50 * spent)

    if job.missing.size:
        with single_thread(), reporting(request.progress and ranks.rank == 0) as progress:
            share_out(ranks, job.missing, work, progress)


def _finish(request: Request, job: _Job) -> SweepResult:
    definition, output = job.definition, job.output
    gathered = journals(output, definition.survey.fingerprint)
    if gathered and not request.part:
        _refuse_other_results(definition, output)
        try:
            storage.gather(definition, output)
        except ComputationError as error:
            raise ComputationError(f"{error}. {_KEPT}") from None
        if job.alone:
            for journal in gathered:
                journal.unlink()
    return replace(storage.state_of(definition, output), computed=int(job.missing.size))
