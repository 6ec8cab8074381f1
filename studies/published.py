"""Ratios that are known from formulas, each with an instance that attains it. The search is judged by them.

A third of the cases are `kept_aside`: the search is not tuned on them.
"""

from dataclasses import dataclass, replace
from fractions import Fraction as F
from typing import Any

from solvers.bounds.reroute.refined.certificate import worst_cases
from solvers.exact import ALPHA, SQRT2, exact

EPS = F(1, 10**7)


@dataclass(frozen=True)
class Case:
    name: str
    options: dict[str, Any]  # of `adversary.search`
    target: float
    # An instance that attains the target, if one is known: (position, release, weight), and a destination
    # or a predicted position.
    rows: list[tuple[Any, ...]] | None
    kept_aside: bool = False


def _ride(position: Any, destination: Any, release: Any) -> tuple[Any, ...]:
    return position, release, 1, destination


def _visit(position: Any, release: Any) -> tuple[Any, ...]:
    return position, release, 1


def lazy(text: str, half_line: bool = False) -> Case:
    """The families of Baligács, Disser and Weckbecker, with Mosis (2022) and with Soheil (2023)."""
    alpha = F(text)
    options = {"algorithm": "lazy", "parameters": {"alpha": text}, "half_line": half_line}
    families = [(1 + alpha, [_ride(0, 1, 0)])]
    if alpha < 1:
        rows = [_ride(EPS / 2, F(1, 2), EPS / 2), _ride(1, 1, EPS), _ride(0, 0, alpha + EPS)]
        rows += [_ride(F(1, 2) + EPS, 1, alpha + 2 * EPS), _ride(1, 1, alpha + 1 + EPS)]
        families.append((1 + 3 / (alpha + 1), rows))
    elif half_line:
        last = _ride(4 * alpha - 2, 4 * alpha - 2, 4 * alpha)
        families.append((2 + 1 / (2 * alpha), [_ride(0, 1, 0), _ride(1, 0, 0), _ride(1, 2 - EPS, 0), last]))
    else:
        last = _ride(3 * alpha - 2, 3 * alpha - 2, 3 * alpha)
        families.append((2 + 2 / (3 * alpha), [_ride(0, 1 - EPS, 0), _ride(0, -1, 0), last]))
    target, rows = max(families, key=lambda family: family[0])
    return Case(f"lazy-{'half-line-' * half_line}{text}", options, float(target), rows)


def open_smartstart(text: str) -> Case:
    """Birx and Disser (2019). A chain of rides lures the server away, and a long schedule then holds it up.

    The offline server keeps pace only if θ² ≤ θ + 3. Beyond that, the formula is just an upper bound.
    """
    theta = F(text)
    options = {"algorithm": "smartstart", "objective": "makespan", "parameters": {"theta": text}}
    rows, lured, time = [], F(0), theta**-12
    while time <= 1:
        lured += (theta - 1) * time
        rows.append(_ride(lured, lured, time))
        time *= theta
    right, start = 2 * lured + 1 - EPS, 3 * (lured + 1) / (theta - 1)
    rows += [_ride(-1, -1, 1 + EPS), _ride(right, right, 1 + EPS), _ride(start - 2, start - 2, start)]
    target = theta + 1 - (theta - 1) / (3 * theta + 3)
    return Case(f"smartstart-open-{text}", options, float(target), rows if theta**2 <= theta + 3 else None)


def closed_smartstart(text: str) -> Case:
    """Ascheuer, Krumke and Rambau (2000), for θ ≤ 2: it waits too long for a single ride."""
    options = {"algorithm": "smartstart", "parameters": {"theta": text}}
    return Case(f"smartstart-{text}", options, float(F(text) / (F(text) - 1)), [_ride(0, 1, 0)])


def smarterstart(text: str) -> Case:
    """Birx, Disser and Schewior (2019): the last schedule is postponed, or it is not."""
    theta = F(text)
    options = {"algorithm": "smarterstart", "parameters": {"theta": text}}
    a = 1 / (theta - 1)  # when it sets out for a first visit at 1
    postponed = [_ride(1, 1, 0), _ride(-a, 1, a + EPS)]
    direct = [_ride(1, 1, 0), _ride(2 + a - EPS, 2 + a - EPS, a + EPS), _ride(-a, -a, a + EPS)]
    direct.append(_ride(3 * a**2, 3 * a**2, 3 * a**2 + 2 * a + 9 * EPS))
    target, rows = max(
        ((2 * theta**2 - theta + 1) / (theta**2 - 1), postponed),
        ((3 * theta**2 + 3) / (2 * theta + 1), direct),
        key=lambda family: family[0],
    )
    return Case(f"smarterstart-{text}", options, float(target), rows)


