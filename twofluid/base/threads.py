"""One thread for linear algebra: these matrices gain nothing from more, and ranks share cores."""

import os
from contextlib import AbstractContextManager, nullcontext
from typing import Any

_REQUESTS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


def threads_requested() -> bool:
    return any(os.environ.get(name) for name in _REQUESTS)


def single_thread() -> AbstractContextManager[Any]:
    """Limit BLAS, unless the user has asked for a number of threads."""
    if threads_requested():
        return nullcontext()
    import scipy.linalg  # noqa: F401  (only libraries that are already loaded can be limited)
    from threadpoolctl import threadpool_limits

    return threadpool_limits(1)
