"""The batch scripts, unchanged, on the private Slurm of ``.ci/with-slurm``."""

import os
import time

import pytest
from helpers import ROOT, run
from sweeping import assert_identical, definition

pytestmark = pytest.mark.slurm

OUTPUT = "out $(touch injected); 'a'.h5"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    assert "TWOFLUID_TEST_SLURM" in os.environ, "run these through .ci/with-slurm"
    monkeypatch.chdir(tmp_path)
    (tmp_path / "sweep.toml").write_text(definition())


def submit(tmp_path, script, *options, **environment):
    """The log of the job, and of those that it queues."""
    job = run("sbatch", *options, ROOT / "slurm" / script, "sweep.toml", OUTPUT, env=environment)
    assert job.returncode == 0, job.stderr
    deadline = time.monotonic() + 400
    while queue := run("squeue", "--noheader").stdout:
        assert time.monotonic() < deadline, queue
        time.sleep(0.5)
    assert not (tmp_path / "injected").exists()
    return "".join(path.read_text() for path in tmp_path.glob("slurm-*.out"))


@pytest.mark.parametrize("environment", [{}, {"TWOFLUID_LAUNCHER": "srun --mpi=pmi2"}])
def test_an_mpi_job(tmp_path, environment):
    assert submit(tmp_path, "sweep.sbatch", **environment).count("12 computed now") == 1
    assert_identical(OUTPUT)


def test_a_job_goes_on_after_its_time_limit(tmp_path):
    (tmp_path / "sweep.toml").write_text(definition(80))
    log = submit(tmp_path, "sweep.sbatch", "--time=1", TWOFLUID_MARGIN="52")
    assert "queueing job" in log
    assert_identical(OUTPUT, 80)


def test_a_job_array_and_its_merge(tmp_path):
    assert submit(tmp_path, "array.sbatch").count("3 computed now") == 4
    assert_identical(OUTPUT)


def test_copies_of_rank_0_are_refused(tmp_path):
    assert "each is rank 0 of 1" in submit(
        tmp_path, "sweep.sbatch", TWOFLUID_LAUNCHER="srun --mpi=none"
    )
    assert not list(tmp_path.glob("out*"))
