"""Finds the parameters at which an algorithm's worst ratio is least."""

from __future__ import annotations

import random
import secrets
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Unpack

from optuna.samplers import BaseSampler

from adversary.commands.posing import ProblemKeywords, choices_from, with_beta
from adversary.commands.result import Result
from adversary.engine.events import Listener, Notice, keeping_notices
from adversary.engine.loop import Callback
from adversary.engine.stopping import Limits, Reason
from adversary.engine.storage import Storage
from adversary.engine.tuning.family import Family, Range, Vary, read_ranges
from adversary.engine.tuning.history import SettingRecord
from adversary.engine.tuning.tuning import Tuning
from adversary.engine.tuning.work import TuningOptions
from adversary.engine.unbounded import binding_limit
from adversary.files.words import counted
from adversary.plugins.resolve import AlgorithmLike, Values, resolve_algorithm
from adversary.plugins.user_algorithm import silenced
from adversary.shrink.cases import evaluate_stored
from adversary.shrink.passes import simplify_evaluation
from adversary.views.curve_files import Outputs, checked_outputs, write_tuning
from adversary.views.notebook import default_listener
from solvers.errors import InputError
from solvers.evaluation import Evaluation
from solvers.exact import Exactable

# Less than what tells two settings apart.
_LOSS = 1e-6


@dataclass(frozen=True)
class TriedSetting:
    parameters: Mapping[str, float]  # those that vary
    ratio: float | None  # the worst found, as it was certified in its trial; None if the algorithm failed
    trials: int
    failure: str | None


@dataclass(frozen=True)
class TuneResult(Result):
    evaluation: Evaluation  # of the winner's worst instance, simplified
    ranges: tuple[Range, ...]
    settings: tuple[TriedSetting, ...]  # all within the ranges, by rising ratio
    withstood: int  # full attacks on the winner since its ratio last rose by 0.01%
    settled: bool
    unbounded: str | None  # which limit holds the winner's ratio down, if it looks unbounded
    study: str
    storage: str  # without any password
    trials: int  # finished, in the whole study
    pruned: int  # of those
    # These five are about this run.
    new_trials: int
    candidates: int
    seconds: float  # without compiling
    seed: int
    stopped_by: Reason
    notices: tuple[str, ...] = ()

    @property
    def evaluations(self) -> tuple[Evaluation, ...]:
        return (self.evaluation,)

    @property
    def parameters(self) -> dict[str, float]:
        """All of the winner's, ready for `parameters=` of the other commands."""
        values = self.evaluation.algorithm.parameters.items()
        return {name: value if isinstance(value, int) else float(value) for name, value in values}

    @property
    def interrupted(self) -> bool:
        return self.stopped_by == "interrupt"

    def _remark(self) -> str:
        return "the worst found, not a proof" + ("" if self.settled else "; not settled")


def tune(
    algorithm: AlgorithmLike | None = None,
    vary: Vary = (),
    *,
    beta: Exactable | str | None = None,
    parameters: Values | None = None,
    study: str | None = None,
    storage: Storage = None,
    time: float | None = None,
    trials: int | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    seed: int | None = None,
    max_requests: int | None = None,
    output: Outputs = (),
    sampler: BaseSampler | None = None,
    callbacks: Iterable[Callback] | None = None,
    progress: Listener | None = None,
    **problem: Unpack[ProblemKeywords],
) -> TuneResult:
    """Add trials to a study that minimises the worst ratio, and return the setting that then wins.

    `vary` is {NAME: (LOW, HIGH), ...}, or texts "NAME=LOW:HIGH". Without `time` and `trials` the run ends
    once it has settled, or after 100 s for each parameter. `sampler` and `callbacks` are Optuna's.
    After Ctrl-C the result is `interrupted`, and `output` is not written.
    """
    fixed = with_beta(parameters, beta)
    chosen = silenced(resolve_algorithm(algorithm, fixed, choices_from(problem)))
    if not (ranges := read_ranges(chosen, vary)):
        known = ", ".join(chosen.parameters) or "none"
        raise InputError(f"add --vary NAME=LOW:HIGH (the parameters of {chosen.name}: {known})")
    for each in ranges:
        if each.name in fixed:
            raise InputError(f"parameter {each.name} cannot both vary and be set")
    if not isinstance(sampler, BaseSampler | None):
        raise InputError(f"sampler must be an instance of an Optuna sampler, not {sampler!r}")
    family, paths = Family.of(chosen, ranges, max_requests), checked_outputs(output)
    family.draw(random.Random(0))  # refuses a range that the algorithm refuses
    seed = secrets.randbelow(10**9) if seed is None else seed
    flags = [("--vary", str(each)) for each in ranges]
    options = TuningOptions(family, Limits(time, trials), seed, storage, jobs, scheduler, max_requests, flags)
    notices: list[str] = []
    listener = keeping_notices(progress or default_listener(chosen), notices)

    work = Tuning(options, listener, name=study, sampler=sampler)
    reason, done = work.tune(list(callbacks or ()))
    history, winner = work.history, work.history.winner()
    assert winner is not None and winner.worst is not None and work.name is not None
    found = evaluate_stored(winner.worst.rows, family.at(winner.setting))
    ranked = sorted(history.within, key=lambda record: record.ratio)
    result = TuneResult(
        evaluation=found,
        ranges=ranges,
        settings=tuple(_tried(family, record) for record in ranked),
        withstood=winner.withstood,
        settled=work.is_settled(),
        unbounded=None,
        study=work.name,
        storage=work.database.name,
        trials=len(history.numbers),
        pruned=history.pruned,
        new_trials=done.new_trials,
        candidates=done.candidates,
        seconds=done.seconds,
        seed=seed,
        stopped_by="interrupt",
    )
    if failed := [record for record in ranked if record.failure]:
        example = f"At {family.text(failed[0].setting)}: {failed[0].failure}"
        listener(
            Notice(f"Left out {counted(len(failed), 'setting')} at which the algorithm fails. {example}")
        )
    with suppress(KeyboardInterrupt):
        if reason != "interrupt":
            unbounded = binding_limit(winner.worst.rows, winner.ratio, found.algorithm, family.max_requests)
            simplified = simplify_evaluation(found, _LOSS).evaluation
            result = replace(result, evaluation=simplified, unbounded=unbounded, stopped_by=reason)
    if not result.interrupted:
        write_tuning(paths, result)
    return replace(result, notices=tuple(notices))


def _tried(family: Family, record: SettingRecord) -> TriedSetting:
    ratio = record.ratio if record.is_working else None
    return TriedSetting(family.plain(record.setting), ratio, record.trials, record.failure)
