"""Progress on standard error: a bar on a terminal, and a plain line now and then in a log."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

# Called with what is being done, and the fraction of it that is done.
Progress = Callable[[str, float], None]

_SECONDS_BETWEEN_LINES = 10.0


@contextmanager
def reporting(wanted: bool) -> Iterator[Progress | None]:
    if not wanted:
        yield None
    elif sys.stderr.isatty():
        from tqdm import tqdm

        with tqdm(total=1, leave=False, bar_format="{l_bar}{bar}| {elapsed}") as bar:

            def draw(task: str, fraction: float) -> None:
                bar.set_description(task, refresh=False)
                bar.update(fraction - bar.n)

            yield draw
    else:
        last = time.monotonic()

        def log(task: str, fraction: float) -> None:
            nonlocal last
            if time.monotonic() - last >= _SECONDS_BETWEEN_LINES:
                last = time.monotonic()
                print(f"{task}: {fraction:.0%}", file=sys.stderr, flush=True)

        yield log
