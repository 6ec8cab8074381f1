"""What a proof on few requests returns."""

import math
from dataclasses import dataclass

from adversary.engine.proving import SizeBound
from adversary.files.spelling import rounded_down, rounded_up
from adversary.files.words import algorithm_text, counted
from adversary.results.result import Result
from solvers.bounds.known import upper_bounds
from solvers.evaluation import Evaluation
from solvers.exact import Surd, exact
from solvers.problem import DEFAULT_PROBLEM
from solvers.simulation.escorts import Help


@dataclass(frozen=True)
class ProofResult(Result):
    """`evaluation` is of the witness: an instance that attains or approaches the worst that was reached."""

    evaluation: Evaluation
    max_requests: int
    decisions: int
    by_size: tuple[SizeBound, ...]  # those that were gone through to the end
    searched: Surd | None  # the search's best ratio, if the proof was long enough to ask for it
    cases: int
    seconds: float
    interrupted: bool
    helps: frozenset[Help] = frozenset()  # that any run has had, and not only the witness
    study: str | None = None  # in which the proof is kept, if it is
    storage: str | None = None  # without any password
    notices = ()

    @property
    def finished(self) -> bool:
        return len(self.by_size) == self.max_requests

    @property
    def complete(self) -> bool:
        """Whether no run was cut off, by the limit on decisions or on time."""
        return self.finished and self.by_size[-1].complete

    @property
    def unbounded(self) -> bool:
        return self.finished and self.by_size[-1].supremum == math.inf

    @property
    def upper_bound(self) -> Surd | None:
        """The exact supremum if the proof is finished, and else a bound for all sizes, if one is known."""
        if not self.finished:
            return next((bound.value for bound in upper_bounds(self.evaluation.algorithm)), None)
        return None if self.unbounded else exact(self.by_size[-1].supremum)

    @property
    def driven_home(self) -> tuple[Help, ...]:
        return tuple(help for help in Help if help in self.helps | self.evaluation.run.helps)

    @property
    def statement(self) -> str:
        return " ".join([self._claim(), *(help.sentence for help in self.driven_home)])

    def _claim(self) -> str:
        algorithm, bound = self.evaluation.algorithm, self.upper_bound
        instances = f"the instances of at most {counted(self.max_requests, 'request')}"
        if (problem := algorithm.problem) != DEFAULT_PROBLEM:
            # An algorithm may look at weights even where the cost does not.
            instances += f" ({problem}{'' if problem.minimised.weighted else ', unit weights'})"
        if not self.complete:
            instances += f" on which running() is true at most {counted(self.decisions, 'time')}"
        subject = f"over {instances}, the supremum of the ratio of {algorithm_text(algorithm)}"
        if not self.finished:
            upper = "" if bound is None else f" and at most {rounded_up(bound)}, its bound for all sizes"
            reason = "Interrupted" if self.interrupted else "Out of time"
            return f"{reason}: {subject} is at least {rounded_down(self.ratio)}{upper}."
        if bound is None:
            return f"Proved: {subject} is infinite."
        decimal = "" if bound == math.floor(bound) else f" ≈ {bound:.9f}"
        return f"Proved: {subject} is exactly {bound}{decimal}."

    def _remark(self) -> str:
        return self.statement
