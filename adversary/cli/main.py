"""Parses the command line, runs the command, and turns errors into messages."""

import argparse
import atexit
import gc
import importlib
import os
import pkgutil
import shlex
import sys
from collections.abc import Sequence
from typing import NoReturn

from adversary.cli import commands
from adversary.cli.encodings import spell_out_symbols
from adversary.cli.status import BAD_INPUT, BROKEN_PIPE, INTERRUPTED
from solvers.errors import AlgorithmError, InputError


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(BAD_INPUT, f"{self.prog}: error: {message} (see --help)\n")


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="adversary",
        description="Find the inputs on which an online algorithm for the traveling repairperson problem "
        "on a line does worst. Start with: adversary search",
    )
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for found in pkgutil.iter_modules(commands.__path__):
        module = importlib.import_module(f"{commands.__name__}.{found.name}")
        description = module.__doc__ or ""
        command = subparsers.add_parser(
            found.name,
            help=description.partition("\n")[0],
            description=description,
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )
        module.add_arguments(command)
        command.add_argument("--json", action="store_true", help="print one JSON object and nothing else")
        command.set_defaults(run=module.run)
    return parser


def _how_to_replay(error: AlgorithmError) -> str:
    from adversary.plugins.offending import save_offending_instance

    try:
        path = str(save_offending_instance(error))
    except (InputError, OSError) as failure:
        return f"The instance could not be saved: {failure}"
    flags = ["--algorithm", error.algorithm.name] if error.algorithm else []
    return f"The instance is saved. Replay it with: {shlex.join(['adversary', 'evaluate', path, *flags])}"


def main(argv: Sequence[str] | None = None) -> int:
    if argv is None:
        atexit.register(gc.freeze)  # a last collection among the libraries' objects takes half a second
    spell_out_symbols(sys.stdout)
    spell_out_symbols(sys.stderr)
    arguments = build_parser().parse_args(argv)
    try:
        status: int = arguments.run(arguments)
        sys.stdout.flush()
    except InputError as error:
        print(f"adversary: error: {error}", file=sys.stderr)
        if isinstance(error, AlgorithmError):
            print(_how_to_replay(error), file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        # Python flushes once more on exit, and would complain again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return BROKEN_PIPE
    return status
