"""The offline optimum beside CP-SAT, and alone at sizes that CP-SAT does not reach. One core each."""

import gc
import math
import random
import resource
import statistics
import sys
import time
from collections.abc import Callable
from functools import partial
from itertools import combinations, permutations

from ortools.sat.python import cp_model

from solvers.instance import make_instance
from solvers.objectives import OBJECTIVES
from solvers.offline.optimum import OfflineSolution, solve_offline
from solvers.problem import DEFAULT_PROBLEM, Problem

Row = tuple[float, ...]
Family = Callable[[random.Random], Row]

CP_SAT_SECONDS = 20
SEEDS = range(5)


def uniform(draw: random.Random, latest: int = 1000) -> Row:
    return draw.randint(-100, 100), draw.randint(0, latest), draw.randint(1, 20)


def decimals(draw: random.Random, latest: int = 1000) -> Row:
    return draw.uniform(-100, 100), draw.uniform(0, latest), draw.uniform(1, 20)


def uneven_weights(draw: random.Random) -> Row:
    return draw.uniform(-100, 100), draw.uniform(0, 1000), 10 ** draw.uniform(-12, 0)


def many_scales(draw: random.Random) -> Row:
    scale = 10 ** draw.uniform(0, 10)
    return scale * draw.uniform(-1, 1), scale * draw.uniform(0, 3), 10 ** draw.uniform(-12, 0)


def batches(draw: random.Random) -> Row:
    return draw.randint(-100, 100), 150 * draw.randint(0, 4), draw.randint(1, 20)


def far_apart(draw: random.Random) -> Row:
    return draw.randint(-(10**6), 10**6), 0, draw.randint(1, 20)


def ride(draw: random.Random) -> Row:
    return *uniform(draw), draw.randint(-100, 100)


RIDE_PROBLEMS = [Problem(objective, capacity) for objective in OBJECTIVES for capacity in (1, 2, math.inf)]
ALONE: list[tuple[str, Family, tuple[int, ...]]] = [
    ("random", uniform, (40, 60, 100)),
    ("releases up to 300", partial(uniform, latest=300), (40, 60)),
    ("five batches", batches, (40, 60)),
    ("17-digit decimals", decimals, (24, 40, 60)),
    ("weights over 12 orders", uneven_weights, (24, 40, 60)),
    ("also times over 10 orders", many_scales, (24, 40, 60)),
    ("no releases, integers", far_apart, (5000,)),
    ("no releases, decimals", partial(decimals, latest=0), (5000,)),
]


def draw_rows(family: Family, count: int, seed: int) -> list[Row]:
    draw = random.Random(seed)
    return [family(draw) for _ in range(count)]


def timed_solve(rows: list[Row], problem: Problem = DEFAULT_PROBLEM) -> tuple[float, OfflineSolution]:
    instance = make_instance(rows)
    gc.collect()  # or a solve may pay for the garbage of CP-SAT's last model
    start = time.process_time()
    solution = solve_offline(instance, problem=problem)
    return time.process_time() - start, solution


def cp_sat_model(rows: list[Row]) -> cp_model.CpModel:
    """A completion time for each request and an order for each pair, which is enough on a line."""
    positions, releases, weights = ([int(value) for value in column] for column in zip(*rows, strict=True))
    horizon = max(releases) + 2 * max(map(abs, positions)) * len(rows)
    model = cp_model.CpModel()
    times = [model.new_int_var(max(abs(p), r), horizon, "") for p, r in zip(positions, releases, strict=True)]
    for i, j in combinations(range(len(rows)), 2):
        i_first, distance = model.new_bool_var(""), abs(positions[i] - positions[j])
        model.add(times[j] >= times[i] + distance).only_enforce_if(i_first)
        model.add(times[i] >= times[j] + distance).only_enforce_if(~i_first)
    model.minimize(cp_model.LinearExpr.weighted_sum(times, weights))
    return model


