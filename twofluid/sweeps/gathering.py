"""Move finished cases from the journals to the output, safely even if no lock works.

A gather makes its new file first, then reads the journals, then the old output, and last renames.
A journal is removed only if

1. nothing new can come to it: it is sealed, or every case has its result;
2. the output holds all of it, and is on disk;
3. no gather that began earlier can still put an older state there. Their unfinished files are
   removed, so their renames fail and they start again; then the output is checked once more.

A network file system may list old names, or miss a file. So a gather also starts again if what it
is about to replace is not what it read.
"""

import os
from contextlib import suppress
from pathlib import Path

import numpy as np

from ..base.arrays import Array
from ..base.errors import ComputationError
from ..files import hdf5
from ..files.guards import DeferredErrors
from ..files.safely import Withdrawn, names_in, reading, status_of, sync_folder, written_aside
from .definition import Definition
from .journal import journals, parts_folder, read_journal
from .outcomes import FAILED, OK, PENDING
from .storage import own_file
from .writing import write_sweep

_ATTEMPTS = 5
_PROGRESS = {PENDING: 0, FAILED: 1, OK: 2}


def gather(definition: Definition, output: Path, fresh: bool = False) -> None:
    """Replace the output by one with every case that is known; if ``fresh``, with none."""
    for _ in range(_ATTEMPTS):
        with suppress(Withdrawn):
            return _gather_once(definition, output, None if fresh else output)
    cause = "other jobs keep gathering it, or the file system shows an old state"
    raise ComputationError(f"cannot write {output}: {cause}")


def _gather_once(definition: Definition, output: Path, earlier: Path | None) -> None:
    before = earlier and _version_of(earlier)
    with written_aside(output, overwrite=True, folder=parts_folder(output)) as raw:
        guarded = DeferredErrors(raw)
        try:
            with hdf5.within(guarded, "w") as file:
                found = write_sweep(file, definition, earlier, guarded.check)
        finally:
            guarded.check()
        if earlier:
            os.fsync(raw.fileno())  # slow, so it must not come between the check and the rename
            if not (_version_of(output) == before if found else _claim(output, raw.name)):
                raise Withdrawn(f"{output} is not what was read")


def _version_of(output: Path) -> tuple[int, int] | None:
    with reading(output):
        status = status_of(output)
    return status and (status.st_mtime_ns, status.st_size)


def _claim(output: Path, new: str) -> bool:
    """Whether the name was free. A link asks the server, where a look may ask only a cache."""
    try:
        os.link(new, output)
    except FileExistsError:
        return False
    except OSError:  # there are no links, or the rename will name the error
        return _version_of(output) is None
    return True


def start_afresh(definition: Definition, output: Path) -> None:
    remove_unfinished_files(output)
    gather(definition, output, fresh=True)
    _remove(journals(output))


def gather_and_clear(definition: Definition, output: Path) -> None:
    """Gather, and remove the journals that are no longer needed."""
    for _ in range(_ATTEMPTS):
        gather(definition, output)
        if _clear(definition, output):
            return


def remove_unfinished_files(output: Path) -> None:
    folder = parts_folder(output)
    _remove([folder / name for name in names_in(folder) if name.endswith(".partial")])


def _clear(definition: Definition, output: Path) -> bool:
    """False if the output lacks some of a sealed journal, as after another job's gather."""
    paths = journals(output, definition.survey.fingerprint)
    held = _progress(definition, output)
    # For each journal that can go, how far the output must have got with which cases.
    needs: dict[Path, tuple[Array | slice, Array | int]] = {}
    complete = np.all(held == _PROGRESS[OK])
    for path in paths:
        if complete:
            needs[path] = slice(None), _PROGRESS[OK]
        elif None in (entries := [o and (o.case, _PROGRESS[o.status]) for o in read_journal(path)]):
            cases, levels = np.array(list(filter(None, entries)), int).reshape(-1, 2).T
            needs[path] = cases, levels
    if not needs:
        return True
    remove_unfinished_files(output)
    held = np.minimum(held, _progress(definition, output))
    covered = [path for path, (cases, level) in needs.items() if np.all(held[cases] >= level)]
    try:
        sync_folder(output.parent)
    except OSError as error:
        raise ComputationError(f"cannot write {output}: {error.strerror}") from None
    _remove(covered)
    return len(covered) == len(needs)


def _progress(definition: Definition, output: Path) -> Array:
    """Of each case, by the output alone."""
    with own_file(output, definition.survey.fingerprint) as file:
        status = hdf5.read_dataset(file["status"]).flat if file else [PENDING] * definition.count
    return np.array([_PROGRESS[word] for word in status])


def _remove(paths: list[Path]) -> None:
    for path in paths:
        try:
            path.unlink(missing_ok=True)
        except OSError as error:
            raise ComputationError(f"cannot remove {path}: {error.strerror}") from None
