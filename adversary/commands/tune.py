"""Finds the parameters at which an algorithm's worst ratio is least."""

from __future__ import annotations

import random
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from typing import Unpack

from optuna.samplers import BaseSampler

from adversary.commands.posing import ProblemKeywords, choices_from, with_beta
from adversary.engine.events import Listener, Notice, keeping_notices
from adversary.engine.keeping.storage import Storage
from adversary.engine.method.unbounded import binding_limit
from adversary.engine.options import SearchOptions, seed_or_random
from adversary.engine.running.loop import Callback
from adversary.engine.running.stopping import Limits
from adversary.engine.tuning.family import Family, Vary, is_error, nothing_varies, read_ranges
from adversary.engine.tuning.history import SettingRecord
from adversary.engine.tuning.tuning import Tuning
from adversary.files.words import counted
from adversary.plugins.resolve import AlgorithmLike, Values, resolve_algorithm
from adversary.plugins.user_algorithm import silenced
from adversary.results.curves import TriedSetting, TuneResult
from adversary.shrink.cases import evaluate_stored
from adversary.shrink.passes import simplify_evaluation
from adversary.views.curve_files import Outputs, checked_outputs, write_tuning
from adversary.views.notebook import default_listener
from solvers.errors import InputError
from solvers.exact import Exactable

# Less than what tells two settings apart.
_LOSS = 1e-6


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
        raise nothing_varies(chosen)
    if any(is_error(chosen, each.name) for each in ranges):
        raise InputError(
            "tune cannot vary predictions, since the least error would always win: "
            "set it with --predictions ERROR, or draw the curve with sweep"
        )
    family, paths = Family.of(chosen, ranges, max_requests, fixed), checked_outputs(output)
    family.draw(random.Random(0))  # refuses a range that the algorithm refuses
    options = SearchOptions(
        family.algorithm,
        Limits(time, trials),
        seed_or_random(seed),
        study,
        storage,
        jobs,
        scheduler,
        max_requests,
        sampler=sampler,
        callbacks=tuple(callbacks or ()),
        varied=family.names,
        varying=[("--vary", str(each)) for each in ranges],
    )
    notices: list[str] = []
    listener = keeping_notices(progress or default_listener(chosen), notices)

    work = Tuning(family, options, listener)
    reason, done = work.tune()
    history, winner = work.history, work.history.winner()
    assert winner is not None and winner.worst is not None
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
        seed=options.seed,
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
