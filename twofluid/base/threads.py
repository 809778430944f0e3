"""One thread for linear algebra: these matrices gain nothing from more, and ranks share cores.

A user may ask for more. Each library heeds only some variables, so each is decided alone.
"""

import os
import re
from contextlib import AbstractContextManager, nullcontext
from functools import cache
from typing import Any

# By threadpoolctl's name of the library. All of them also heed OMP_NUM_THREADS.
_VARIABLES = {
    "openblas": ("OPENBLAS_NUM_THREADS", "GOTO_NUM_THREADS"),
    "mkl": ("MKL_NUM_THREADS",),
    "blis": ("BLIS_NUM_THREADS",),
}


def limit_libraries_to_come() -> None:
    """Before NumPy loads, which saves starting the threads at all."""
    for library, (variable, *_) in _VARIABLES.items():
        if not _is_requested(library):
            os.environ[variable] = "1"


def single_thread() -> AbstractContextManager[Any]:
    """Limit each library for which the user has not asked for a number of threads."""
    if all(map(_is_requested, _VARIABLES)):
        return nullcontext()
    controller = _controller()
    loaded = {library["internal_api"] for library in controller.info()}
    return controller.select(internal_api=[k for k in loaded if not _is_requested(k)]).limit(
        limits=1
    )


def _is_requested(library: str) -> bool:
    """The libraries ignore 0, and what is no number."""
    variables = (*_VARIABLES.get(library, ()), "OMP_NUM_THREADS")
    return any(re.match(r"\s*0*[1-9]", os.environ.get(name, "")) for name in variables)


@cache
def _controller() -> Any:
    """Finding the libraries takes milliseconds, which is as long as a short run."""
    import scipy.linalg  # noqa: F401  (only libraries that are already loaded can be limited)
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()
