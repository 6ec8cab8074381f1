"""The exact worst case of an algorithm on few requests."""

from __future__ import annotations

import math
import numbers
import warnings
from collections.abc import Callable
from contextlib import closing
from functools import partial
from time import monotonic
from typing import TYPE_CHECKING, Unpack

from adversary.commands.posing import ProblemKeywords, choices_from, with_beta
from adversary.engine.events import Listener, SearchWarning
from adversary.engine.method.first import first_instance
from adversary.engine.proving import Proof
from adversary.engine.running.stopping import naming_memory_limit
from adversary.files.atomic import PathLike
from adversary.files.words import counted
from adversary.plugins.resolve import AlgorithmLike, Values, resolve_algorithm
from adversary.results.proof import ProofResult as ProofResult
from adversary.shrink.passes import simplify_evaluation
from adversary.views.notebook import default_listener
from adversary.views.pictures.style import Picture, Scale, Size
from adversary.views.writing import check_output, write_cases
from solvers.bounds.exhaustive.exploring import approaching
from solvers.bounds.exhaustive.runs import Scope
from solvers.bounds.failure import ProofError
from solvers.errors import InputError
from solvers.evaluation import Evaluation, evaluate
from solvers.exact import Exactable, Number, exact
from solvers.instance import Instance
from solvers.jit.cache import solvers_digest

if TYPE_CHECKING:
    from adversary.engine.keeping.storage import Storage

MOST_VISITS, MOST_RIDES = 6, 4
DECISIONS_PER_REQUEST = 10
_SEARCH_TRIALS = 12
# A witness comes within twice this of the supremum, or passes its inverse if there is none.
_CLOSE = exact(1e-6)


def prove(
    algorithm: AlgorithmLike | None = None,
    *,
    max_requests: int = 2,
    decisions: int | None = None,
    time: float | None = None,
    beta: Exactable | str | None = None,
    parameters: Values | None = None,
    jobs: int | None = None,
    output: PathLike | None = None,
    title: str | None = None,
    scale: Scale = "auto",
    size: Size | None = None,
    progress: Listener | None = None,
    study: str | None = None,
    storage: Storage = None,
    scheduler: str | None = None,
    **problem: Unpack[ProblemKeywords],
) -> ProofResult:
    """The supremum of the ratio over all instances of up to `max_requests` requests, and a witness.

    Instances on which `running()` is true more than `decisions` times are left out; the default is ten a
    request. After `time` seconds, or Ctrl-C, the result is a bracket and not `finished`. With `study` or
    `storage` the proof is kept, and the same call goes on from there.
    """
    picture = Picture(title, scale, size)
    check_output(output, picture=picture)
    chosen = resolve_algorithm(algorithm, with_beta(parameters, beta), choices_from(problem))
    if chosen.outside_chance:
        raise InputError(chosen.outside_chance)
    if chosen.random:
        raise InputError(f"prove does not apply to {chosen.name}, which is random; search gives lower bounds")
    _check_limits(MOST_RIDES if chosen.problem.rides else MOST_VISITS, max_requests, decisions, time, jobs)
    scope = Scope(chosen, int(max_requests), int(decisions or DECISIONS_PER_REQUEST * max_requests))
    proof, started = Proof(scope), monotonic()
    deadline, interrupted = started + (time or math.inf), False
    name = place = None
    is_plain = study is None and storage is None and scheduler is None
    try:
        if is_plain:
            proof.go_on_alone(deadline)
        if not is_plain or (not proof.finished and monotonic() < deadline):
            listener = progress or default_listener(chosen)
            from adversary.engine.running.pool import open_pool

            with naming_memory_limit(), closing(open_pool(jobs, scheduler, None, listener)) as pool:
                pool.warm_up(solvers_digest, solvers_digest)
                # A quick proof does without Optuna, and a long one loads it while the workers start.
                from adversary.engine.proof_study import Proving

                work = Proving(proof, started, deadline, partial(_search, scope), pool, listener)
                try:
                    interrupted = work.run(study, storage) == "interrupt"
                finally:
                    proof, name, place = work.proof, work.name, work.place
    except KeyboardInterrupt:
        interrupted = True
    witness = _witness(scope, proof)
    if proof.finished and witness.ratio > proof.worst.ratio:
        raise ProofError(f"an instance has ratio {witness.ratio:.12g}, above {proof.worst.ratio:.12g}")
    write_cases(output, [witness], picture)
    return ProofResult(
        witness,
        scope.count,
        scope.decisions,
        tuple(proof.sizes),
        None if proof.found is None else proof.found.ratio,
        proof.cases,
        monotonic() - started,
        interrupted,
        proof.helps,
        name,
        place,
    )


def _check_limits(most: int, max_requests: int, decisions: object, time: object, jobs: object) -> None:
    def is_whole(value: Number) -> bool:
        return isinstance(value, numbers.Integral) and not isinstance(value, bool)

    if not is_whole(max_requests) or not 1 <= max_requests <= most:
        raise InputError(f"--max-requests must be from 1 to {most} in a proof, but is {max_requests!r:.60}")
    checks: list[tuple[str, Number, Callable[[Number], bool], str]] = [
        ("--decisions", decisions, lambda k: is_whole(k) and k > 0, "a whole number of at least 1"),
        ("--time", time, lambda t: isinstance(t, int | float) and t > 0, "a positive number of seconds"),
        ("--jobs", jobs, lambda n: is_whole(n) and n != 0, "a whole number other than 0"),
    ]
    for name, value, is_valid, wanted in checks:
        if value is not None and not is_valid(value):
            raise InputError(f"{name} must be {wanted}, but is {value!r:.60}")


def _search(scope: Scope) -> Evaluation | None:
    from adversary.commands.search import search

    with warnings.catch_warnings(action="ignore", category=SearchWarning):
        try:
            result = search(
                scope.algorithm,
                storage=":memory:",
                trials=_SEARCH_TRIALS,
                time=_SEARCH_TRIALS,
                jobs=1,
                seed=0,
                max_requests=scope.count,
                simplify=False,
                progress=lambda _: None,
            )
        except InputError:  # it only helps, and the proof meets any fault that is in scope
            return None
    if result.interrupted:
        raise KeyboardInterrupt
    return result.found if result.found.certified else None


def _plainest(scope: Scope) -> Instance:
    problem = scope.algorithm.problem
    at_once = problem.requests([problem.fitted((0, 0, 1, 0))])
    return at_once if problem.admits(at_once) else first_instance(scope.algorithm, scope.count)


def _witness(scope: Scope, proof: Proof) -> Evaluation:
    """A simple instance in scope, evaluated by the simulator and the offline solver, as any other is."""
    algorithm, worst = scope.algorithm, proof.worst
    if not worst.rays:
        witness = proof.found or evaluate(_plainest(scope), algorithm)
        if witness.ratio < worst.ratio:
            raise ProofError(f"no instance has the ratio {worst.ratio:.12g}, from which the proof started")
        if not scope.allows(witness.instance):
            raise InputError(f"no run was found that needs at most {counted(scope.decisions, 'decision')}")
    else:
        enough = 1 / _CLOSE if worst.ratio == math.inf else worst.ratio - _CLOSE
        for instance in approaching(scope, worst):
            if (witness := evaluate(instance, algorithm)).ratio >= enough and scope.allows(instance):
                break
        else:
            raise ProofError(f"no instance comes near the supremum, {worst.ratio:.12g}")
    simpler = simplify_evaluation(witness, 0 if witness.ratio == worst.ratio else _CLOSE).evaluation
    return simpler if scope.allows(simpler.instance) else witness
