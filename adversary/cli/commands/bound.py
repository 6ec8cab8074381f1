"""Prove an upper bound on Reroute's ratio: the paper's, or this project's sharper one.

Without --refined it solves the paper's LP and its dual, and checks Lemma 5's solution in exact arithmetic.

Examples:
  adversary bound                        the paper's 2√2 + 13/5
  adversary bound --beta 0.9 --phases 3  the LP for instances whose optimum ends by phase 3
  adversary bound --optimise --parts 5   the best β and ξ with five parts a phase
  adversary bound --refined              this project's bound, with its certificate checked exactly
"""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING, Any

from adversary.cli.status import DONE, FALSE_CLAIM

if TYPE_CHECKING:
    from rich.console import Console

    from adversary.commands.bound import BoundResult
    from solvers.exact import Surd

_LONGEST_CLOSED_FORM = 30


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--beta", help="Reroute's parameter, from 2/α to 1 (default: (3+sqrt(2))/5)")
    parser.add_argument("--xi", help="the LP's second cut of a phase, from β to 1 (default: β + (1 − β)/α)")
    parser.add_argument(
        "--phases", type=int, metavar="L", help="solve the LP for this L, up to 500 (default: its limit)"
    )
    parser.add_argument(
        "--parts", type=int, default=3, metavar="K", help="parts a phase in the LP, from 2 to 10 (default: 3)"
    )
    parser.add_argument(
        "--optimise", "--optimize", action="store_true", help="find the β and ξ at which the bound is least"
    )
    parser.add_argument(
        "--refined", action="store_true", help="prove this project's bound, which is not peer reviewed"
    )


def run(arguments: argparse.Namespace) -> int:
    from adversary.commands.bound import bound
    from adversary.views.terminal.output import notice, print_json, results_console
    from solvers.bounds.failure import ProofError

    options = {name: getattr(arguments, name) for name in ("xi", "phases", "parts", "optimise", "refined")}
    try:
        result = bound(arguments.beta, **options)
    except ProofError as error:
        notice(f"adversary: the certificate FAILED its check: {error}")
        return FALSE_CLAIM
    if arguments.json:
        print_json(_as_json(result))
    else:
        _print(results_console(), result, arguments.optimise)
    return DONE


def _as_json(result: BoundResult) -> dict[str, Any]:
    from dataclasses import asdict

    from adversary.files.spelling import float_above, spell

    answer, solution = result.refined or result.paper, result.dual_solution
    document: dict[str, Any] = {
        "upper_bound": float_above(result.upper_bound),
        "exact": spell(result.upper_bound) if result.phases is None else None,
        "label": answer.label,
        "source": answer.source,
        "published": answer.published,
        "beta": float(result.beta),
        "xi": [float(xi) for xi in solution.partition.xis] if solution else None,
        "phases": result.phases,
        "paper_bound": float_above(result.paper.value),
        "lp_applies": solution is not None,
        "programs": [asdict(values) for values in result.programs],
    }
    if result.certificate and result.cases:
        ramps = [{"start": spell(start), "cap": spell(cap)} for start, cap in result.certificate.ramps]
        document["certificate"] = {"beta": spell(result.beta), "ramps": ramps, "cases": asdict(result.cases)}
    return document


def _closed_form(value: Surd) -> str:
    return f" ({value})" if value.root2 and len(str(value)) <= _LONGEST_CLOSED_FORM else ""


def _print(console: Console, result: BoundResult, optimised: bool) -> None:
    from adversary.files.spelling import rounded_up
    from adversary.views.terminal.output import say

    best = ", the best for this bound" if optimised else ""
    say(console, f"Reroute with β = {result.beta:.10g}{_closed_form(result.beta)}{best}\n")
    say(console, f"The paper ({result.paper.source})", style="bold")
    say(console, f"  ratio at most {rounded_up(result.paper.value)}{_closed_form(result.paper.value)}")
    _print_programs(console, result)
    if result.refined and result.certificate and result.cases:
        ramps = ", ".join(f"min({start:.6f} + d, {cap:.6f})" for start, cap in result.certificate.ramps)
        say(console, f"\nThis project, not peer reviewed ({result.refined.source})", style="bold")
        say(console, f"  ratio at most {rounded_up(result.upper_bound)}{_closed_form(result.upper_bound)}")
        say(console, f"  Deadline in a phase:\n    g(d) = max({ramps})")
        say(console, f"  Checked exactly: Lemma A on Reroute's own code, in {result.cases.phase} cases;")
        say(console, f"  Lemma D in {result.cases.waiting} cases. The rest of the proof is on that page,")
        say(console, "  with instances that approach the bound: it is Reroute's exact ratio.")
    elif result.phases is not None:
        limited = f"for instances whose optimum ends by phase {result.phases}"
        say(console, f"\nThe paper's LP bound {limited}: {result.upper_bound:.9f}", style="bold")
    else:
        say(console, "\n--refined proves this project's sharper bound, which is not peer reviewed.")


def _print_programs(console: Console, result: BoundResult) -> None:
    from adversary.views.terminal.output import say
    from solvers.bounds.reroute.partition import LP_NEEDS

    if result.dual_solution is None:
        say(console, f"  The paper's LP does not apply: {LP_NEEDS}.\n  The bound α² holds for every β.")
        return
    partition = result.dual_solution.partition
    cuts = f", ξ = {', '.join(f'{xi:.9f}' for xi in partition.xis)}" if partition.xis else ""
    say(console, f"  This is the limit of its LP with {partition.parts} parts a phase{cuts}.")
    say(
        console,
        "  Lemma 5's dual solution has this value, and is feasible for every L:\n  checked exactly.\n",
    )
    say(console, f"  {'L':>4}  {'primal':>11}  {'dual':>11}  Lemma 7's floor")
    for row in result.programs:
        say(console, f"  {row.phases:>4}  {row.primal:.9f}  {row.dual:.9f}  {row.floor:.9f}")
