"""What is found and what is proved at one value of β."""

from dataclasses import dataclass

from adversary.engine.history import TrialRecord
from adversary.engine.study import default_name
from adversary.shrink.cases import evaluate_stored
from adversary.shrink.passes import simplify_evaluation
from solvers.bounds.known import upper_bounds
from solvers.evaluation import Evaluation
from solvers.exact import Surd, exact
from solvers.simulation.algorithm import Algorithm

# Less than the last of the six decimals that a sweep shows.
SWEEP_LOSS = 1e-7


@dataclass(frozen=True)
class SweepPoint:
    evaluation: Evaluation  # of the worst instance found
    study: str
    paper_bound: Surd  # the LP's where that applies, and else α²
    refined_bound: Surd  # this project's; not peer reviewed

    @property
    def beta(self) -> Surd:
        return exact(self.evaluation.algorithm.parameters["beta"])

    @property
    def found(self) -> Surd:
        return self.evaluation.ratio

    @property
    def above_a_bound(self) -> bool:
        return self.found > min(self.paper_bound, self.refined_bound)


def paper_and_refined(algorithm: Algorithm) -> tuple[Surd, Surd]:
    bounds = upper_bounds(algorithm)
    paper = min(bound.value for bound in bounds if bound.published)
    return paper, min(bound.value for bound in bounds if not bound.published)


def make_point(algorithm: Algorithm, records: list[TrialRecord], simplify: bool) -> SweepPoint:
    rows = max(records, key=lambda record: record.ratio).rows
    evaluation = evaluate_stored(rows, algorithm)
    if simplify:
        evaluation = simplify_evaluation(evaluation, SWEEP_LOSS).evaluation
    return SweepPoint(evaluation, default_name(algorithm), *paper_and_refined(algorithm))
