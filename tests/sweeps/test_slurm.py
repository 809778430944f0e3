"""The batch scripts, unchanged, on the private Slurm of ``.ci/with-slurm``."""

import os
import subprocess
import time

import pytest
from helpers import ENVIRONMENT, ROOT, run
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
    log = submit(tmp_path, "sweep.sbatch", "--ntasks=2", **environment)
    assert log.count("12 computed now") == 1
    assert_identical(OUTPUT)


@pytest.mark.parametrize("tasks", [1, 2])
def test_the_tasks_per_node_decide_the_ranks(tmp_path, tasks):
    launcher = tmp_path / "mpiexec"
    launcher.write_text('#!/bin/sh\necho mpiexec "$@"')
    launcher.chmod(0o755)
    options = "--nodes=1", f"--ntasks-per-node={tasks}"
    log = submit(tmp_path, "sweep.sbatch", *options, PATH=f"{tmp_path}:{os.environ['PATH']}")
    assert log.splitlines()[-1].startswith(f"mpiexec -n {tasks} twofluid")


def test_a_job_goes_on_after_its_time_limit(tmp_path):
    """The launcher stalls in the first round, once a third of the cases are done."""
    launcher = tmp_path / "launch"
    launcher.write_text(
        """#!/bin/sh
[ -n "$SLURM_RESTART_COUNT" ] && exec mpiexec -n 2 "$@"
twofluid sweep --part 1/3 "$3" "$4" "$5"
exec sleep 100"""
    )
    launcher.chmod(0o755)
    environment = {"TWOFLUID_MARGIN": "45", "TWOFLUID_LAUNCHER": str(launcher)}
    log = submit(tmp_path, "sweep.sbatch", "--ntasks=2", "--time=1", **environment)
    assert "queueing job" in log
    assert "8 computed now" in log
    assert_identical(OUTPUT)


def test_a_job_array_and_its_merge(tmp_path):
    assert submit(tmp_path, "array.sbatch").count("3 computed now") == 4
    assert_identical(OUTPUT)


def test_the_merge_job_stays_in_a_reservation_that_fills_the_cluster(tmp_path):
    node = run("sinfo", "--noheader", "--format=%N").stdout.strip()
    run("scontrol", "update", f"nodename={node}", "availablefeatures=fast", "activefeatures=fast")
    everything = "starttime=now", "duration=10", "users=root", "nodes=ALL", "flags=ignore_jobs"
    run("scontrol", "create", "reservation", "reservationname=course", *everything, check=True)
    try:
        submit(tmp_path, "array.sbatch", "--array=1-2", "--reservation=course", "--constraint=fast")
    finally:
        run("scontrol", "delete", "reservationname=course")
    assert_identical(OUTPUT)
    jobs = run("squeue", "--states=all", "--name=twofluid-merge", "--format=%f").stdout
    assert "fast" in jobs.split()


@pytest.mark.parametrize("mpi", ["none", "pmi2"])
def test_a_sweep_runs_alone_in_a_shell_of_srun(mpi):
    script = "[ -t 0 ] && twofluid sweep sweep.toml -o out.h5; true"
    controller, terminal = os.openpty()
    words = "srun", "--ntasks=2", f"--mpi={mpi}", "--pty", "bash", "-c", script
    subprocess.run(words, stdin=terminal, stdout=terminal, env=ENVIRONMENT, timeout=60, check=True)
    os.close(terminal)
    os.close(controller)
    assert_identical("out.h5")


def test_copies_of_rank_0_are_refused(tmp_path):
    assert "each is rank 0 of 1" in submit(
        tmp_path, "sweep.sbatch", "--ntasks=2", TWOFLUID_LAUNCHER="srun --mpi=none"
    )
    assert not list(tmp_path.glob("out*"))
