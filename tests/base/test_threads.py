import os

import pytest
import scipy.linalg  # noqa: F401
from threadpoolctl import threadpool_info, threadpool_limits

from twofluid.base.threads import limit_libraries_to_come, single_thread

REQUESTS = [
    ({}, False),
    ({"MKL_NUM_THREADS": "1"}, False),
    ({"BLIS_NUM_THREADS": "4", "OPENBLAS_NUM_THREADS": "0"}, False),
    ({"OPENBLAS_NUM_THREADS": "2"}, True),
    ({"OMP_NUM_THREADS": "2,1"}, True),
]


@pytest.mark.parametrize(("environment", "is_for_openblas"), REQUESTS)
def test_each_library_heeds_only_its_own_variables(monkeypatch, environment, is_for_openblas):
    monkeypatch.setattr(os, "environ", dict(environment))
    with threadpool_limits(2), single_thread():
        pools = [pool for pool in threadpool_info() if pool["internal_api"] == "openblas"]
    if not pools:
        pytest.skip("NumPy and SciPy use another BLAS")
    assert {pool["num_threads"] for pool in pools} == {2 if is_for_openblas else 1}
    limit_libraries_to_come()
    assert (os.environ.get("OPENBLAS_NUM_THREADS") == "1") != is_for_openblas
