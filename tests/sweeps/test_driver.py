import csv
import errno
import json
import os
import random
import signal
import subprocess
import time

import numpy as np
import pytest
import xarray
from helpers import ENVIRONMENT, ROOT, quietly, run
from sweeping import assert_identical, definition

import twofluid
from twofluid.equilibrium.solve import equilibrium

SWEEP = ("sweep", "sweep.toml", "-o", "out.h5")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "sweep.toml").write_text(definition())


def finished():
    return twofluid.load("out.h5").count("ok") if os.path.exists("out.h5") else 0


def start_until_more_are_finished(*launcher):
    """Its cases are slowed, so that it is still at work then."""
    code = """
import time
from twofluid.sweeps import driver
slowly = lambda *case: time.sleep(0.1) or driver.run_case(*case)
driver.run_sweep(driver.Request("sweep.toml", "out.h5"), slowly)
"""
    before, words = finished(), [*launcher, "python", "-c", code]
    job = subprocess.Popen(words, env=ENVIRONMENT, start_new_session=True)
    while job.poll() is None and finished() == before:
        time.sleep(0.02)
    return job


def test_xarray_shows_named_axes_and_the_numbers_of_single_runs(cli):
    equilibrium.cache_clear()
    assert cli(*SWEEP)[0] == 0
    assert equilibrium.cache_info().misses == 3
    single = quietly(twofluid.glitch, "C3", friction=0.01, grid="12x6", duration=20)
    with xarray.open_dataset("out.h5", engine="h5netcdf") as data:
        assert data.tau.dims == data.status.dims == data.tau_formula.dims == ("model", "friction")
        assert data.characteristic_strain.dims == ("model", "friction", "frequency")
        case = data.sel(model="C3", friction=0.01)
        assert case.tau == single.tau
        strain = np.interp(
            case.frequency, single.waves.frequency, single.waves.characteristic_strain
        )
        assert np.array_equal(case.characteristic_strain, strain)
    assert cli("plot", "out.h5")[0] == 0
    loaded = twofluid.load("out.h5")
    os.rename("out.h5", "moved.h5")
    with pytest.raises(twofluid.InputError, match="no longer holds"):
        loaded.characteristic_strain()


@pytest.mark.mpi
@pytest.mark.parametrize("ranks", [1, 2, 3])
def test_any_number_of_ranks_gives_identical_numbers(ranks):
    job = run("mpiexec", "-n", ranks, "twofluid", *SWEEP, "--json")
    assert json.loads(job.stdout)["computed"] == 12
    assert_identical("out.h5")


def test_a_merged_job_array_gives_identical_numbers(cli):
    assert [cli(*SWEEP, "--part", part)[0] for part in ("1/3", "3/3")] == [0, 0]
    assert cli(*SWEEP, "--merge")[0] == 1
    assert finished() == 8
    assert json.loads(cli(*SWEEP, "--part", "2/3", "--json")[1])["computed"] == 4
    assert cli(*SWEEP, "--merge")[0] == 0
    assert_identical("out.h5")
    assert json.loads(cli(*SWEEP, "--json")[1])["computed"] == 0


@pytest.mark.mpi
def test_nothing_is_lost_to_repeated_kills(tmp_path):
    (tmp_path / "sweep.toml").write_text(definition(20))
    generator, counts = random.Random(9), [0]
    for ranks in (1, 2, 1, 3, 1):
        job = start_until_more_are_finished(*["mpiexec", "-n", str(ranks)] * (ranks > 1))
        time.sleep(generator.uniform(0, 0.15))
        seen = finished()
        os.killpg(job.pid, signal.SIGKILL)
        job.wait()
        counts.append(finished())
        assert counts[-2] < seen <= counts[-1] < 60
    assert json.loads(run("twofluid", *SWEEP, "--json").stdout)["computed"] <= 60 - counts[-1]
    assert_identical("out.h5", 20)


def test_a_torn_journal_entry_is_computed_again(cli, tmp_path):
    cli(*SWEEP, "--part", "1/2")
    (journal,) = tmp_path.glob("out.h5.parts/*.journal")
    journal.write_bytes(journal.read_bytes()[:-20] + bytes(20))
    assert json.loads(cli(*SWEEP, "--json")[1])["computed"] == 7
    assert_identical("out.h5")


