"""The commands and their flags, which come from the declarations of the options."""

import argparse
import re
from collections.abc import Sequence
from dataclasses import MISSING
from typing import Any, NoReturn

from .. import api
from ..errors import InputError
from ..inputs.options import check_names
from ..version import __version__

_EXAMPLES = {
    "star": "twofluid star C2",
    "glitch": 'twofluid glitch C --spin "11.19 Hz" --friction 1e-4 -o vela.h5',
    "modes": "twofluid modes C2 --entrainment 0.5 --plot modes.png",
    "bulk": 'twofluid bulk --spin "11.19 Hz" --rise-time "12.6 s"',
    "spindown": 'twofluid spindown --spin "0.1 s" --proton-fraction 0.05',
    "fit": 'twofluid fit pulses.csv --epoch 57734.4849906 --spin "11.19 Hz" --residual-unit ns',
    "sweep": "mpiexec -n 4 twofluid sweep sweeps/friction_a.toml -o friction.h5",
    "plot": "twofluid plot run.h5 -o run.png --detector ce",
}
_NEGATIVE = re.compile(r"-(\.?\d|inf|nan)", re.IGNORECASE)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see {self.prog} --help")


def parse(words: Sequence[str]) -> dict[str, Any]:
    """The command, and the arguments that were given. Values stay text, to be parsed later."""
    parser = _Parser(prog="twofluid", description="Pulsar glitches in two-fluid neutron stars.")
    parser.add_argument("--version", action="version", version=f"twofluid {__version__}")
    subparsers = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    commands = {}
    for name, example in _EXAMPLES.items():
        summary = getattr(api, name).__doc__.splitlines()[0]
        commands[name] = subparsers.add_parser(
            name,
            help=summary,
            description=summary,
            epilog=f"example: {example}",
            allow_abbrev=False,
            argument_default=argparse.SUPPRESS,
        )
        _add_arguments(commands[name], name)
    if words and not words[0].startswith("-"):
        check_names(words[:1], commands, "command")
    given, unknown = parser.parse_known_args(_join_negatives(words))
    if unknown:
        flags = re.findall(r"--[\w-]+", commands[given.command].format_help())
        check_names([w.split("=")[0] for w in unknown if w.startswith("-")], dict.fromkeys(flags))
        raise InputError(f'unexpected {unknown[0]!r}; quote a value with its unit, as in "89 ms"')
    return vars(given)


def _add_arguments(parser: argparse.ArgumentParser, command: str) -> None:
    flag = parser.add_argument
    if command == "sweep":
        flag("definition", metavar="FILE.toml", help="the fixed options and the grid")
        flag("--dry-run", action="store_true", help="check the definition, and list the cases")
        flag("--part", metavar="K/N", help="compute the K-th of N shares, as a task of a job array")
        flag("--merge", action="store_true", help="compute nothing; gather what is finished")
    elif command == "plot":
        flag("result", metavar="FILE.h5", help="what a command wrote with -o")
        flag(
            "-o",
            "--output",
            metavar="FIGURE",
            help="PNG, PDF, SVG or EPS (default: a window, or FILE.png)",
        )
        flag(
            "--detector", action="append", help="add aligo, aplus, ce, or a noise file; repeatable"
        )
    else:
        _add_options(parser, command)
    if command in ("plot", "fit"):
        flag(
            "--overlay", action="append", metavar="RUN.h5", help="lay a run over a fit; repeatable"
        )
    if command not in ("star", "plot"):
        flag("-o", "--output", metavar="FILE.h5", help="save the result")
    if command not in ("star", "plot", "sweep"):
        flag("--plot", metavar="FIGURE", help="also draw it, as PNG, PDF, SVG or EPS")
    if command != "star":
        flag("--overwrite", action="store_true", help="replace existing output")
    flag("--json", action="store_true", help="print one JSON object in place of the summary")


def _add_options(parser: argparse.ArgumentParser, command: str) -> None:
    group = parser.add_argument_group("physics")
    for entry in getattr(api, command).options.declared().values():
        text = entry.metadata["help"]
        if entry.default not in (None, MISSING) and entry.default is not False:
            shown = f"{entry.default:g}" if isinstance(entry.default, float) else entry.default
            text += f" (default: {shown})"
        flag = f"--{entry.name.replace('_', '-')}"
        if entry.name == ("residuals" if command == "fit" else "model"):
            count = None if entry.default is MISSING else "?"
            parser.add_argument(entry.name, nargs=count, metavar=entry.name.upper(), help=text)
        elif entry.type is bool:
            group.add_argument(flag, action="store_true", help=text)
        else:
            group.add_argument(flag, metavar="X", help=text, required=entry.default is MISSING)


def _join_negatives(words: Sequence[str]) -> list[str]:
    """argparse would take -1e-4 for a flag."""
    joined: list[str] = []
    for word in words:
        if joined and _NEGATIVE.match(word) and re.fullmatch(r"--[\w-]+", joined[-1]):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined
