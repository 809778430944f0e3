"""The start of the ``twofluid`` command."""

import gc
import os

from .base.threads import threads_requested


def start() -> int:
    if not threads_requested():
        os.environ["OPENBLAS_NUM_THREADS"] = os.environ["MKL_NUM_THREADS"] = "1"
    # Numba's imports make very many lasting objects. Searching them for garbage, again and again
    # and once more at exit, would take a third of a short run.
    gc.set_threshold(200_000)
    from .cli.main import main

    status = main()
    gc.freeze()
    return status


if __name__ == "__main__":
    raise SystemExit(start())