@pytest.mark.parametrize("launcher", ["", pytest.param("mpiexec -n 2", marks=pytest.mark.mpi)])
def test_a_full_disk_stops_the_job_and_keeps_what_is_finished(cli, launcher):
    """A limit on file sizes fails a write just as a full disk does."""
    limited = """
import resource, sys
from twofluid.cli.main import main
from twofluid.sweeps.world import world
world()
resource.setrlimit(resource.RLIMIT_FSIZE, (4000, 4000))
sys.exit(main())
"""
    job = run(*launcher.split(), "python", "-c", limited, *SWEEP, "--part", "1/1")
    assert job.returncode == 1
    assert "Finished cases are kept" in job.stderr
    job = run("python", "-c", limited, *SWEEP, "--merge")
    assert job.returncode == 1
    assert job.stderr.startswith("twofluid: error: cannot write")
    assert job.stderr.count("\n") == 1
    assert 0 < json.loads(cli(*SWEEP, "--json")[1])["computed"] < 12
    assert_identical("out.h5")


def test_a_second_job_is_turned_away(cli, monkeypatch):
    monkeypatch.setattr("twofluid.sweeps.lock._PATIENCE", 0)
    first = start_until_more_are_finished()
    first.send_signal(signal.SIGSTOP)
    refusals = [
        cli(*SWEEP, *more) for more in ([], ["--overwrite"], ["--merge"], ["--part", "1/2"])
    ]
    first.send_signal(signal.SIGCONT)
    assert first.wait() == 0
    assert all(status == 2 and "another job" in errors for status, _, errors in refusals)
    assert_identical("out.h5")


@pytest.mark.parametrize("number", [errno.ENOSYS, errno.EIO, 524, 45])  # Cray's DVS, and macOS
def test_any_error_of_flock_means_that_there_are_no_locks(cli, monkeypatch, number):
    def unsupported(*_):
        raise OSError(number, "no locks")

    monkeypatch.setattr("fcntl.flock", unsupported)
    assert cli(*SWEEP)[0] == 0
    assert_identical("out.h5")


@pytest.mark.parametrize("begun", [[], ["--part", "1/4"]])
def test_a_changed_definition_is_never_mixed_in(cli, tmp_path, begun):
    cli(*SWEEP, *begun)
    (tmp_path / "sweep.toml").write_text(definition(2))
    status, _, errors = cli(*SWEEP)
    assert status == 2
    assert "different definition" in errors
    assert cli(*SWEEP, "--dry-run")[0] == 2
    assert "is an input" in cli("sweep", "sweep.toml", "-o", "sweep.toml", "--overwrite")[2]
    assert cli(*SWEEP, "--overwrite")[0] == 0
    assert_identical("out.h5", 2)


@pytest.mark.mpi
def test_a_failed_case_is_recorded_while_the_others_go_on(tmp_path):
    (tmp_path / "sweep.toml").write_text(
        '[fixed]\nmodel = "A"\nuntil = 1\n[grid]\naxis_ratio = [0.9, 0.5, 0.95]'
    )
    job = run("mpiexec", "-n", 2, "twofluid", *SWEEP)
    assert job.returncode == 1
    assert "failed: axis_ratio = 0.5" in job.stdout
    result = twofluid.load("out.h5")
    assert result["status"].tolist() == ["ok", "failed", "ok"]
    assert "shed mass" in result["message"][1]


@pytest.mark.mpi
def test_bad_input_under_mpi_gives_one_message():
    job = run("mpiexec", "-n", 3, "twofluid", "sweep", "missing.toml", "-o", "out.h5")
    assert (job.returncode, job.stderr.count("twofluid: error")) == (2, 1)


@pytest.mark.mpi
@pytest.mark.parametrize("rank", [0, 1])
def test_a_crash_outside_a_case_aborts_the_job(rank):
    code = f"""
from twofluid.sweeps import driver
from twofluid.sweeps.world import world
runner = None if world().rank == {rank} else driver.run_case
driver.run_sweep(driver.Request("sweep.toml", "out.h5"), runner)
"""
    job = run("mpiexec", "-n", 2, "python", "-c", code)
    assert job.returncode
    assert f"rank {rank}: error: Traceback" in job.stderr


def test_profiles_in_a_sweep_and_the_scripts(cli, tmp_path):
    (tmp_path / "=lag.csv").write_text("radius,lag\n0,0\n1,1\n")
    text = definition(2).replace('"C2", "A1", "C3"', '"C2"')
    (tmp_path / "sweep.toml").write_text(
        text + 'lag = ["uniform", "=lag.csv"]\nprotons = ["rigid"]'
    )
    assert cli(*SWEEP)[0] == 0
    table = run("python", ROOT / "scripts" / "sweep_table.py", "out.h5").stdout
    rows = list(csv.DictReader(table.splitlines()))
    assert [row["lag"] for row in rows] == ["uniform", "'=lag.csv"] * 2
    assert [float(row["rise_time"]) for row in rows] == twofluid.load("out.h5")[
        "rise_time"
    ].ravel().tolist()
    run(
        "python",
        ROOT / "scripts" / "sweep_figure.py",
        "out.h5",
        "-x",
        "lag",
        "-y",
        "overshoot",
        "-o",
        "a.pdf",
    )
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")