def cp_sat_ride_model(rows: list[Row], problem: Problem) -> cp_model.CpModel:
    """A time for each stop, an order for each pair of stops, and a limit on the load at each pickup."""
    count, model = len(rows), cp_model.CpModel()
    places = [int(row[0]) for row in rows] + [int(row[3]) for row in rows]
    horizon = int(max(row[1] for row in rows)) + 2 * max(map(abs, places)) * (2 * count + 1)
    times = [
        model.new_int_var(max(abs(x), int(row[1])), horizon, "")
        for x, row in zip(places, rows * 2, strict=True)
    ]
    before = {}
    # With one seat a ride is a block, so that only rides need ordering, not stops.
    blocks = problem.capacity == 1
    for i, j in combinations(range(count if blocks else 2 * count), 2):
        before[i, j] = model.new_bool_var("")
        before[j, i] = ~before[i, j]
    for i, j in permutations(range(count if blocks else 2 * count), 2):
        last = i + count if blocks else i
        model.add(times[j] >= times[last] + abs(places[last] - places[j])).only_enforce_if(before[i, j])
    for i in range(count):
        model.add(times[i + count] >= times[i] + abs(places[i] - places[i + count]))
        if 1 < problem.seats < count:
            others = (j for j in range(count) if j != i)
            model.add(sum(before[j, i] - before[j + count, i] for j in others) < problem.seats)
    if problem.weighted:
        model.minimize(cp_model.LinearExpr.weighted_sum(times[count:], [int(row[2]) for row in rows]))
    else:
        end = model.new_int_var(0, horizon, "")
        for stop, place in zip(times, places, strict=True):
            model.add(end >= stop + problem.closed * abs(place))
        model.minimize(end)
    return model


def compare(cases: list[list[Row]], problem: Problem = DEFAULT_PROBLEM) -> str:
    """Both solvers' processor time for all the cases."""
    ours = theirs = 0.0
    over = ""
    for rows in cases:
        seconds, solution = timed_solve(rows, problem)
        model = cp_sat_ride_model(rows, problem) if problem.rides else cp_sat_model(rows)
        solver = cp_model.CpSolver()
        solver.parameters.num_workers = 1
        solver.parameters.max_time_in_seconds = CP_SAT_SECONDS
        start = time.process_time()
        status = solver.solve(model)
        ours, theirs = ours + seconds, theirs + time.process_time() - start
        over = over if status == cp_model.OPTIMAL else "over "
        found = math.inf if status == cp_model.UNKNOWN else round(solver.objective_value)
        if not (solution.optimal and round(solver.best_objective_bound) <= solution.cost <= found):
            raise AssertionError(f"CP-SAT disagrees on {rows}")
    return f"{1000 * ours:.1f} ms | {over}{theirs:.2f} s | {over}{theirs / ours:,.0f}"


def compare_rides() -> None:
    cases = [draw_rows(ride, 12, seed) for seed in SEEDS]
    print(f"| 12 rides, {len(cases)} seeds in all | This solver | CP-SAT | Times faster |\n|---|---|---|---|")
    for problem in RIDE_PROBLEMS:
        timed_solve(draw_rows(ride, 8, seed=99), problem)  # compiles or loads the kernel
        print(f"| {problem} | {compare(cases, problem)} |", flush=True)


def measure(family: Family, count: int) -> str:
    seconds, solutions = zip(*(timed_solve(draw_rows(family, count, seed)) for seed in SEEDS), strict=True)
    optimal = sum(solution.optimal for solution in solutions)
    checked = sum(solution.checked_exactly for solution in solutions)
    return f"{statistics.median(seconds):.3f} s | {max(seconds):.3f} s | {optimal} | {checked}"


def main() -> None:
    compare_rides()
    if sys.argv[1:] == ["rides"]:
        return
    timed_solve(draw_rows(uniform, 70, seed=99))  # compiles or loads the kernel
    print("\n| 30 random requests, seed | This solver | CP-SAT | Times faster |\n|---|---|---|---|")
    for seed in SEEDS:
        print(f"| {seed} | {compare([draw_rows(uniform, 30, seed)])} |", flush=True)
    print(f"\n| Family | Requests | Median | Slowest | Optimal, of {len(SEEDS)} | Checked exactly |")
    print("|---|---|---|---|---|---|")
    for name, family, counts in ALONE:
        for count in counts:
            print(f"| {name} | {count:,} | {measure(family, count)} |", flush=True)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000  # Linux counts kilobytes
    print(f"\nPeak memory of the whole run, CP-SAT included: {megabytes:.0f} MB.")


if __name__ == "__main__":
    main()
