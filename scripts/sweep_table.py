"""Write a sweep as CSV, with one row for each case. An unfinished sweep works too.

With --each, such as --each modes, there is a row for each entry of that list.
"""

import argparse
import csv
import io
import math
import sys
from typing import Any

import numpy as np

import twofluid
from twofluid.api import load_as
from twofluid.commands.sweeping import sweeping_of
from twofluid.files.safely import check_output, write_bytes
from twofluid.inputs.options import check_names
from twofluid.sweeps.storage import SweepResult
from twofluid.sweeps.table import stored_name


def cell(value: Any) -> Any:
    """Text stays text, though spreadsheets run what starts like a formula. NaN is left empty."""
    if isinstance(value, str):
        return f"'{value}" if value.lstrip()[:1] in set("=+-@") else value
    return "" if math.isnan(value) else float(value)


def table(sweep: SweepResult, each: str | None = None) -> str:
    lists: dict[str, list[str]] = {}
    for name, column in sweeping_of(sweep.command).columns.items():
        if column.dimension:
            lists.setdefault(column.place.replace(".", "_"), []).append(
                stored_name(name, sweep.axes)
            )
    check_names([each] if each else [], lists, "list")
    shape, listed = sweep["status"].shape, lists[each] if each else []
    single = [name for name, values in sweep.datasets.items() if values.shape == shape]
    text = io.StringIO()
    writer = csv.writer(text)
    names = [*sweep.axes, *single, *listed]
    physical = {name for name in sweep.axes if sweep.units[name] != "1"}
    writer.writerow(f"{name} [{sweep.units[name]}]" if name in physical else name for name in names)
    for case in range(sweep["status"].size):
        place = np.unravel_index(case, shape)
        start = [*sweep.point(case).values(), *(sweep[name][place] for name in single)]
        count = np.nan_to_num(sweep[f"{each}_count"][place]) if each else 1
        for entry in range(max(1, int(count))):  # a case with no entries keeps its row
            writer.writerow(map(cell, [*start, *(sweep[name][place][entry] for name in listed)]))
    return text.getvalue()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sweep", metavar="SWEEP.h5")
    parser.add_argument("-o", "--output", metavar="TABLE.csv", help="default: standard output")
    parser.add_argument("--each", metavar="LIST", help="a row for each entry of this list")
    parser.add_argument("--overwrite", action="store_true")
    arguments = parser.parse_args()
    try:
        content = table(load_as(arguments.sweep, SweepResult), arguments.each)
        if arguments.output:
            target = check_output(arguments.output, arguments.overwrite, [arguments.sweep])
            write_bytes(target, content.encode(), arguments.overwrite)
        else:
            sys.stdout.write(content)
    except (twofluid.InputError, twofluid.ComputationError) as error:
        parser.error(str(error))
    return 0


if __name__ == "__main__":
    sys.exit(main())
