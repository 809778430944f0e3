"""The start of the ``twofluid`` command."""

import gc

from .base.threads import limit_libraries_to_come


def start() -> int:
    limit_libraries_to_come()
    # Numba's imports make very many lasting objects. Searching them for garbage, again and again
    # and once more at exit, would take a third of a short run.
    gc.set_threshold(200_000)
    from .cli.main import main

    status = main()
    gc.freeze()
    return status


if __name__ == "__main__":
    raise SystemExit(start())
