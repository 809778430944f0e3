"""A sweep whose cases cost nothing, so that all its time and memory are the driver's.

With ``busy``, rank 0 computes real cases, as it does in earnest, while it answers the others.
"""

import json
import resource
import sys
import time

import numpy as np

from twofluid.base.arrays import Array
from twofluid.commands.glitch.options import GlitchOptions
from twofluid.sweeps.driver import Request, run_sweep
from twofluid.sweeps.outcomes import COLUMNS, OK, Outcome, run_case
from twofluid.sweeps.world import world


def main(count: int, output: str, busy: bool) -> None:
    starts = []

    def pretend(case: int, options: GlitchOptions, frequency: Array) -> Outcome:
        starts.append(time.time())
        if busy and world().rank == 0:
            return run_case(case, options, frequency)
        return Outcome(
            case, OK, values=dict.fromkeys(COLUMNS, 1.0), spectrum=np.ones_like(frequency)
        )

    axes = {
        "size": np.geomspace(1e-9, 1e-5, 100),
        "friction": np.geomspace(1e-4, 1e-3, count // 100),
    }
    started = time.perf_counter()
    run_sweep(Request({"fixed": {"model": "C2"}, "grid": axes}, output), pretend)
    total = time.perf_counter() - started
    if world().rank == min(1, world().size - 1):
        memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3
        print(
            json.dumps({"total_s": total, "sharing_s": starts[-1] - starts[0], "memory_mb": memory})
        )


if __name__ == "__main__":
    main(int(sys.argv[1]), sys.argv[2], "busy" in sys.argv[3:])
