"""What `search` prints."""

from __future__ import annotations

import argparse
import math
import shutil
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from adversary.engine.events import SearchWarning
from adversary.engine.method.tactics import TACTICS
from adversary.engine.options import most_requests, problem_options, spell_command
from adversary.files.documents import evaluation_json, limit_json
from adversary.files.spelling import float_below, rounded_down, rounded_up
from adversary.files.words import counted
from adversary.plugins.resolve import resolve_algorithm
from adversary.views.terminal.output import messages_console, say, working
from adversary.views.terminal.progress import SearchDisplay
from adversary.views.terminal.tables import SEE_LEMMA, describe_limit, print_evaluation
from adversary.views.terminal.view import View
from solvers.problem import DEFAULT_PROBLEM

if TYPE_CHECKING:
    from adversary.results.search import SearchResult

ENDINGS = {
    "time": "The time is up",
    "trials": "The trials are done",
    "target": "The target is reached",
    "bound": "A proved bound is met",
    "infinite": "No ratio can be greater",
    "settled": "It has settled",
    "interrupt": "Interrupted; all finished trials are saved",
}
_SIZES_SHOWN = 8


class SearchingView(View):
    """Of any command that runs trials."""

    @contextmanager
    def listener(self, keywords: dict[str, Any]) -> Iterator[SearchDisplay]:
        with working(), warnings.catch_warnings(action="ignore", category=SearchWarning):
            # The display needs the algorithm's bounds, and a user's file must load only once.
            choices = {name: keywords.pop(name, None) for name in vars(DEFAULT_PROBLEM)}
            algorithm = resolve_algorithm(keywords.get("algorithm"), keywords["parameters"], choices)
            keywords["algorithm"] = algorithm
            with SearchDisplay(messages_console(), algorithm) as display:
                yield display

    def notices(self) -> Sequence[str]:
        return ()  # the display has shown them


class SearchView(SearchingView):
    result: SearchResult

    def last_words(self) -> list[str]:
        return [self.result.unbounded] if self.arguments.json and self.result.unbounded else []

    def json(self) -> dict[str, Any]:
        result, rise = self.result, self.result.last_rise
        return evaluation_json(result.evaluation) | {
            "found_ratio": float_below(result.found.ratio),
            "closed_form_guess": None if result.closed_form is None else str(result.closed_form),
            **limit_json(result.limit),
            "unbounded": result.unbounded,
            "still_rising": result.still_rising,
            "rises_with_size": result.rises_with_size,
            "size_limit": result.verdict.size_limit,
            "restarts": {"agreeing": result.verdict.agreeing, "since_last_rise": result.verdict.restarts},
            "last_rise": {"trial": rise.trial, "seconds": rise.seconds},
            "best_by_size": {size: float_below(ratio) for size, ratio in result.best_by_size.items()},
            "study": result.study,
            "storage": result.storage,
            "trials": result.trials,
            "disagreements": result.disagreements,
            "new_trials": result.new_trials,
            "candidates": result.candidates,
            "seconds": result.seconds,
            "candidates_per_second": result.candidates_per_second,
            "seed": result.seed,
            "stopped_by": result.stopped_by,
        }

    def text(self) -> None:
        result = self.result
        self.say(f"{_summary(result)}\n")
        print_evaluation(self.console, result.evaluation)
        self.say()
        if result.evaluation.instance != result.found.instance:
            size, ratio = counted(len(result.found.instance), "request"), rounded_down(result.found.ratio)
            self.say(f"Simplified from {size} with the ratio {ratio}.")
        if result.ratio < math.inf:
            self.say(_how_settled(result))
            if result.bound is None and len(result.best_by_size) > 2:
                self.say(_by_size(result))
            for line in _about_size(result, self.arguments):
                say(self.console, line, wrap=not line.startswith("Go on:"))
        if text := describe_limit(result.limit, result.closed_form, result.ratio):
            self.say(text)
        if result.unbounded:
            self.say(result.unbounded, style="bold yellow")
        commands = {"Resume:": _resume_command(result, self.arguments)}
        commands["Export:"] = _on_study("export", "worst.json", result, self.arguments)
        if result.limit is not None:
            commands["Lemma:"] = _on_study("lemma", "lemma.tex", result, self.arguments)
        if result.storage != ":memory:":
            for label, command in commands.items():
                say(self.console, f"{label:<8} {command}", wrap=False)
        elif result.limit is not None:
            self.say(SEE_LEMMA)


