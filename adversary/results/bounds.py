"""Reroute's bounds and where their proof is slack; the lower bound, and its adversary's duel."""

from dataclasses import dataclass, field

from adversary.results.cases import EvaluationResult
from adversary.results.result import Result
from solvers.bounds.known import Bound
from solvers.bounds.lower.chain import Chain
from solvers.bounds.reroute.dual_solution import DualSolution
from solvers.bounds.reroute.refined.certificate import Certificate
from solvers.bounds.reroute.refined.lemmas import CheckedCases
from solvers.bounds.reroute.slack import Slack
from solvers.duel import BAIT, Ending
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
class LowerBoundResult:
    """Every deterministic algorithm has an instance on which its ratio is above `lower_bound`."""

    bound: Bound
    published: Bound = field(repr=False)
    chain: Chain = field(repr=False)  # in exact numbers
    endings: int  # the ways in which the game can end; each was checked exactly

    @property
    def lower_bound(self) -> Surd:
        return self.bound.value

    @property
    def requests(self) -> tuple[tuple[float, ...], ...]:
        """Rows (position, release, weight) in floats: the bait, and then the chain.

        A server on the cone's right edge gets these. A slower one gets them later, and farther out.
        """
        chain = self.chain
        times = (checkpoint / (1 + chain.cone) for checkpoint in chain.checkpoints)
        links = ((time, time, weight) for time, weight in zip(times, chain.weights, strict=True) if weight)
        return tuple(tuple(map(float, row)) for row in (BAIT, *links))


@dataclass(frozen=True)
class DuelResult(EvaluationResult):
    ending: Ending | None = None  # the game as it was played, before its instance was simplified


@dataclass(frozen=True)
class SlackResult(Result):
    evaluation: Evaluation
    slack: Slack
    notices: tuple[str, ...]
