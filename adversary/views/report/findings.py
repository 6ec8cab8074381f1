"""What a report says of a study. No stored ratio is trusted: each one shown is computed again, exactly."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from adversary.engine.keeping.history import TrialRecord, ranked_instances, records_by_size, rises, timeline
from adversary.engine.keeping.study import StudyContents
from adversary.shrink.cases import evaluate_stored, top_cases
from solvers.evaluation import Evaluation
from solvers.simulation.algorithm import Algorithm

# The steps of the curve of the best ratio, each of which costs an exact evaluation.
MOST_MILESTONES = 40
# A stored ratio is the exact one rounded to a float.
_ROUNDING = 1e-12


class Milestone(NamedTuple):
    seconds: float  # of searching, until the trial finished
    evaluation: Evaluation


@dataclass(frozen=True)
class Findings:
    study: StudyContents
    best: Evaluation
    cases: list[Evaluation]  # different ones, simplified
    by_size: list[Evaluation]  # the trials and finds that no smaller one beats
    milestones: list[Milestone]
    seconds: float
    misstated: list[int]  # the recomputed trials whose stored ratio is not their true one

    @property
    def discrepancy(self) -> str | None:
        if not self.misstated:
            return None
        return (
            f"The ratio stored for trial {', '.join(map(str, self.misstated))} is not that of its instance. "
            "The report shows recomputed ratios, and may miss better trials."
        )


def gather_findings(study: StudyContents, algorithm: Algorithm, top: int) -> Findings:
    """The study must have a finished trial."""
    best_first = sorted(study.trials, key=lambda trial: -trial.ratio)
    best_of_size = {len(trial.rows): trial for trial in reversed(best_first)}
    timed = timeline(study.trials)
    steps = _thinned([timed[index] for index in rises(timed)])

    chosen = {trial.number: trial for trial in (*best_of_size.values(), *(trial for _, trial in steps))}
    recomputed = {number: evaluate_stored(trial.rows, algorithm) for number, trial in chosen.items()}
    ranked = ranked_instances(study.trials)
    cases = top_cases(ranked, algorithm, top)
    known = {chosen[number].rows: evaluation for number, evaluation in recomputed.items()}
    by_size = [known.get(rows) or evaluate_stored(rows, algorithm) for rows in records_by_size(ranked)]
    return Findings(
        study=study,
        best=max((*cases, *by_size, *recomputed.values()), key=lambda evaluation: evaluation.ratio),
        cases=cases,
        by_size=by_size,
        milestones=[Milestone(seconds, recomputed[trial.number]) for seconds, trial in steps],
        seconds=timed[-1][0],
        misstated=sorted(
            number
            for number, trial in chosen.items()
            if not math.isclose(trial.ratio, recomputed[number].ratio, rel_tol=_ROUNDING)
        ),
    )


def _thinned(steps: list[tuple[float, TrialRecord]]) -> list[tuple[float, TrialRecord]]:
    """The first, the last and the steepest. Leaving a step out can only lower the curve."""
    inner = sorted(range(1, len(steps) - 1), key=lambda step: steps[step - 1][1].ratio - steps[step][1].ratio)
    return [steps[step] for step in sorted({0, len(steps) - 1, *inner[: MOST_MILESTONES - 2]})]
