"""Simulated annealing as a textbook has it: the peer of the benchmark `published`.

It is told the number of requests, and changes one number or the offline order at a time. It runs the search's
own compiled algorithm and costs, and restarts from a random instance for as long as there is time.
"""

import math
import time
from typing import Any

import numpy as np

from adversary.engine.method.annealing.records import CANDIDATE
from adversary.engine.method.annealing.scoring import judges
from solvers.evaluation import evaluate
from solvers.jit.algorithm import DONE, compile_algorithm
from solvers.jit.intrinsics import call_address
from solvers.jit.kernels import kernel
from solvers.simulation.algorithm import Algorithm
from studies.benchmarks.timed import Timing

STEPS, FIRST_HEAT, LAST_HEAT = 8000, 0.1, 1e-4
POSITION, RELEASE, WEIGHT, DESTINATION = range(4)


def _ratio(rows: Any, candidate: Any, addresses: Any) -> float:
    for index in range(len(rows)):
        request, row = candidate.requests[index], rows[index]
        request.position, request.release = row[POSITION], row[RELEASE]
        request.weight, request.destination = row[WEIGHT], row[DESTINATION]
    if call_address(addresses[0], candidate) != DONE:
        return 0.0
    call_address(addresses[1], candidate)
    call_address(addresses[2], candidate)
    return candidate.online_cost / candidate.offline_cost if candidate.offline_cost > 0 else 0.0


def _anneal(rows: Any, candidates: Any, addresses: Any, fields: Any, half_line: bool, draws: Any) -> float:
    """Leaves the last accepted instance in `rows`, and returns its ratio."""
    ratio = _ratio(rows, candidates[0], addresses)
    for step in range(len(draws)):
        draw, new = draws[step], rows.copy()
        index, field = int(draw[0] * len(rows)), fields[int(draw[1] * len(fields))]
        change = (2 * draw[2] - 1) * 10 ** (0.5 - 4 * draw[3])
        if draw[4] < 0.1:
            other = int(draw[2] * len(rows))
            for column in range(4):
                new[index, column], new[other, column] = rows[other, column], rows[index, column]
        elif field == WEIGHT:
            new[index, field] = min(1.0, max(1e-9, new[index, field] * math.exp(2 * change)))
        else:
            value = new[index, field] + change * max(abs(new[index, POSITION]), new[index, RELEASE], 0.1)
            new[index, field] = min(1e6, max(0.0 if half_line or field == RELEASE else -1e6, value))
        heat = FIRST_HEAT * (LAST_HEAT / FIRST_HEAT) ** (step / len(draws))
        proposed = _ratio(new, candidates[0], addresses)
        if proposed > 0 and proposed > ratio + heat * math.log(1 - draw[5]):
            ratio = proposed
            for index in range(len(rows)):
                for column in range(4):
                    rows[index, column] = new[index, column]
    return ratio


def plain_annealer(algorithm: Algorithm, requests: int, seed: int, seconds: float, target: float) -> Timing:
    problem, code, chance = algorithm.problem, compile_algorithm(algorithm), np.random.default_rng(seed)
    candidates, state = np.zeros(1, CANDIDATE), code.new_state()
    candidates[list(state.dtype.names)] = state
    candidates["count"] = requests
    addresses = np.array([code.address, *(each.address for each in judges(problem)[:2])])
    fields = np.array([problem.fields.index(name) for name in problem.free_fields])

    def run(steps: int) -> tuple[float, Any]:
        least = 0 if problem.half_line else -1
        rows = chance.uniform([least, 0, 1, least], [1, 2, 1, 1], (requests, 4))
        draws = chance.random((steps, 6))
        return kernel(_anneal)(rows, candidates, addresses, fields, problem.half_line, draws), rows

    run(1)  # compiles
    trace, best, runs, start = [], 0.0, 0, time.perf_counter()
    while time.perf_counter() - start < seconds and best < target:
        (ratio, rows), runs = run(STEPS), runs + 1
        if ratio > best:
            instance = problem.instance(rows[:, : len(problem.fields)].tolist())
            best = max(best, float(evaluate(instance, algorithm).ratio))
            trace.append((time.perf_counter() - start, best))
    return Timing(trace, runs * STEPS / (time.perf_counter() - start))
