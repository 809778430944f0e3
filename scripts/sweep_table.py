"""Write a sweep as CSV, with one row for each case. An unfinished sweep works too."""

import argparse
import csv
import io
import math
import sys
from typing import Any

import twofluid
from twofluid.api import load_as
from twofluid.files.safely import check_output, write_bytes
from twofluid.sweeps.storage import SweepResult


def cell(value: Any) -> Any:
    """Text stays text, though spreadsheets run what starts like a formula. NaN is left empty."""
    if isinstance(value, str):
        return f"'{value}" if value.lstrip()[:1] in set("=+-@") else value
    return "" if math.isnan(value) else float(value)


def table(sweep: SweepResult) -> str:
    text = io.StringIO()
    writer = csv.writer(text)
    names = [*sweep.axes, *sweep.datasets]
    physical = {name for name in sweep.axes if sweep.units[name] != "1"}
    writer.writerow(f"{name} [{sweep.units[name]}]" if name in physical else name for name in names)
    for case in range(sweep["status"].size):
        results = (values.flat[case] for values in sweep.datasets.values())
        writer.writerow(map(cell, (*sweep.point(case).values(), *results)))
    return text.getvalue()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sweep", metavar="SWEEP.h5")
    parser.add_argument("-o", "--output", metavar="TABLE.csv", help="default: standard output")
    parser.add_argument("--overwrite", action="store_true")
    arguments = parser.parse_args()
    try:
        content = table(load_as(arguments.sweep, SweepResult))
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
