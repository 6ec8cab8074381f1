"""Where the paper's proof loses the distance between one instance's ratio and its bound."""

from __future__ import annotations

from typing import Unpack

from adversary.commands.posing import ProblemKeywords, choices_from, pose, read_for
from adversary.files.numbers import read_option
from adversary.files.reading import ColumnNames, Source
from adversary.plugins.resolve import posed_problem
from adversary.results.bounds import SlackResult
from solvers.algorithms.reroute import DEFAULT_BETA, REROUTE
from solvers.bounds.reroute.partition import make_partition
from solvers.bounds.reroute.slack import measure_slack
from solvers.errors import InputError
from solvers.evaluation import evaluate
from solvers.exact import Exactable
from solvers.offline.budget import ProgressCallback
from solvers.problem import DEFAULT_PROBLEM


def slack(
    source: Source,
    *,
    beta: Exactable | str | None = None,
    xi: Exactable | str | None = None,
    case: int = 1,
    columns: ColumnNames | None = None,
    progress: ProgressCallback | None = None,
    **problem: Unpack[ProblemKeywords],
) -> SlackResult:
    """Run Reroute on a file's case, or on rows, and put both schedules into the paper's LP.

    By default beta is the one that the file records for Reroute, or else the paper's.
    """
    file = read_for(source, columns, REROUTE, choices_from(problem))
    chosen, notices, default = file.case(case), file.notices, DEFAULT_BETA
    recorded = (chosen.algorithm and chosen.algorithm.problem) or DEFAULT_PROBLEM
    asked = posed_problem(recorded, choices_from(problem))
    if asked.objective != DEFAULT_PROBLEM.objective or asked.rides:
        raise InputError(f"the paper's LP is about the latency of visits, but the problem is {asked}")
    if chosen.algorithm and chosen.algorithm.name == REROUTE.name:
        default = chosen.algorithm.parameters.get("beta", default)
    elif chosen.algorithm:
        notices += (f"{file.name}: it records another algorithm, but the paper's LP is about Reroute",)
    partition = make_partition(
        default if beta is None else read_option("beta", beta),
        None if xi is None else read_option("xi", xi),
    )
    instance, algorithm, _ = pose(file, chosen, REROUTE.with_problem(asked), {"beta": partition.beta})
    evaluation = evaluate(instance, algorithm, progress=progress)
    measured = measure_slack(instance, evaluation.run.completions, evaluation.offline.completions, partition)
    return SlackResult(evaluation, measured, notices)
