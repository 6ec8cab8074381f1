"""Arguments in, a view out: calls the command's function, and turns its end into an exit status."""

import argparse
import atexit
import gc
import inspect
import os
import pkgutil
import shlex
import sys
from collections.abc import Sequence
from typing import Any, NoReturn

import adversary
from adversary.cli.commands import COMMANDS
from adversary.cli.encodings import spell_out_symbols
from adversary.cli.headings import commands_by_purpose, flags_by_heading
from solvers.bounds.failure import ProofError
from solvers.errors import AlgorithmError, InputError

DONE = 0
FALSE_CLAIM = 1  # a file's claim, a certificate or an upper bound did not hold
BAD_INPUT = 2
INTERRUPTED = 130
BROKEN_PIPE = 141

_NOT_KEYWORDS = ("command", "files", "json", "explain", "param")
_FILES = {1: "FILE", "?": "[FILE]", "+": "FILE..."}  # by argparse's `nargs`


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(BAD_INPUT, f"{self.prog}: error: {message} (see --help)\n")


class _Once(argparse.Action):
    """Stores a value or a switch. argparse would let the last of two win, and drop the first unsaid."""

    def __call__(
        self,
        parser: argparse.ArgumentParser,
        namespace: argparse.Namespace,
        values: Any,
        flag: str | None = None,
    ) -> None:
        earlier = getattr(namespace, self.dest)
        if self.nargs == 0:
            values = flag == self.option_strings[0]
        if earlier is not None and earlier != values:
            both = "with its opposite" if self.nargs == 0 else f"twice, as {earlier!r} and as {values!r}"
            parser.error(f"{flag} is given {both}; a command takes only one")
        setattr(namespace, self.dest, values)


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="adversary",
        usage="adversary COMMAND [options]",
        description="Find the inputs on which an online algorithm for routing on a line does worst.\n"
        f"Start with: adversary search\n\n{commands_by_purpose()}",
        epilog="`adversary COMMAND --help` shows a command's examples and options.",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"adversary {adversary.__version__}")
    subparsers = parser.add_subparsers(
        prog="adversary", dest="command", metavar="COMMAND", required=True, help=argparse.SUPPRESS
    )
    for name, command in COMMANDS.items():
        files = [_FILES[options["nargs"]] for names, options in command.flags if names == ["files"]]
        subparser = subparsers.add_parser(
            name,
            usage=" ".join(["%(prog)s", *files, "[options]"]),
            description=inspect.cleandoc(command.help),
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )
        for heading, flags in flags_by_heading(name).items():
            group = subparser.add_argument_group(heading)
            for names, options in flags:
                group.add_argument(*names, **{"action": _Once, **options})
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    if argv is None:
        atexit.register(gc.freeze)  # a last collection among the libraries' objects takes half a second
    spell_out_symbols(sys.stdout)
    spell_out_symbols(sys.stderr)
    arguments = build_parser().parse_args(_joined(sys.argv[1:] if argv is None else argv))
    try:
        status = _run(arguments)
        sys.stdout.flush()
    except InputError as error:
        print(f"adversary: error: {error}", file=sys.stderr)
        if isinstance(error, AlgorithmError):
            print(_how_to_replay(error), file=sys.stderr)
        return BAD_INPUT
    except ProofError as error:
        print(f"adversary: the certificate FAILED its check: {error}", file=sys.stderr)
        return FALSE_CLAIM
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        # Python flushes once more on exit, and would complain again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return BROKEN_PIPE
    return status


def _joined(words: Sequence[str]) -> list[str]:
    """argparse would take the value in `--range -3:3` for a flag."""
    joined: list[str] = []
    for word in words:
        is_value = joined[-1:] == ["--range"] and ":" in word
        joined.append(f"{joined.pop()}={word}" if is_value else word)
    return joined


def _run(arguments: argparse.Namespace) -> int:
    from adversary.views.terminal.alarm import sound_alarm
    from adversary.views.terminal.output import notice

    function, keywords = getattr(adversary, arguments.command), _keywords(arguments)
    view = pkgutil.resolve_name(f"adversary.views.terminal.{COMMANDS[arguments.command].view}")(arguments)
    files = getattr(arguments, "files", None)
    with view.listener(keywords) as listener:
        if "progress" in inspect.signature(function).parameters:
            keywords["progress"] = listener
        view.result = result = function(*[files] if isinstance(files, str) else files or (), **keywords)
    for text in view.notices():
        notice(text)
    alarms = [sound_alarm(evaluation) for evaluation in getattr(result, "evaluations", ())]
    view.show()
    if getattr(result, "interrupted", False):
        return INTERRUPTED
    return FALSE_CLAIM if any(alarms) or not getattr(result, "verified", True) else DONE


def _keywords(arguments: argparse.Namespace) -> dict[str, Any]:
    """The flags that were given. --beta and --param become `parameters`, as the user spelled them."""
    given = {name: value for name, value in vars(arguments).items() if value is not None}
    if "param" in arguments:
        parameters = given["parameters"] = {"beta": given.pop("beta")} if "beta" in given else {}
        for name, value in arguments.param or ():
            if parameters.setdefault(name, value) != value:
                raise InputError(f"parameter {name} is set twice: to {parameters[name]} and to {value}")
    return {name: value for name, value in given.items() if name not in _NOT_KEYWORDS}


def _how_to_replay(error: AlgorithmError) -> str:
    from adversary.plugins.offending import save_offending_instance

    try:
        path = str(save_offending_instance(error))
    except (InputError, OSError) as failure:
        return f"The instance could not be saved: {failure}"
    flags = ["--algorithm", error.algorithm.name] if error.algorithm else []
    for choice, function in error.algorithm.problem.functions.items() if error.algorithm else ():
        flags += [f"--{choice}", function.name]
    return f"The instance is saved. Replay it with: {shlex.join(['adversary', 'evaluate', path, *flags])}"