def cow_path(text: str) -> Case:
    """Baeza-Yates, Culberson and Rawlins (1993): one heavy request just beyond a late turn."""
    growth = F(text)
    options = {"algorithm": "studies/zoo/algorithms.py:cow_path", "parameters": {"growth": text}}
    rows = [(1, 0, EPS), (growth**24 * (1 + EPS), 0, 1)]
    return Case(f"cow-path-{text}", options, float(1 + 2 * growth**2 / (growth - 1)), rows)


def reroute(text: str) -> Case:
    """The three families of docs/refined-bound.md: two plateaus, and a chain that keeps a request waiting."""
    beta = exact(F(text))
    m, unit = (3 * ALPHA - beta * ALPHA**2 - 1) / 3, ALPHA**15
    far_first = [(-m, 1 + EPS, 1), (1, 0, EPS), (ALPHA - 2 * m, 2, EPS)]
    near_first = [(1, 0, EPS), (1 + EPS, 0, 1), (EPS - m, 2, EPS)]
    chain = [(-1, 0, 1), *((ALPHA**power, 0, 1 + EPS) for power in range(16))]
    chain += [((ALPHA - 2 * m) * unit, ALPHA * unit, EPS**2), (-m * unit, ALPHA * unit, EPS**2)]
    target, rows = max(zip(worst_cases(beta), (far_first, near_first, chain), strict=True))
    return Case(
        f"reroute-{text}", {"algorithm": "reroute", "parameters": {"beta": text}}, float(target), rows
    )


def farfirst(text: str) -> Case:
    """Gouleakis, Lakis and Shahkarami (2023), up to the error 1/2 and for inf. It waits on one side."""
    error = F(1) if text == "inf" else F(text)
    right = F(1, 2) - error
    rows = [(right - 1, 0, 1, -F(1, 2)), (right, 2 - right, 1, F(1, 2))]
    if text == "inf":
        rows = [(1, 0, 1, 0), (0, 2, 1, -2)]
    options = {"algorithm": "farfirst", "predictions": text}
    return Case(f"farfirst-{text}", options, float(3 * (1 + error) / 2), rows)


def nearfirst(text: str) -> Case:
    """The same paper, up to the error 1/2 and for inf. It waits at one prediction, and leaves the other."""
    options = {"algorithm": "nearfirst", "predictions": text}
    if text == "inf":
        return Case("nearfirst-inf", options, 3, [(1, 1, 1, -1)])
    error = F(text)
    shift = min(error, F(1, 2) - EPS)  # a request at 0 would be served at once
    rows = [(shift - F(1, 2), 0, 1, -F(1, 2)), (shift + F(1, 2), F(3, 2) - shift, 1, F(1, 2))]
    return Case(f"nearfirst-{text}", options, float(1 + 2 * (1 + error) / (3 - 2 * error)), rows)


def _tight(name: str, objective: str, target: Any, rows: list[Any], **options: Any) -> Case:
    suffix = "-closed" if objective == "closed-makespan" else ""
    return Case(name + suffix, {"algorithm": name, "objective": objective, **options}, float(target), rows)


_CASES = [
    *map(lazy, ("0.5", "2/3", "0.75", "0.9", "1", "1.2", "2")),
    *(lazy(alpha, half_line=True) for alpha in ("0.5", "0.6", "0.8", "1.1", "1.3", "2")),
    *map(open_smartstart, ("2.0526", "2.15", "2.3", "2.5")),
    closed_smartstart("1.5"),
    *map(smarterstart, ("1.5", "1.8", "1.9")),
    *map(cow_path, ("1.5", "2", "3")),
    *map(reroute, ("0.84", "0.88", "0.95")),
    # Edenhofer (2020), and for the last Ausiello et al. (2001).
    _tight("abort", "makespan", 3, [_visit(1, 0), _visit(1, 1 - EPS)]),
    _tight("abort", "closed-makespan", F(5, 2), [_visit(1, 1), _visit(0, 2 - EPS)]),
    _tight("abort-and-wait", "makespan", 1 + SQRT2, [_visit(1, 0)]),
    _tight("abort-and-wait", "closed-makespan", 2, [_visit(1, 0)], parameters={"wait": "1"}),
    _tight("plan-at-home", "closed-makespan", 2, [_visit(1, 0), _visit(1, 1 + EPS)]),
    *(case(error) for case in (farfirst, nearfirst) for error in ("0", "0.1", "0.2", "0.5", "inf")),
]
CASES = [replace(case, kept_aside=index % 3 == 2) for index, case in enumerate(_CASES)]
