"""The ranks of a job. Without a launcher there is one, and MPI is never loaded."""

import os
import sys
import time
from collections.abc import Callable
from functools import cache
from typing import Any, NoReturn

from ..base.errors import InputError

# What each launcher sets to its number of ranks. Slurm's comes last: mpiexec may run within srun.
_SIZES = ("OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "MV2_COMM_WORLD_SIZE", "SLURM_STEP_NUM_TASKS")
_OTHER_SIGNS = ("PMIX_RANK", "PMI_RANK", "PALS_RANKID")


class World:
    def __init__(self, communicator: Any = None) -> None:
        self.communicator = communicator
        self.rank: int = communicator.rank if communicator else 0
        self.size: int = communicator.size if communicator else 1

    def share(self, value: Any) -> Any:
        """Rank 0's value, on every rank."""
        if self.size == 1:
            return value
        wait_for(self.communicator.Ibarrier().Test)
        return self.communicator.bcast(value)

    def abort(self, message: str) -> NoReturn:
        """End the whole job, as the other ranks would wait for this one forever."""
        print(f"twofluid, rank {self.rank}: error: {message}", file=sys.stderr, flush=True)
        time.sleep(0.3)  # for the launcher to pass the message on
        self.communicator.Abort(1)
        raise SystemExit(1)


def wait_for(ready: Callable[[], bool]) -> None:
    """MPI's own waits spin at full load, which takes a core from a rank that computes."""
    pause = 5e-5
    while not ready():
        time.sleep(pause)
        pause = min(1.5 * pause, 0.01)


@cache
def world() -> World:
    launched = next((int(os.environ[name]) for name in _SIZES if name in os.environ), None)
    unknown = launched is None and any(name in os.environ for name in _OTHER_SIGNS)
    if (launched or 1) == 1 and not unknown and "mpi4py.MPI" not in sys.modules:
        return World()
    try:
        import mpi4py

        mpi4py.rc(initialize=False, finalize=True)
        from mpi4py import MPI
    except (ImportError, RuntimeError) as error:
        cause = str(error).partition("\n")[0]
        raise InputError(
            f"started by an MPI launcher, but mpi4py cannot load MPI ({cause}). Load the "
            "cluster's MPI module, or install twofluid's 'mpich' extra, or use no launcher"
        ) from None
    library = MPI.get_vendor()[0]
    cure = (
        f"the launcher does not match mpi4py's library ({library}). Use that library's mpiexec, "
        "or srun --mpi=pmi2 for MPICH, or srun --mpi=pmix for Open MPI"
    )
    if not MPI.Is_initialized():
        if _SIZES[0] in os.environ and library != "Open MPI":  # starting it would crash
            raise InputError(f"started by Open MPI: {cure}")
        MPI.Init_thread(MPI.THREAD_FUNNELED)
    if MPI.COMM_WORLD.size == 1 and (launched or 1) > 1:
        raise InputError(f"{launched} copies were started, but each is rank 0 of 1: {cure}")
    return World(MPI.COMM_WORLD.Dup())
