"""Holds the simplest instance so far, and takes a step only if it is simpler and keeps the ratio."""

import math
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import cycle
from typing import NamedTuple, TypeAlias

from adversary.shrink.decimals import ENDLESS, length, magnitude
from adversary.shrink.drafts import Draft, Requests, draft_of, exact_draft, float_draft, mean_draft
from solvers.evaluation import Evaluation
from solvers.exact import Surd
from solvers.instance import first_phase_start
from solvers.simulation.draws import TYPICAL
from solvers.simulation.inexact import FloatRunner

Pass: TypeAlias = Callable[["Shrinker"], None]
# What a run must go on showing, besides its ratio.
Invariant: TypeAlias = Callable[[Draft], object]

_EXACT_RUN_COST = 10  # in float runs
_ROUNDING, _ROUNDING_OF_A_MEAN = 1e-13, 1e-10


class Complexity(NamedTuple):
    """Compared field by field. Every step goes down in this order, so simplification ends."""

    requests: int
    endless_numbers: int  # those that are no terminating decimals
    phases: int
    lacks_unit: bool  # f is not 1, or for an algorithm that does not wait for f, no place or time is
    heaviest_weight_not_one: bool
    digits: int  # significant ones, in all numbers together; equal requests count once
    different_numbers: int
    weight_spread: int  # the powers of ten between each weight and 1, added up
    leans_left: bool  # the request that must cost most ends left of the origin; its mirror image is simpler


class Step(NamedTuple):
    """An instance that the shrinker has reached."""

    requests: Requests
    schedule: Sequence[int]  # the offline stops, as keys; it may name requests that have been dropped
    draft: Draft
    complexity: Complexity


class _OutOfWorkError(Exception):
    """Ends a pass when the shrinker has used up its work."""


