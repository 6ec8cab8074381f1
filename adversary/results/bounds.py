"""Reroute's bounds, and where their proof is slack."""

from dataclasses import dataclass, field

from adversary.results.result import Result
from solvers.bounds.known import Bound
from solvers.bounds.reroute.dual_solution import DualSolution
from solvers.bounds.reroute.refined.certificate import Certificate
from solvers.bounds.reroute.refined.lemmas import CheckedCases
from solvers.bounds.reroute.slack import Slack
from solvers.evaluation import Evaluation
from solvers.exact import Surd


@dataclass(frozen=True)
class ProgramValues:
    """P(L, β, ξ) and D(L, β, ξ) as HiGHS solves them, in floats, and Lemma 7's floor under both."""

    phases: int
    primal: float
    dual: float
    floor: float


@dataclass(frozen=True)
class BoundResult:
    """`upper_bound` is the bound asked for: `refined`, or else the paper's for the L given or for all L."""

    beta: Surd
    upper_bound: Surd
    phases: int | None  # the L to which `upper_bound` is limited; it is then HiGHS's value, and not exact
    paper: Bound = field(repr=False)
    dual_solution: DualSolution | None = field(
        repr=False
    )  # checked exactly; None where the LP does not apply
    programs: tuple[ProgramValues, ...] = field(repr=False)
    refined: Bound | None  # this and the next two only if asked for
    certificate: Certificate | None = field(repr=False)
    cases: CheckedCases | None


@dataclass(frozen=True)
class SlackResult(Result):
    evaluation: Evaluation
    slack: Slack
    notices: tuple[str, ...]

    @property
    def evaluations(self) -> tuple[Evaluation, ...]:
        return (self.evaluation,)
