"""Searches in this process, with no study and no pool."""

from adversary.engine.planner import Planner

from adversary.engine.trial import run_trial


def trials(algorithm, count, seed=0, max_requests=None, **options):
    planner = Planner(algorithm, max_requests or algorithm.max_requests, **options)
    for number in range(count):
        result = run_trial(planner.plan(1000 * seed + number))
        planner.add(result.finds)
        yield result


def best_trial(algorithm, count, **options):
    return max(trials(algorithm, count, **options), key=lambda result: result.ratio)
