"""One step of a trial, as a worker runs it: fit other settings' instances to this one, and search on."""

import math
import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import filterfalse, islice
from typing import NamedTuple

from adversary.engine.keeping.history import LEAST_RISE, plain_rows
from adversary.engine.method.archive import Archive
from adversary.engine.method.first import first_instance
from adversary.engine.method.tasks import RESTART, Find, TrialResult, TrialTask
from adversary.engine.tuning.family import Family, Setting
from solvers.errors import AlgorithmError, InputError
from solvers.instance import Rows

# The share of second steps that go on with the worst instance. The others take any niche.
_WORST_SHARE = 0.3
_CARRIED_FIRST, _CARRIED_SECOND = 2, 4
# A second step also carries what was a little milder than the worst here, since it may grow on the way.
_NEARLY = 0.9
# With the sizes of a search's restarts, from `next_size`, short tunings ended no better, and some worse.
_RESTART_SIZES = (4, 5, 6, 12, 24)


class Loan(NamedTuple):
    find: Find  # with its ratio at the lender
    lender: Setting
    distance: float  # with each range counted as 1


@dataclass(frozen=True)
class Attack:
    family: Family
    setting: Setting
    task: TrialTask  # without parents, and with the algorithm at its defaults
    loans: Sequence[Loan]
    earlier: TrialResult | None = None  # of the trial's first step
    # An archive that is full of known families hides the others, which a search from nothing may meet.
    restarts: bool = False

    def __call__(self) -> TrialResult | InputError:
        """An error is a verdict on the setting, and must not end the run."""
        from solvers.jit.algorithm import compile_algorithm

        # A user's compiled code is tested against plain Python once, and not at a setting that may be absurd.
        compile_algorithm(self.family.algorithm)
        try:
            result = self._run(replace(self.task, algorithm=self.family.at(self.setting)))
        except InputError as error:
            return error
        if result.ratio < math.inf:
            return result
        cause = (
            f"the ratio is infinite at {self.family.text(self.setting)}: only the optimum is 0 on an instance"
        )
        return AlgorithmError(cause, result.rows, self.family.at(self.setting))

    def _run(self, task: TrialTask) -> TrialResult:
        from adversary.engine.method.trial import run_trial

        chance = random.Random(task.seed)
        first = plain_rows(first_instance(task.algorithm, task.max_requests))
        elites, carried = ([], []) if self.restarts else self._fit(replace(task, starts=(first,)), chance)
        settings = task.settings._replace(parent_lag=RESTART, parent_size=chance.choice(_RESTART_SIZES))
        if elites:
            aim = chance.choice(elites) if self.earlier and chance.random() > _WORST_SHARE else elites[0]
            settings = settings._replace(parent_lag=aim.lag, parent_size=len(aim.rows))
        result = run_trial(replace(task, parents=tuple(elites), starts=(*carried, first), settings=settings))

        results = [result, self.earlier] if self.earlier else [result]
        archive = Archive(self.family.max_requests)
        archive.add(find for each in results for find in each.finds)
        archive.add(find for find in elites if find.rows == result.rows)
        return replace(
            max(results, key=lambda each: each.ratio),
            finds=tuple(archive.elites()),
            candidates=sum(each.candidates for each in results),
            seconds=sum(each.seconds for each in results),
            disagreements=sum(each.disagreements for each in results),
        )

    def _fit(self, task: TrialTask, chance: random.Random) -> tuple[list[Find], list[Rows]]:
        """The loans that lead a niche as they are, worst first, and those that do once they are carried."""
        from adversary.engine.method.annealing.annealer import Annealer, stops_of
        from adversary.engine.method.annealing.walk import POLISHED
        from adversary.engine.tuning.carrying import carry

        earlier, problem = self.earlier, task.algorithm.problem
        annealer = Annealer(replace(task, parents=earlier.finds if earlier else ()))
        loans = [loan for loan in self.loans if self._allows(loan)]
        # The offline schedule does not depend on the algorithm, so scoring an instance anew is one run.
        scores = [annealer.offer(loan.find.rows, stops_of(loan.find.rows, problem)) for loan in loans]
        elites = annealer.elites()
        for loan in filterfalse(self._allows, self.loans):
            # This job first pulls the predictions to within the error.
            annealer.offer(loan.find.rows, stops_of(loan.find.rows, problem), POLISHED)
        fallen = _fallen(loans, scores, annealer.best_ratio * (_NEARLY if earlier else 1), chance)
        for find, lender, _ in islice(fallen, _CARRIED_SECOND if earlier else _CARRIED_FIRST):
            stops = stops_of(find.rows, problem)
            if rows := carry(find.rows, stops, self.family.at(lender), task.algorithm):
                annealer.offer(rows, stops, POLISHED)
        # As starts they count as new, so the trial polishes and keeps them.
        return elites, [find.rows for find in annealer.elites() if find not in elites]

    def _allows(self, loan: Loan) -> bool:
        """The predictions of an instance from a larger error may be too far off for this one."""
        return not self.family.varies_error or loan.lender <= self.setting


def _fallen(
    loans: Sequence[Loan], scores: Sequence[float], least: float, chance: random.Random
) -> Iterator[Loan]:
    """Of loans that were worse than `least`, one a niche. The steepest fall, a threshold's, first."""
    steepness = {
        index: (loan.find.ratio - score) / loan.distance * chance.lognormvariate(0, 0.5)
        for index, (loan, score) in enumerate(zip(loans, scores, strict=True))
        if loan.distance and loan.find.ratio > max(least, score) * (1 + LEAST_RISE)
    }
    niches = set()
    for index in sorted(steepness, key=steepness.__getitem__, reverse=True):
        find = loans[index].find
        if (niche := (find.lag, len(find.rows))) not in niches:
            niches.add(niche)
            yield loans[index]
