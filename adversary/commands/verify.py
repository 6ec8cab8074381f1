"""Recomputes what an exported file claims."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Unpack

from adversary.commands.posing import Posed, ProblemKeywords, choices_from, pose
from adversary.files.atomic import PathLike
from adversary.files.claims import claimed_order, claims_lemma, false_claims, makes_claim
from adversary.files.contents import FileCase, InstanceFile
from adversary.files.reading import ColumnNames, read_instances
from adversary.plugins.resolve import AlgorithmLike, Choices
from adversary.results.cases import CheckedCase, EvaluationResult, Verification
from solvers.algorithms.catalogue import BUILT_IN
from solvers.choices import edited_functions
from solvers.errors import InputError
from solvers.evaluation import Evaluation, evaluate
from solvers.exact import Surd, exact
from solvers.offline.budget import DEFAULT_BUDGET, Budget, ProgressCallback
from solvers.offline.optimum import OfflineSolution
from solvers.offline.schedule import served_in_passing, timetable


def verify(
    *paths: PathLike,
    algorithm: AlgorithmLike | None = None,
    columns: ColumnNames | None = None,
    time: float = DEFAULT_BUDGET.seconds,
    memory: float = DEFAULT_BUDGET.megabytes,
    progress: ProgressCallback | None = None,
    **problem: Unpack[ProblemKeywords],
) -> Verification:
    """Check all cases of all the files. `algorithm` is for those that record none that is built in."""
    if not paths:
        raise InputError("name at least one file to verify")
    budget, choices, notices = Budget(time, memory), choices_from(problem), list[str]()
    files = [_read_claims(path, columns) for path in paths]
    # Bad input in the last file is refused before any work on the first.
    cases = [
        (file, number, _pose(file, case, algorithm, choices, notices))
        for file in files
        for number, case in enumerate(file.cases, start=1)
    ]
    verdicts = [_verdict(*case, budget, progress) for case in cases]
    return Verification(tuple(verdicts), tuple(dict.fromkeys(notices)))


def _read_claims(path: PathLike, columns: ColumnNames | None) -> InstanceFile:
    file = read_instances(path, columns)
    if not file.contradictions and not any(makes_claim(case.claim) for case in file.cases):
        raise InputError(
            f"{file.name} makes no claim to verify (a CSV export keeps its claim in NAME.csv.claim); "
            "evaluate computes its ratio"
        )
    return file


def _pose(
    file: InstanceFile, case: FileCase, named: AlgorithmLike | None, choices: Choices, notices: list[str]
) -> Posed:
    recorded = case.algorithm
    if recorded is not None and recorded.name in BUILT_IN and not recorded.fingerprint:
        if named is not None and named != recorded.name:
            notices.append(f"{file.name}: its claim is about {recorded.name}, so --algorithm does not apply")
        named = None
    posed = pose(file, case, named, None, choices)
    notices += posed.notices
    if recorded is not None and recorded.fingerprint != posed.algorithm.fingerprint:
        notices.append(f"{file.name}: {posed.algorithm.name} is not the code that this file was made with")
    if (
        recorded
        and recorded.problem
        and (edited := edited_functions(recorded.problem, posed.algorithm.problem))
    ):
        notices.append(f"{file.name}: {edited} is not the code that this file was made with")
    return posed


def _verdict(
    file: InstanceFile, number: int, posed: Posed, budget: Budget, progress: ProgressCallback | None
) -> CheckedCase:
    case = file.case(number)
    problem, count = posed.algorithm.problem, len(posed.instance)
    problems = list(file.contradictions if number == 1 else ())
    stops = claimed_order(case.claim, count, rides=problem.rides)
    if stops and problem.schedule_cost(posed.instance, stops, [0] * count) is math.inf:
        problems.append("offline_schedule exceeds the capacity")
        stops = None
    solved = evaluate(posed.instance, posed.algorithm, hint=stops, budget=budget, progress=progress)
    if makes_claim(case.claim):
        offline = solved.offline if stops is None else _following(stops, solved)
        order = claimed_order(case.claim, count) or offline.order
        problems += false_claims(case.claim, replace(solved, offline=replace(offline, order=order)), solved)
    else:
        problems.append("this case makes no claim")
    if claims_lemma(case.claim):
        from adversary.commands.lemma import lemma_problems  # SymPy is slow to load

        problems += lemma_problems(case.claim, posed.instance, posed.algorithm)
    return CheckedCase(file.name, number, tuple(problems), EvaluationResult.of(solved))


def _following(stops: Sequence[int], solved: Evaluation) -> OfflineSolution:
    """With the offline server held to that schedule, which may be another optimum than the solver's."""
    instance, problem = solved.instance, solved.algorithm.problem
    stops = served_in_passing(instance, problem, stops)
    completions = [Surd(0)] * len(instance)
    cost = exact(problem.schedule_cost(instance, stops, completions))
    first_stops, _ = timetable(instance, stops, problem)
    pickups = tuple(exact(first_stops[index]) for index in range(len(solved.offline.pickups)))
    return replace(solved.offline, completions=tuple(map(exact, completions)), pickups=pickups, cost=cost)