def _how_settled(result: SearchResult) -> str:
    if (bound := result.bound) is not None:
        return f"The ratio is within 1e-5 of {rounded_up(bound.value, 7)}, {bound.label}."
    rise, verdict = result.last_rise, result.verdict
    when = f"last rose in trial {rise.trial:,}, after {rise.seconds:,.1f} s of search"
    if result.still_rising:
        return (
            f"The ratio may still be rising: it {when}. A verdict needs that {TACTICS.agreeing_restarts} "
            f"restarts from nothing reach it (so far {verdict.agreeing:,}), "
            f"{TACTICS.least_restarts} in a row do not pass it (so far {verdict.restarts:,}) in "
            f"{TACTICS.least_candidates:,} candidates, and half of the study brings no rise."
        )
    evidence = (
        f"{counted(verdict.agreeing, 'restart')} from nothing came to it, "
        f"and {verdict.restarts:,} in a row did not pass it"
    )
    scope = f" for up to {counted(verdict.size_limit, 'request')}" if verdict.rises_with_size else ""
    return f"The search has settled{scope}: the ratio {when}; {evidence}. That is evidence, not proof."


def _about_size(result: SearchResult, arguments: argparse.Namespace) -> Iterator[str]:
    """Sentences, and a command where more requests can be asked for."""
    limit, most = result.verdict.size_limit, most_requests(result.found.algorithm)
    if result.verdict.is_too_slow:
        yield f"The algorithm is slow on many requests, so the search kept to {limit}."
    if not result.rises_with_size:
        return
    rising = (
        f"The ratio still rises with the size: it took nearly all of the {counted(limit, 'request')} allowed"
    )
    if limit >= most:
        yield f"{rising}, and no search takes more."
    elif result.verdict.is_too_slow and arguments.max_requests:
        yield f"{rising}. More need faster code."
    else:
        larger = argparse.Namespace(**vars(arguments) | {"max_requests": min(2 * limit, most)})
        yield f"{rising}."
        yield f"Go on:   {_resume_command(result, larger)}"


def _by_size(result: SearchResult) -> str:
    """The largest size, and others spread below it."""
    bests = list(result.best_by_size.items())
    shown = bests[:: -math.ceil(len(bests) / _SIZES_SHOWN)][::-1]
    return "Best by number of requests: " + ", ".join(f"{n}: {rounded_down(ratio, 4)}" for n, ratio in shown)


def _summary(result: SearchResult) -> str:
    work = (
        f"{counted(result.new_trials, 'trial')} and {result.candidates:,} candidates "
        f"in {result.seconds:.1f} s ({result.candidates_per_second:,.0f}/s)"
    )
    ending = ENDINGS[result.stopped_by] + (f": {work}" if result.new_trials else "")
    return f"{ending}.\nThe worst instance in the {counted(result.trials, 'trial')} of study {result.study}:"


def _resume_command(result: SearchResult, arguments: argparse.Namespace) -> str:
    """Without what has been used up: the instances to start from, and a target that is reached."""
    options = [
        ("--algorithm", arguments.algorithm),
        ("--beta", arguments.beta),
        *(("--param", f"{name}={value}") for name, value in arguments.param or ()),
        *problem_options({name: getattr(arguments, name) for name in vars(DEFAULT_PROBLEM)}),
        ("--study", arguments.study),
        ("--storage", arguments.storage and result.storage),
        ("--time", arguments.time),
        ("--trials", arguments.trials),
        ("--target", None if result.stopped_by == "target" else arguments.target),
        ("--max-requests", arguments.max_requests),
        ("--scheduler", arguments.scheduler),
        ("--jobs", arguments.jobs),
    ]
    return spell_command([*program(), "search"], options)


def _on_study(command: str, output: str, result: SearchResult, arguments: argparse.Namespace) -> str:
    options = [
        # A study never runs a user's file unless the command names it.
        ("--algorithm", arguments.algorithm if result.evaluation.algorithm.fingerprint else None),
        *problem_options(
            {name: str(each) for name, each in result.evaluation.algorithm.problem.functions.items()}
        ),
        ("--study", result.study),
        ("--storage", arguments.storage and result.storage),
        ("--output", output),
    ]
    return spell_command([*program(), command], options)


def program() -> list[str]:
    """The words with which the user ran this program."""
    script = Path(sys.argv[0])
    if script.name == "__main__.py" and script.parent.name == "adversary":
        return [sys.orig_argv[0], "-m", "adversary"]
    is_off_the_path = script.stem == "adversary" and shutil.which(script.name) != sys.argv[0]
    return [sys.argv[0] if is_off_the_path else "adversary"]
