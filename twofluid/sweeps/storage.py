"""The sweep's HDF5 file: gather the journals into it, and read it back."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import takewhile
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from ..base.arrays import Array
from ..base.doubts import Doubt, Kind
from ..base.errors import InputError
from ..base.units import TIME
from ..files import hdf5
from ..files.records import Result
from ..files.safely import DeferredErrors, written_aside
from ..files.stored_options import write_options, write_table
from ..inputs.options import describe_point, label
from ..inputs.profiles import Table
from ..inputs.values import Measure
from .definition import Definition
from .journal import parts_folder, read_journals
from .outcomes import COLUMNS, FAILED, OK, PENDING, TEXTS, Outcome

_AXIS_UNITS = {"mass": "solMass", "radius": "km", "distance": "kpc", "omega": "(G rho_0)^1/2"}


@dataclass(frozen=True, eq=False, kw_only=True)
class SweepResult(Result):
    """``result["tau"]`` and the other datasets have one dimension for each of ``axes``."""

    axes: dict[str, Array]
    units: dict[str, str] = field(repr=False)
    datasets: dict[str, Array] = field(repr=False)
    frequency: Array = field(repr=False)
    path: Path | None = field(compare=False)
    fingerprint: str
    computed: int = field(default=0, compare=False)  # by the call that returned this

    def __getitem__(self, name: str) -> Array:
        return self.datasets[name]

    def point(self, case: int) -> dict[str, Any]:
        place = np.unravel_index(case, self["status"].shape)
        return {
            name: axis.item(k) for (name, axis), k in zip(self.axes.items(), place, strict=True)
        }

    def count(self, status: str) -> int:
        return int(np.sum(self["status"] == status))

    def characteristic_strain(self, cases: Array | None = None) -> Array:
        """The spectra over ``frequency``: of the whole grid, or of some cases by number.

        They are large, so they are read on request.
        """
        numbers = np.arange(self["status"].size)
        wanted = numbers.reshape(self["status"].shape) if cases is None else numbers[cases]
        distinct, places = np.unique(wanted, return_inverse=True)
        unread = {
            case: k for k, case in enumerate(distinct.tolist()) if self["status"].flat[case] == OK
        }
        spectra = np.full((distinct.size, self.frequency.size), np.nan)
        for outcome in stored_outcomes(self.path, self.fingerprint, spectra=True):
            if outcome.status == OK and outcome.case in unread:
                spectra[unread.pop(outcome.case)] = outcome.spectrum
        if unread:
            raise InputError(f"{self.path} no longer holds this sweep's spectra; load it again")
        return spectra[places]

    def as_dict(self) -> dict[str, Any]:
        failed = np.flatnonzero(self["status"] == FAILED).tolist()
        return {
            "output": self.path and str(self.path),
            "axes": {name: axis.tolist() for name, axis in self.axes.items()},
            "cases": self["status"].size,
            "computed": self.computed,
            **{status: self.count(status) for status in (OK, FAILED, PENDING)},
            "failures": [
                {"case": describe_point(self.point(k)), "reason": self["message"].flat[k]}
                for k in failed
            ],
            "warnings": list(self.warnings),
            "warning_kinds": list(self.warning_kinds),
        }


def fingerprint_of(output: Path) -> str | None:
    try:
        with hdf5.opened(output) as file:
            return file.attrs.get("fingerprint")
    except InputError:
        return None


def stored_outcomes(output: Path | None, fingerprint: str, spectra: bool) -> Iterator[Outcome]:
    """All that is known of this definition. A case may come more than once.

    The journals come first: a job that ends meanwhile moves their content to the output.
    """
    if output is None:
        return
    yield from read_journals(output, fingerprint)
    if fingerprint_of(output) != fingerprint:
        return
    with hdf5.opened(output) as file:
        texts = {name: hdf5.read_dataset(file[name]).ravel() for name in TEXTS}
        columns = {name: file[name][()].ravel() for name in COLUMNS if name in file}
        strain = file["characteristic_strain"]
        shape = strain.shape[:-1]
        for case in np.flatnonzero(texts["status"] != PENDING).tolist():
            yield Outcome(
                case,
                **{name: texts[name][case] for name in TEXTS},
                values={name: column[case] for name, column in columns.items()},
                spectrum=strain[np.unravel_index(case, shape)] if spectra else np.empty(0),
            )


def _tabulate(
    shape: tuple[int, ...], outcomes: Iterator[Outcome], spectra: Any = None
) -> dict[str, Array]:
    count = math.prod(shape)
    table: dict[str, Array] = {name: np.full(count, np.nan) for name in COLUMNS}
    table |= {name: np.full(count, PENDING if name == "status" else "", object) for name in TEXTS}
    shared: dict[str, str] = {}  # most cases repeat a few texts
    for outcome in outcomes:
        if table["status"][outcome.case] == OK:
            continue
        for name in TEXTS:
            table[name][outcome.case] = shared.setdefault(text := getattr(outcome, name), text)
        for name, value in outcome.values.items():
            table[name][outcome.case] = value
        if spectra is not None and outcome.status == OK:
            spectra[np.unravel_index(outcome.case, shape)] = outcome.spectrum
    return {name: column.reshape(shape) for name, column in table.items()}


def _result(
    axes: dict[str, tuple[Array, str]], frequency: Array, output: Path | None, fingerprint: str
) -> SweepResult:
    shape = tuple(values.size for values, _ in axes.values())
    datasets = _tabulate(shape, stored_outcomes(output, fingerprint, spectra=False))
    noted = np.sum((datasets["status"] == OK) & (datasets["message"] != ""))
    return SweepResult(
        warnings=(Doubt(Kind.CASES, f"{noted} cases have a note on their numbers: see 'message'"),)
        if noted
        else (),
        axes={name: values for name, (values, _) in axes.items()},
        units={name: entry[1] for name, entry in axes.items()}
        | {k: u for k, (u, _) in COLUMNS.items()},
        datasets=datasets,
        frequency=frequency,
        path=output,
        fingerprint=fingerprint,
    )


def state_of(definition: Definition, output: Path | None) -> SweepResult:
    axes = {name: _axis(name, values) for name, values in definition.axes.items()}
    return _result(axes, definition.survey.frequency, output, definition.survey.fingerprint)


def load(file: h5py.File, path: Path) -> SweepResult:
    """Cases that are finished but not yet gathered are included."""
    names = hdf5.get_attribute(file, "axes")
    axes = {name: (hdf5.read_dataset(file[name]), file[name].attrs["units"]) for name in names}
    return _result(axes, file["frequency"][()], path, file.attrs["fingerprint"])


def gather(definition: Definition, output: Path, fresh: bool = False) -> None:
    """Replace the output by one with every case that is known; if ``fresh``, with none."""
    outcomes = stored_outcomes(
        None if fresh else output, definition.survey.fingerprint, spectra=True
    )
    with written_aside(output, overwrite=True, folder=parts_folder(output)) as raw:
        guarded = DeferredErrors(raw)
        with h5py.File(guarded, "w") as file:
            _write(file, definition, takewhile(lambda _: not guarded.error, outcomes))
        if guarded.error:
            raise guarded.error


def _write(file: h5py.File, definition: Definition, outcomes: Iterator[Outcome]) -> None:
    survey, names = definition.survey, tuple(definition.axes)
    hdf5.stamp(file, "sweep")
    write_options(file, {"axes": names, "fingerprint": survey.fingerprint, **survey.common})
    for name, values in definition.axes.items():
        data, units = _axis(name, values)
        hdf5.add_dataset(file, name, units, data=data)
        for place, value in enumerate(values):
            if isinstance(value, Table):
                write_table(file, f"{name}_{place}", value)
    hdf5.add_dataset(file, "frequency", "Hz", data=survey.frequency)
    spectra = hdf5.add_dataset(
        file,
        "characteristic_strain",
        "1",
        (*names, "frequency"),
        shape=(*definition.shape, survey.frequency.size),
        chunks=(*[1] * len(names), survey.frequency.size),  # a pending case takes no space
        dtype=float,
        fillvalue=np.nan,
    )
    for name, data in _tabulate(definition.shape, outcomes, spectra).items():
        hdf5.add_dataset(file, name, COLUMNS.get(name, "1")[0], names, data=data)


def _axis(name: str, values: tuple[Any, ...]) -> tuple[Array, str]:
    """An axis as numbers of one unit if it can be, or else as text."""
    if all(isinstance(value, float) for value in values):
        return np.array(values), _AXIS_UNITS.get(name, "1")
    if all(isinstance(value, Measure) and value.unit == values[0].unit for value in values):
        return np.array([value.value for value in values]), values[0].unit or TIME
    return np.array([str(label(value)) for value in values], object), "1"
