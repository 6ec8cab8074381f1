"""What `algorithms` and `studies` print."""

import math
from typing import Any

from adversary.files.spelling import rounded_down
from adversary.results.listings import AlgorithmInfo, StudyListing, StudySummary
from adversary.views.terminal.tables import print_table
from adversary.views.terminal.view import View
from solvers.exact import exact
from solvers.problem import DEFAULT_PROBLEM, Problem
from solvers.simulation.escorts import Help


class AlgorithmsView(View):
    result: tuple[AlgorithmInfo, ...]

    def json(self) -> dict[str, Any]:
        return {"algorithms": [vars(info) | {"problem": info.problem.to_json()} for info in self.result]}

    def text(self) -> None:
        for info in self.result:
            facts = {
                "": info.summary,
                "Problem: ": str(info.problem),
                "Help: ": Help.WAITS.sentence if info.led_home else "",
                "Parameters: ": ", ".join(f"{name} = {value}" for name, value in info.parameters.items()),
                "Published bound: ": f"{info.upper_bound:.6g}" if info.upper_bound else "none known to us",
                "Source: ": info.citation,
            }
            self.say(info.name, style="bold")
            self.say("".join(f"  {label}{text}\n" for label, text in facts.items() if text))
        if self.arguments.algorithm is None:
            self.say(
                "Run your own with --algorithm FILE.py:NAME, and set parameters with --param NAME=VALUE."
            )


class StudiesView(View):
    result: StudyListing

    def json(self) -> dict[str, Any]:
        return vars(self.result) | {"studies": [*map(_entry, self.result.studies)]}

    def text(self) -> None:
        listing = self.result
        if listing.studies:
            headings = ("study", "algorithm", "trials", "best\nratio", "last\ntrial")
            print_table(self.console, headings, map(_cells, listing.studies), words={*headings} - {"trials"})
        else:
            self.say(f"{listing.storage} holds no study yet; the command search makes one.")
        for study in listing.studies:
            if study.error:
                self.say(study.error, style="yellow")
        if listing.other_studies:
            self.say(f"Studies of other programs, not listed: {listing.other_studies}")


def _entry(study: StudySummary) -> dict[str, Any]:
    return vars(study) | {
        "last_trial": study.last_trial and study.last_trial.isoformat(timespec="seconds"),
        "problem": study.problem.to_json() if isinstance(study.problem, Problem) else study.problem,
    }


def _cells(study: StudySummary) -> tuple[str, ...]:
    values = (f"{name}={value}" for name, value in study.parameters.items())
    problem = [] if study.error or study.problem == DEFAULT_PROBLEM else str(study.problem).split(", ")
    ratio = (
        ""
        if study.ratio is None
        else "infinite"
        if study.ratio == math.inf
        else rounded_down(exact(study.ratio), 7)
    )
    if study.command == "prove":
        ratio = "(a proof)"
    return (
        study.name,
        "\n".join([study.algorithm or "?", *values, *problem]),
        f"{study.trials:,}" + (f"\n{study.running} running" if study.running else ""),
        ratio if study.certified else f"{ratio}\nnot certified",
        "" if study.last_trial is None else study.last_trial.astimezone().strftime("%Y-%m-%d\n%H:%M"),
    )
