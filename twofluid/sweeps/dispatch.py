"""Share cases among ranks: whoever is free takes the next, and rank 0 computes too."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future

from ..base.arrays import Array
from ..base.progress import Progress
from .world import World, wait_for

_POLL = 0.002  # seconds between rank 0's looks for requests, when there were none


def share_out(
    world: World, cases: Array, work: Callable[[int], None], progress: Progress | None
) -> None:
    """Returns on rank 0 when all is done. Only rank 0 needs the ``cases``."""
    if world.rank:
        while (case := _request(world)) is not None:
            work(case)
        return
    queue = _Queue(cases, progress)

    def work_here() -> None:
        while (case := queue.take(0)) is not None:
            work(case)

    if world.size == 1:
        work_here()
    else:
        _serve(world, queue, _in_thread(work_here))


class _Queue:
    def __init__(self, cases: Array, progress: Progress | None) -> None:
        self._cases, self._progress = cases, progress
        self._taken = 0
        self._busy: set[int] = set()
        self._lock = threading.Lock()

    def take(self, rank: int) -> int | None:
        """The next case. By asking, a rank says that its last one is finished."""
        with self._lock:
            self._busy.discard(rank)
            total, done = self._cases.size, self._taken - len(self._busy)
            if self._progress and total:
                self._progress(f"{done} of {total} cases", done / total)
            if self._taken == total:
                return None
            self._busy.add(rank)
            self._taken += 1
            return int(self._cases[self._taken - 1])


def _request(world: World) -> int | None:
    world.communicator.send(world.rank, dest=0)
    wait_for(lambda: world.communicator.Iprobe(source=0))
    return world.communicator.recv(source=0)


def _serve(world: World, queue: _Queue, own_work: Future[None]) -> None:
    """MPI stays in the main thread. The kernels release the GIL, so it answers promptly."""
    others = world.size - 1
    while others:
        if world.communicator.Iprobe():
            rank = world.communicator.recv()
            case = queue.take(rank)
            world.communicator.send(case, dest=rank)
            others -= case is None
        elif own_work.done() and own_work.exception():
            break
        else:
            time.sleep(_POLL)
    own_work.result()


def _in_thread(function: Callable[[], None]) -> Future[None]:
    """A daemon thread, which, unlike an executor's, cannot hold up an interrupted job."""
    future: Future[None] = Future()

    def run() -> None:
        try:
            function()
        except BaseException as error:
            future.set_exception(error)
        else:
            future.set_result(None)

    threading.Thread(target=run, daemon=True).start()
    return future
