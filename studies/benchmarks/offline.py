"""The offline optimum beside CP-SAT, and alone at sizes that CP-SAT does not reach. One core each."""

import random
import resource
import statistics
import time
from collections.abc import Callable
from functools import partial
from itertools import combinations

from ortools.sat.python import cp_model

from solvers.instance import make_instance
from solvers.offline.optimum import OfflineSolution, solve_offline

Row = tuple[float, float, float]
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


def timed_solve(rows: list[Row]) -> tuple[float, OfflineSolution]:
    instance = make_instance(rows)
    start = time.perf_counter()
    solution = solve_offline(instance)
    return time.perf_counter() - start, solution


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


def compare(rows: list[Row]) -> str:
    seconds, solution = timed_solve(rows)
    model, solver = cp_sat_model(rows), cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.max_time_in_seconds = CP_SAT_SECONDS
    finished = solver.solve(model) == cp_model.OPTIMAL
    if not round(solver.best_objective_bound) <= solution.cost <= round(solver.objective_value):
        raise AssertionError(f"CP-SAT disagrees on {rows}")
    over = "" if finished else "over "
    return (
        f"{1000 * seconds:.1f} ms | {over}{solver.wall_time:.1f} s | {over}{solver.wall_time / seconds:,.0f}"
    )


def measure(family: Family, count: int) -> str:
    seconds, solutions = zip(*(timed_solve(draw_rows(family, count, seed)) for seed in SEEDS), strict=True)
    optimal = sum(solution.optimal for solution in solutions)
    checked = sum(solution.checked_exactly for solution in solutions)
    return f"{statistics.median(seconds):.3f} s | {max(seconds):.3f} s | {optimal} | {checked}"


def main() -> None:
    timed_solve(draw_rows(uniform, 70, seed=99))  # compiles or loads the kernel
    print("| 30 random requests, seed | This solver | CP-SAT | Times faster |\n|---|---|---|---|")
    for seed in SEEDS:
        print(f"| {seed} | {compare(draw_rows(uniform, 30, seed))} |", flush=True)
    print(f"\n| Family | Requests | Median | Slowest | Optimal, of {len(SEEDS)} | Checked exactly |")
    print("|---|---|---|---|---|---|")
    for name, family, counts in ALONE:
        for count in counts:
            print(f"| {name} | {count:,} | {measure(family, count)} |", flush=True)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000  # Linux counts kilobytes
    print(f"\nPeak memory of the whole run, CP-SAT included: {megabytes:.0f} MB.")


if __name__ == "__main__":
    main()
