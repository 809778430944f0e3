"""The queue, with ranks that are simulated in time."""

import heapq

import numpy as np
import pytest
from helpers import run
from hypothesis import given
from hypothesis import strategies as st
from sweeping import assert_identical, definition

from twofluid.sweeps.batches import LONGEST_BATCH, Batch, Queue, Report, work_through


def simulate(costs, ranks):
    """The time to the end, the number of requests, and the cases that were done."""
    queue, done, requests = Queue(range(len(costs)), ranks, None), [], 0
    events, idle, now = [(0.0, rank, Report()) for rank in range(ranks)], [], 0.0
    while events:
        now, rank, report = heapq.heappop(events)
        queue.report(rank, report)
        idle.append(rank)
        requests += 1
        while idle and (batch := queue.take(idle[-1])) is not None:
            rank = idle.pop()
            if batch.cases:
                report = work_on(batch, costs, done)
                heapq.heappush(events, (now + report.seconds, rank, report))
    assert not idle
    return now, requests, done


def work_on(batch, costs, done):
    reports, spent = [], [0.0]

    def ask(report):
        reports.append(report)
        return batch if len(reports) == 1 else Batch([])

    def work(case):
        done.append(case)
        spent[0] += costs[case]

    work_through(ask, work, lambda: spent[0])
    return reports[-1]


@given(st.lists(st.sampled_from([0, 1e-3, 0.04, 30]), max_size=300), st.integers(1, 20))
def test_each_case_is_done_once_and_the_ranks_end_together(costs, ranks):
    end, _, done = simulate(costs, ranks)
    assert sorted(done) == list(range(len(costs)))
    # Graham's bound for handing out single cases, and twice the patience with a batch.
    assert end <= sum(costs) / ranks + 2 * max(costs, default=0) + 4 * LONGEST_BATCH


@pytest.mark.parametrize("cost", [0.002, 0.04])
def test_cheap_cases_take_few_requests_and_keep_400_ranks_busy(cost):
    costs = cost * np.random.default_rng(1).uniform(0.5, 1.5, 100_000)
    end, requests, _ = simulate(costs.tolist(), 400)
    assert requests < costs.size / 8
    assert end < costs.sum() / 400 + 0.1 + cost


def test_costly_cases_that_hide_among_cheap_ones_are_shared():
    end, _, _ = simulate([1e-3] * 5000 + [10] * 40 + [1e-3] * 5000, 40)
    assert end < 25  # and not 400 s, on the one rank that got them


@pytest.mark.mpi
def test_in_a_crowd_rank_0_only_serves(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "sweep.toml").write_text(definition())
    code = """
from twofluid.sweeps import dispatch, driver, world
dispatch.CROWD, driver._SECONDS_BETWEEN_GATHERS = 2, 0
runner = driver.run_case if world.world().rank else None
driver.run_sweep(driver.Request("sweep.toml", "out.h5"), runner)
"""
    assert run("mpiexec", "-n", 3, "python", "-c", code).returncode == 0
    assert_identical("out.h5")
