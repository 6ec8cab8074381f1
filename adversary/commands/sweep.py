"""Attacks an algorithm along a parameter or the predictions' error, and sets the ratios beside the bounds."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Unpack

from adversary.commands.posing import ProblemKeywords, choices_from
from adversary.engine.events import Listener, Notice, keeping_notices
from adversary.engine.keeping.storage import Storage
from adversary.engine.options import SearchOptions, seed_or_random
from adversary.engine.running.stopping import Limits
from adversary.engine.tuning.family import (
    ERROR,
    MAX_STEPS,
    Family,
    ParameterRange,
    Vary,
    is_error,
    nothing_varies,
    parameter_symbol,
    read_ranges,
)
from adversary.engine.tuning.history import SettingRecord
from adversary.engine.tuning.sweeping import Sweeping
from adversary.files.spelling import spell
from adversary.plugins.resolve import AlgorithmLike, Values, resolve_algorithm
from adversary.plugins.user_algorithm import silenced
from adversary.results.curves import SweepPoint, SweepResult
from adversary.shrink.cases import evaluate_stored
from adversary.shrink.passes import simplify_evaluation
from adversary.views.curve_files import Outputs, checked_outputs, write_sweep
from adversary.views.notebook import default_listener
from solvers.algorithms.reroute import LEAST_BETA, reroute
from solvers.errors import InputError
from solvers.exact import Exactable, Surd, exact
from solvers.restrictions.predictions import PREDICTIONS
from solvers.simulation.algorithm import Algorithm

DEFAULT_SECONDS = 20.0
DEFAULT_STEPS = 16
# Less than the last of the six decimals that a sweep shows.
SWEEP_LOSS = 1e-7


def sweep(
    betas: Iterable[Exactable | str] = (),
    *,
    algorithm: AlgorithmLike | None = None,
    vary: Vary = (),
    parameters: Values | None = None,
    first: Exactable | str | None = None,
    last: Exactable | str | None = None,
    steps: int | None = None,
    storage: Storage = None,
    time: float | None = None,
    trials: int | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    seed: int | None = None,
    max_requests: int | None = None,
    output: Outputs = (),
    progress: Listener | None = None,
    **problem: Unpack[ProblemKeywords],
) -> SweepResult:
    """Add to one study for each value in `betas`, and for each of `steps` values in a range.

    `vary` is {NAME: (LOW, HIGH)} or "NAME=LOW:HIGH". If it is only a name, or the algorithm has only one
    parameter, the range may be given as `first` and `last`. `time` and `trials` are what each value gets;
    with `time=0` the studies are only read. After Ctrl-C the result is `interrupted`, and nothing is written.

    The name "predictions" varies their error, and then a value may be `math.inf`.
    """
    chosen = silenced(resolve_algorithm(algorithm, parameters, choices_from(problem)))
    notices: list[str] = []
    listener = keeping_notices(progress or default_listener(chosen), notices)
    listed = [betas] if isinstance(betas, str) else list(betas)
    varied, values, flags = sweep_values(chosen, vary, listed, first, last, steps)
    is_set = is_error(chosen, varied.name) and problem.get("predictions") is not None
    fixed = [ERROR] if is_set else parameters or ()
    family, paths = Family.of(chosen, (varied,), max_requests, fixed), checked_outputs(output)
    if time == 0 and trials is not None:
        raise InputError("--time 0 only reads the studies, so it cannot add --trials")
    refusals = {value: refusal for value in values if (refusal := family.refusal((value,)))}
    if len(refusals) == len(values):
        raise refusals[values[0]]
    if varied.name == ERROR and not family.varies_error:
        own = f"{chosen.name} has a parameter named {ERROR}, so that varies"
        listener(Notice(f"{own}, and not the predictions' error. To vary the error, rename the parameter."))
    for value, refusal in refusals.items():
        listener(Notice(f"Left out {family.text((value,))}: {refusal}"))

    limits = Limits(DEFAULT_SECONDS if time in (None, 0) and trials is None else time, trials)
    options = SearchOptions(
        family.algorithm,
        limits,
        seed_or_random(seed),
        None,
        storage,
        jobs,
        scheduler,
        max_requests,
        varied=family.names,
        varying=flags,
    )
    work = Sweeping(family, options, listener, grid=[(value,) for value in values if value not in refusals])
    finished = work.sweep(only_read=time == 0)
    records = list(map(work.outcome, work.grid))
    # Whoever presses Ctrl-C should not wait for simplification.
    points = tuple(_points(family, (each for each in records if each.is_working), simplify=finished))
    if not points:
        if not finished:
            raise KeyboardInterrupt
        empty = f"{work.database.name} holds no trial for these values; sweep without --time 0"
        raise work.errors[0] if work.errors else InputError(empty)
    for record in records:
        if record.failure:
            listener(Notice(f"The algorithm fails at {family.text(record.setting)}: {record.failure}"))
    if untried := [spell(each.setting[0]) for each in records if not each.worst and not each.failure]:
        listener(Notice(f"No trial yet at {parameter_symbol(varied.name)} = {', '.join(untried)}"))
    if finished:
        write_sweep(paths, points)
    missing = tuple(each.setting[0] for each in records if not each.is_working)
    return SweepResult(points, missing, work.database.name, not finished, tuple(notices))


def _points(family: Family, records: Iterable[SettingRecord], simplify: bool) -> Iterator[SweepPoint]:
    before = None
    for record in records:
        assert record.worst is not None
        evaluation = evaluate_stored(record.worst.rows, family.at(record.setting))
        if simplify:
            evaluation = simplify_evaluation(evaluation, SWEEP_LOSS).evaluation
        # Simplifying may lose more here than at the error before. No run can tell which error is allowed.
        if family.varies_error and before and before.ratio > evaluation.ratio:
            evaluation = replace(before, algorithm=evaluation.algorithm)
        yield SweepPoint.of(before := evaluation, family.names[0])


def sweep_values(
    algorithm: Algorithm,
    vary: Vary = (),
    listed: Iterable[Exactable | str] = (),
    first: Exactable | str | None = None,
    last: Exactable | str | None = None,
    steps: int | None = None,
) -> tuple[ParameterRange, list[Surd], list[tuple[str, object]]]:
    """Their extent, the values in rising order, and flags for them. A list alone leaves the range out."""
    texts = [vary] if isinstance(vary, str) else list(vary)
    if len(texts) > 1:
        raise InputError(f"a sweep varies one parameter, not {len(texts)}; tune takes several")
    span = None
    if texts and (not isinstance(vary, str | list | tuple) or "=" in str(texts[0])):
        (span,) = read_ranges(algorithm, vary)
        if (first, last) != (None, None):
            raise InputError("give the range either in --vary, or as --from and --to")
    elif not texts and not algorithm.parameters and algorithm.problem.predictions is not None:
        texts = [ERROR]
    elif not texts and len(algorithm.parameters) != 1:
        raise nothing_varies(algorithm)
    name = span.name if span else next(iter(texts or algorithm.parameters))

    def checked(value: Exactable | str) -> Surd:
        if is_error(algorithm, name):
            error: Surd = PREDICTIONS.read(value)
            return error
        return exact(resolve_algorithm(algorithm, {name: value}).parameters[name])

    values = set(map(checked, listed))
    flags: list[tuple[str, object]] = [("--at", spell(value)) for value in sorted(values)]
    if span is None and (not values or (first, last, steps) != (None, None, None)):
        least, most = (LEAST_BETA, 1) if algorithm.drive is reroute else (None, None)
        least, most = (Surd(0), 1) if is_error(algorithm, name) else (least, most)
        low, high = least if first is None else first, most if last is None else last
        if low is None or high is None:
            raise InputError(f"give a range, as in --vary {name}=LOW:HIGH")
        if checked(low) >= checked(high):
            ends = " and ".join(f"{checked(end):.9g}" for end in (low, high))
            raise InputError(f"--from must be less than --to, but they are {ends}")
        (span,) = read_ranges(algorithm, {name: (low, high)})
    values.update(span.spaced(DEFAULT_STEPS if steps is None else steps) if span else ())
    if len(values) > MAX_STEPS:
        raise InputError(f"a sweep takes at most {MAX_STEPS} values, not {len(values)}")
    is_whole = isinstance(algorithm.parameters.get(name), int) and all(
        value == int(value) for value in values
    )
    extent = ParameterRange(name, min(values), max(values), is_whole)
    return extent, sorted(values), [("--vary", str(span or name)), ("--steps", steps), *flags]
