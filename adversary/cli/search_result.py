"""What `search` prints when it ends."""

import argparse
import shutil
import sys
from pathlib import Path
from typing import Any

from adversary.commands.search import SearchResult
from adversary.engine.running.order import spell_command
from adversary.files.documents import evaluation_json
from adversary.files.spelling import float_below, rounded_down
from adversary.files.words import counted
from adversary.views.terminal.output import notice, print_json, results_console, say
from adversary.views.terminal.tables import describe_guess, print_evaluation

_ENDINGS = {
    "time": "The time is up",
    "trials": "The trials are done",
    "target": "The target is reached",
    "interrupt": "Interrupted; all finished trials are saved",
}


def print_result(result: SearchResult, arguments: argparse.Namespace) -> None:
    if arguments.json:
        if result.unbounded:
            notice(result.unbounded)
        print_json(_as_json(result))
        return
    console = results_console()
    say(console, _summary(result))
    console.print()
    print_evaluation(console, result.evaluation)
    console.print()
    if result.evaluation.instance != result.found.instance:
        size, ratio = counted(len(result.found.instance), "request"), rounded_down(result.found.ratio)
        say(console, f"Simplified from {size} with the ratio {ratio}.")
    if (form := result.closed_form) is not None:
        say(console, describe_guess(form, result.ratio))
    if result.unbounded:
        say(console, result.unbounded, style="bold yellow")
    say(console, f"Resume:  {_resume_command(result, arguments)}", wrap=False)
    say(console, f"Export:  {_export_command(result, arguments)}", wrap=False)


def _as_json(result: SearchResult) -> dict[str, Any]:
    return evaluation_json(result.evaluation) | {
        "found_ratio": float_below(result.found.ratio),
        "closed_form_guess": None if result.closed_form is None else str(result.closed_form),
        "unbounded": result.unbounded,
        "study": result.study,
        "storage": result.storage,
        "trials": result.trials,
        "new_trials": result.new_trials,
        "candidates": result.candidates,
        "seconds": result.seconds,
        "candidates_per_second": result.candidates_per_second,
        "seed": result.seed,
        "stopped_by": result.stopped_by,
    }


def _summary(result: SearchResult) -> str:
    work = (
        f"{counted(result.new_trials, 'trial')} and {result.candidates:,} candidates "
        f"in {result.seconds:.1f} s ({result.candidates_per_second:,.0f}/s)"
    )
    ending = _ENDINGS[result.stopped_by] + (f": {work}" if result.new_trials else "")
    return f"{ending}.\nThe worst instance in the {counted(result.trials, 'trial')} of study {result.study}:"


def _resume_command(result: SearchResult, arguments: argparse.Namespace) -> str:
    """Without what has been used up: the instances to start from, and a target that is reached."""
    options = [
        ("--algorithm", arguments.algorithm),
        ("--beta", arguments.beta),
        *(("--param", f"{name}={value}") for name, value in arguments.param or ()),
        ("--study", arguments.study),
        ("--storage", arguments.storage and result.storage),
        ("--time", arguments.time),
        ("--trials", arguments.trials),
        ("--target", None if result.stopped_by == "target" else arguments.target),
        ("--max-requests", arguments.max_requests),
        ("--scheduler", arguments.scheduler),
        ("--jobs", arguments.jobs),
    ]
    return spell_command([*_program(), "search"], options)


def _export_command(result: SearchResult, arguments: argparse.Namespace) -> str:
    options = [
        # A study never runs a user's file unless the command names it.
        ("--algorithm", arguments.algorithm if result.evaluation.algorithm.fingerprint else None),
        ("--study", result.study),
        ("--storage", arguments.storage and result.storage),
        ("--output", "worst.json"),
    ]
    return spell_command([*_program(), "export"], options)


def _program() -> list[str]:
    """The words with which the user ran this program."""
    script = Path(sys.argv[0])
    if script.name == "__main__.py" and script.parent.name == "adversary":
        return [sys.orig_argv[0], "-m", "adversary"]
    is_off_the_path = script.stem == "adversary" and shutil.which(script.name) != sys.argv[0]
    return [sys.argv[0] if is_off_the_path else "adversary"]
