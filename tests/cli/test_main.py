import inspect
import json
import shlex

import pytest
from helpers import DATA, run

import twofluid

KEYS = {
    "star C2": "axis_ratio omega omega_over_kepler t_over_w inertia_n inertia_p mass",
    "glitch C2 --friction 0.1 --until 15 --error-estimate": "tau tau_s tau_formula delta_omega_n "
    "max_a20 max_strain energy_error mass_error angular_momentum_error",
    "glitch A2 --friction 0 --duration 1": "tau tau_reason strain_is_noise",
    "modes C2 --omega-max '5 kHz'": "modes",
    "bulk C2 --entrainment -1e-1 --rise-time 100": "tau tau_s friction_lower",
    "spindown --spin '89 ms'": "tau_yr lag_time_s spins_up",
    f"fit {shlex.quote(str(DATA))}/format1/pulses.csv --epoch 0 --spin '89 ms'": "size tau_s "
    "tau_upper_s friction_lower",
}

REFUSALS = {
    "glitch B2": "model = B2: must be one of A0",
    "glitch": "MODEL",
    "glich C2": "did you mean 'glitch'",
    "glitch C2 --entrainmnet 0.5": "did you mean '--entrainment'",
    "glitch C": "exactly one of",
    "glitch C --omega 0.1 --axis-ratio 0.9": "exactly one of",
    "glitch C2 --omega 0.1": "has its own rotation",
    "glitch A --axis-ratio 0.3": "shed mass",
    "glitch A --axis-ratio 0.55": "limit of this equation of state is 0.5569",
    "glitch C --omega 0.7": "limit of this equation of state is 0.6647",
    "glitch C --spin '2.3 kHz'": "is 2257 Hz",
    "glitch C2 --entrainment 1": "entrainment = 1: must be a number at least -1000 and below 1",
    "glitch C2 --friction -1e-4": "friction = -1e-4: must be a number at least 0",
    "glitch C2 --friction 1e-30": "round-off",
    "glitch C2 --friction nan": "friction = nan",
    "glitch C2 --friction missing.csv": "a file with the columns density,friction",
    "glitch C2 --size 0": "zero",
    "glitch C2 --mass inf": "mass = inf",
    "glitch C2 --radius 1": "horizon",
    "glitch C2 --gamma-n 1.3": "unstable",
    "glitch A2 --sigma -1": "unstable",
    "glitch A2 --sigma 9": "unstable",
    "glitch C2 --sigma 0": "belongs to family A",
    "glitch A2 --gamma-p 2": "belongs to family C",
    "glitch C0": "a star that rotates",
    "glitch C --spin '0 Hz'": "a star that rotates",
    "glitch C2 --grid 1000x1000": "at most 6144",
    "glitch C2 --grid fine": "like 32x12",
    "glitch C2 --duration '1 h'": "at most 50000",
    "glitch C2 --duration 100 --until 50": "at least the duration",
    "glitch C2 --duration '10 ms' --until 50": "at least the duration",
    "glitch C2 --until 1e20": "round-off builds up",
    "glitch C2 --lag 3": "radius,lag",
    "glitch C2 --plot run.jpeg": "must end in",
    "glitch C --spin '10 km'": "must be a frequency or a period",
    "glitch C --spin 11.19": "ambiguous",
    "glitch C --spin 11.19 Hz": "quote a value with its unit",
    "modes C2 --omega-min 3 --omega-max 2": "above omega_min",
    "modes C2 --follow 0:1:5": "below 1",
    "bulk": "give a model, or a spin",
    "bulk C0": "must rotate",
    "bulk --spin '1 Hz' --rise-time 40": "needs its unit",
    "bulk --spin '1 Hz' --effective-mass 0.1": "singular",
    "bulk --spin '1 Hz' --effective-mass 0.5 --entrainment 0.5": "not both",
    "spindown --spin '1 Hz' --entrainment 1": "singular",
    "spindown --spin '1 Hz' --entrainment 10": "singular",
    "fit none.csv --epoch 0 --spin '1 Hz'": "cannot read none.csv",
}


@pytest.mark.parametrize("command", KEYS, ids=lambda command: command[:12])
def test_json_and_summary(cli, command):
    status, output, _ = cli(*shlex.split(command), "--json")
    assert status == 0
    assert set(KEYS[command].split()) <= set(json.loads(output))
    status, output, _ = cli(*shlex.split(command))
    assert status == 0
    assert 4 < len(output.splitlines()) < 20
    assert "None" not in output
    assert ("NUMERICAL NOISE" in output) == ("A2" in command)


@pytest.mark.parametrize("command", REFUSALS)
def test_bad_input_gets_one_line_and_writes_nothing(cli, command, tmp_path):
    words = shlex.split(command)
    status, output, errors = cli(words[0], "-o", "out.h5", *words[1:])
    assert (status, output, errors.count("\n")) == (2, "", 1)
    assert REFUSALS[command] in errors
    assert not list(tmp_path.iterdir())


def test_outputs_are_checked_before_computing(cli, tmp_path, monkeypatch):
    monkeypatch.setattr("twofluid.commands.glitch.run.GlitchSetup", None)
    (tmp_path / "old.h5").write_text("precious")
    for target, cause in [
        ("old.h5", "--overwrite"),
        ("no/run.h5", "cannot be written"),
        (".", "folder"),
    ]:
        status, _, errors = cli("glitch", "C2", "-o", target)
        assert status == 2
        assert cause in errors
    assert (tmp_path / "old.h5").read_text() == "precious"


def test_plot_writes_beside_the_file_and_replaces_only_on_request(cli, tmp_path):
    assert cli("spindown", "C2", "-o", "down.h5", "--plot", "down.pdf")[0] == 0
    statuses = [cli("plot", "down.h5", *more)[0] for more in ([], [], ["--overwrite"])]
    assert statuses == [0, 2, 0]
    assert {path.name for path in tmp_path.iterdir()} == {"down.h5", "down.pdf", "down.png"}


def test_warnings_go_to_standard_error_and_into_the_json(cli):
    _, output, errors = cli("glitch", "A2", "--grid", "8x4", "--until", "1", "--json")
    assert f"warning: {json.loads(output)['warnings'][0]}" in errors


@pytest.mark.parametrize(
    "command",
    ["--help", "glitch --help", "glitch C2 --entrainment 2", "glitch A --omega 2", "sweep no.toml"],
)
def test_help_and_refusals_do_not_import_numba(command):
    imports = run("python", "-X", "importtime", "-m", "twofluid", *command.split()).stderr
    assert "twofluid.api" in imports
    assert "numba" not in imports
    assert "Traceback" not in imports


def test_python_functions_show_and_check_their_keywords():
    assert inspect.signature(twofluid.glitch).parameters["friction"].default == 1e-4
    with pytest.raises(twofluid.InputError, match="did you mean 'friction'"):
        twofluid.glitch("C2", frction=0.1)
    with pytest.raises(twofluid.InputError, match="friction = True"):
        twofluid.glitch("C2", friction=True)