class Shrinker:
    """Work is counted in runs, weighted by their size, so that the result does not depend on the clock."""

    def __init__(
        self, start: Evaluation, least_ratio: Surd, work: int, invariant: Invariant | None = None
    ) -> None:
        # Whether a user's code takes the same route twice is tested on the result alone.
        self._algorithm = replace(start.algorithm, replays=0)
        self._floats = FloatRunner(start.algorithm)
        self._least_ratio, self._work = least_ratio, work
        self._invariant = invariant or (lambda _: None)
        self._unconfirmed: list[Step] = []
        self._trusts_floats = False
        self._pieces = len(start.expectation.pieces) if start.expectation else 1
        self._rounding = _ROUNDING_OF_A_MEAN if start.algorithm.random else _ROUNDING
        self.problem = start.algorithm.problem
        self.waits_for_f = waits_for_f(start)
        # Of the loss that is left, what one step may spend, so that the first does not take all.
        self.share = 1.0
        draft = draft_of(start)
        self._kept = self._invariant(draft)
        self.go_to(self._step(draft.requests, start.offline.schedule, draft))

    @property
    def current(self) -> Step:
        return self._unconfirmed[-1] if self._unconfirmed else self.confirmed

    @property
    def requests(self) -> Requests:
        return self.current.requests

    @property
    def has_work(self) -> bool:
        return self._work > 0

    def go_to(self, confirmed: Step) -> None:
        """Go on from an instance that has been run exactly."""
        self.confirmed = confirmed
        rough = self._rough(confirmed.requests, confirmed.schedule)
        self._floats_agree = bool(rough and math.isclose(rough.ratio, confirmed.draft.ratio, rel_tol=1e-9))

    def run(self, *passes: Pass) -> None:
        """Take each pass's steps on floats, and confirm them by one exact run.

        Floats may break a tie the other way. Then the pass goes on from the last step that holds, and
        confirms each further one by itself.
        """
        for run_pass in passes:
            if not self.has_work:
                return
            self._trusts_floats = self._floats_agree
            with suppress(_OutOfWorkError):
                run_pass(self)
            steps, self._unconfirmed, self._trusts_floats = self._unconfirmed, [], False
            if steps and not self._confirm(steps):
                with suppress(_OutOfWorkError):
                    run_pass(self)

    def repeat(self, *passes: Pass) -> None:
        """Run the passes in turn, until each has found nothing to do on the same instance."""
        turns, idle = cycle(passes), 0
        while idle < len(passes):
            before = self.confirmed
            self.run(next(turns))
            idle = idle + 1 if self.confirmed is before else 0

    def reschedule(self, schedule: Sequence[int]) -> None:
        """Go on against another offline schedule, if it is cheaper."""
        draft = self._exact(self.requests, schedule)
        if draft is not None and draft.ratio > self.confirmed.draft.ratio:
            self.go_to(self.confirmed._replace(schedule=schedule, draft=draft))

    def attempt(self, candidates: Iterable[Requests], schedule: Sequence[int] = ()) -> bool:
        """Take the first candidate that will do, against the present offline schedule or the one given."""
        schedule = schedule or self.current.schedule
        return any(self._take(each, schedule, self._screen(each, schedule)) for each in candidates)

    def attempt_least(self, levels: range, candidates: Callable[[int], Iterable[Requests]]) -> None:
        """Take a candidate of the first level that has one. Later levels must be the smaller changes."""
        schedule = self.current.schedule

        def first_fit(index: int) -> tuple[Requests, Draft] | None:
            drafts = ((each, self._screen(each, schedule)) for each in candidates(levels[index]))
            return next(((each, draft) for each, draft in drafts if draft), None)

        if not levels or not (best := first_fit(-1)):
            return
        low, high = 0, len(levels) - 1
        while low < high:
            middle = low if low < 2 else (low + high) // 2  # most numbers need no digit or one
            if fit := first_fit(middle):
                best, high = fit, middle
            else:
                low = middle + 1
        # It may be no simpler, or fail when run exactly, so a later level may be needed after all.
        if not self._take(best[0], schedule, best[1]):
            self.attempt(each for level in levels[low : low + 3] for each in candidates(level))

    def _screen(self, requests: Requests, schedule: Sequence[int]) -> Draft | None:
        """The cheapest run that can tell, if it keeps the ratio."""
        if not self.has_work:
            raise _OutOfWorkError
        if not requests or requests == self.requests or not self.problem.admits([*requests.values()]):
            return None
        if self._floats_agree:
            self._spend(requests, 1)
            draft = self._rough(requests, schedule)
        else:
            draft = self._exact(requests, schedule)
        ratio, least = float(self.current.draft.ratio), float(self._least_ratio)
        bar = least if ratio == math.inf else ratio - self.share * (ratio - least) - self._rounding * ratio
        return draft if draft and float(draft.ratio) >= bar else None

    def _take(self, requests: Requests, schedule: Sequence[int], draft: Draft | None) -> bool:
        if draft is None or self._invariant(draft) != self._kept:
            return False
        step = self._step(requests, schedule, draft)
        if step.complexity >= self.current.complexity:
            return False
        if self._trusts_floats:
            self._unconfirmed.append(step)
            return True
        return self._confirm([step])

    def _confirm(self, steps: Sequence[Step]) -> bool:
        """Go to the last step if it holds exactly, and else by bisection to an earlier one that does."""
        low, middle, high = -1, len(steps) - 1, len(steps)
        while high - low > 1:
            requests, schedule, draft, _ = steps[middle]
            exactly = draft if isinstance(draft.ratio, Surd) else self._exact(requests, schedule)
            if exactly and self._holds(step := self._step(requests, schedule, exactly)):
                self.go_to(step)
                low = middle
            else:
                high = middle
            middle = (low + high) // 2
        return high == len(steps)

    def _holds(self, step: Step) -> bool:
        return (
            step.draft.ratio >= self._least_ratio
            and step.draft.certified >= self.confirmed.draft.certified
            and step.complexity < self.confirmed.complexity
            and self._invariant(step.draft) == self._kept
        )

    def _step(self, requests: Requests, schedule: Sequence[int], draft: Draft) -> Step:
        problem, different = self.problem, set(requests.values())
        lengths = [length(number) for request in different for number in request]
        weights = {request.weight for request in different}
        sizes = {abs(size) for each in different for size in (each.position, each.release, each.destination)}
        units = {first_phase_start([*different])} if self.waits_for_f else sizes
        dearest = max(
            draft.requests.values(),
            key=lambda each: (problem.minimised.charge(0, each, problem.earliest_completion(each)), each),
        )
        complexity = Complexity(
            requests=len(requests),
            endless_numbers=lengths.count(ENDLESS),
            phases=len(draft.phase_starts),
            lacks_unit=any(units) and Surd(1) not in units,
            heaviest_weight_not_one=max(weights) != 1,
            digits=sum(lengths),
            different_numbers=len(weights) + len(sizes),
            weight_spread=sum(abs(magnitude(weight)) for weight in weights),
            leans_left=(dearest.destination or dearest.position) < 0,
        )
        return Step(requests, schedule, draft, complexity)

    def _rough(self, requests: Requests, schedule: Sequence[int]) -> Draft | None:
        draft = float_draft(self._floats, self.problem, requests, schedule)
        return mean_draft(self._algorithm, draft, schedule) if draft and self._algorithm.random else draft

    def _exact(self, requests: Requests, schedule: Sequence[int]) -> Draft | None:
        self._spend(requests, _EXACT_RUN_COST * self._pieces)
        return exact_draft(self._algorithm, requests, schedule)

    def _spend(self, requests: Requests, runs: int) -> None:
        """A unit of work is about a microsecond of a float run."""
        stops, phases = len(requests) * self.problem.stops_per_request, self.current.complexity.phases
        self._work -= runs * (20 + (stops + 10) * (phases + 3) + stops * stops // 8)


def waits_for_f(evaluation: Evaluation) -> bool:
    """Whether the algorithm's first phase starts at f. If not, f means nothing to it."""
    phases, first = evaluation.run.phases, first_phase_start(evaluation.instance)
    starts = [first]
    if drawn := evaluation.one_run.distribution:  # or at a drawn multiple of f
        starts.append(first * drawn.value(TYPICAL.place))
    return bool(phases) and any(math.isclose(phases[0].start, start) for start in starts)
