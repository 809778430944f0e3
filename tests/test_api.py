"""What was released keeps working. ``data/released.json`` lists it."""

import inspect
import json
import pickle
import re

import pytest
from helpers import DATA, ROOT, run

import twofluid

RELEASED = json.loads((DATA / "released.json").read_text())


@pytest.mark.parametrize("name", RELEASED["parameters"])
def test_released_functions_keep_their_parameters(name):
    function = getattr(twofluid, name)
    assert name in twofluid.__all__
    assert pickle.loads(pickle.dumps(function)) is function  # as a process pool needs
    parameters = inspect.signature(function).parameters
    for place, (key, positional, default) in enumerate(RELEASED["parameters"][name]):
        assert default is None or repr(parameters[key].default) == default
        if positional:
            assert list(parameters)[place] == key
            assert parameters[key].kind == inspect.Parameter.POSITIONAL_OR_KEYWORD


@pytest.mark.parametrize("command", RELEASED["flags"])
def test_released_flags_remain(cli, capsys, command):
    with pytest.raises(SystemExit):
        cli(command, "--help")
    assert set(RELEASED["flags"][command]) <= set(re.findall(r"--[\w-]+", capsys.readouterr().out))


@pytest.mark.parametrize("command", RELEASED["json"])
def test_files_of_the_release_give_its_keys_and_values(command):
    def assert_holds(now, then):
        if isinstance(then, dict):
            for key in then:
                assert_holds(now[key], then[key])
        elif isinstance(then, list):
            for pair in zip(now, then, strict=True):
                assert_holds(*pair)
        else:
            assert now == then

    content = twofluid.load(DATA / "format1" / f"{command}.h5").as_dict()
    assert_holds(content, RELEASED["json"][command])


@pytest.mark.slow
def test_a_type_checker_knows_each_result():
    calls = [f"twofluid.{name}('C2').typo" for name in ("star", "glitch", "modes", "bulk", "fit")]
    program = "\n".join(["import twofluid", "twofluid.glitch('C2').tau_s", *calls])
    found = run("mypy", "--config-file=", "--follow-imports=silent", "-c", program, cwd=ROOT)
    assert found.stdout.count("error:") == found.stdout.count('no attribute "typo"') == len(calls)
