"""Makes instances small enough to understand, and says what each request does."""

from __future__ import annotations

from dataclasses import dataclass

from adversary.formats.atomic import PathLike
from adversary.formats.contents import Case, RecordedAlgorithm
from adversary.formats.reading import Source, read_instances
from adversary.formats.writing import check_output, write_cases
from adversary.plugins.resolve import AlgorithmLike, Values, resolve_recorded
from adversary.simplifying.closed_form import guess_closed_form
from adversary.simplifying.passes import DEFAULT_LOSS, DEFAULT_WORK, checked_loss, simplify_evaluation
from adversary.simplifying.roles import Role, describe_roles
from solvers.evaluation import Evaluation, evaluate
from solvers.exact import Exactable, Surd
from solvers.offline.budget import Budget
from solvers.online.algorithm import Algorithm

# Dropping requests makes the offline problem easy soon, so a hard one is not worth a long wait.
_BUDGET = Budget(seconds=10)
_WORK_FOR_A_FILE = 30 * DEFAULT_WORK


@dataclass(frozen=True)
class SimplifiedCase:
    original: Evaluation
    evaluation: Evaluation  # of the simpler instance
    origins: tuple[int, ...]  # each remaining request's index in the original
    roles: tuple[Role, ...]
    closed_form: Surd | None  # a guess at the ratio's limit
    finished: bool  # False if the limit on work ended it; simplifying the result again goes on


@dataclass(frozen=True)
class SimplifyResult:
    cases: tuple[SimplifiedCase, ...]  # one for each case of the file
    loss: Surd
    notices: tuple[str, ...]  # what was assumed in reading

    @property
    def evaluation(self) -> Evaluation:
        return self.cases[0].evaluation

    @property
    def ratio(self) -> Surd:
        return self.evaluation.ratio


def simplify(
    source: Source,
    algorithm: AlgorithmLike | None = None,
    *,
    beta: Exactable | str | None = None,
    parameters: Values | None = None,
    loss: Exactable | str = DEFAULT_LOSS,
    output: PathLike | None = None,
) -> SimplifyResult:
    """Simplify each case of a file, or rows (position, release, weight), and write them to `output`.

    The exact ratio falls by `loss` at most. The algorithm is by default the file's own, or else Reroute.
    """
    allowed = checked_loss(loss)
    if output is not None:
        check_output(output)
    file = read_instances(source)
    overrides = {**(parameters or {}), **({} if beta is None else {"beta": beta})}
    algorithms = [_algorithm_for(case, algorithm, overrides) for case in file.cases]
    work = min(2 * DEFAULT_WORK, _WORK_FOR_A_FILE // len(file.cases))
    cases = tuple(
        _simplify_case(evaluate(instance, chosen, budget=_BUDGET), allowed, work)
        for instance, chosen in zip(file.instances, algorithms, strict=True)
    )
    if output is not None:
        write_cases(output, [case.evaluation for case in cases])
    return SimplifyResult(cases, allowed, file.notices)


def _algorithm_for(case: Case, named: AlgorithmLike | None, overrides: Values) -> Algorithm:
    recorded = case.algorithm or RecordedAlgorithm("reroute")
    return resolve_recorded(recorded.name, recorded.parameters, recorded.fingerprint, named, overrides)


def _simplify_case(original: Evaluation, loss: Surd, work: int) -> SimplifiedCase:
    simplified = simplify_evaluation(original, loss, work=work, budget=_BUDGET)
    result = simplified.evaluation
    guess = guess_closed_form(max(result, original, key=lambda evaluation: evaluation.ratio))
    return SimplifiedCase(
        original, result, simplified.origins, describe_roles(result), guess, simplified.finished
    )
