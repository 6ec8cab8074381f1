"""What `bound` and `slack` print."""

from dataclasses import asdict
from typing import Any

from adversary.files.spelling import float_above, float_below, rounded_down, rounded_up, spell
from adversary.results.bounds import BoundResult, LowerBoundResult, SlackResult
from adversary.views.terminal.tables import caveats, print_table
from adversary.views.terminal.view import View
from solvers.bounds.known import upper_bounds
from solvers.bounds.lower.chain import MILLION
from solvers.bounds.reroute.partition import LP_NEEDS
from solvers.exact import Surd, exact
from solvers.problem import DEFAULT_PROBLEM

_LONGEST_CLOSED_FORM = 30
_CONSTRAINTS = ("5", "6", "7")
_LOSS_LABELS = {
    "online_estimate": "Reroute's times rounded up to the end of their part",
    "offline_estimate": "the optimum's times rounded down to the start of theirs",
    "5": "slack in (5): Reroute is further ahead than Lemma 2 promises",
    "6": "slack in (6)",
    "7": "slack in (7)",
    "cheap_parts": "weight in parts whose dual constraint is not tight",
}


class BoundView(View):
    result: BoundResult | LowerBoundResult

    def show(self) -> None:
        is_lower = isinstance(self.result, LowerBoundResult)
        view: View = (_LowerBoundView if is_lower else _UpperBoundView)(self.arguments)
        view.result = self.result
        view.show()


class _LowerBoundView(View):
    result: LowerBoundResult

    def json(self) -> dict[str, Any]:
        result, chain = self.result, self.result.chain
        return {
            "lower_bound": float_below(result.lower_bound),
            "exact": spell(result.lower_bound),
            "label": result.bound.label,
            "source": result.bound.source,
            "published": result.bound.published,
            "published_bound": float_below(result.published.value),
            "requests": [dict(zip(DEFAULT_PROBLEM.fields, row, strict=True)) for row in result.requests],
            "certificate": {
                "lead": chain.lead,
                "checkpoints": [spell(exact(each)) for each in chain.checkpoints],
                "weights": [spell(exact(each)) for each in chain.weights],
            },
        }

    def text(self) -> None:
        result, chain, published = self.result, self.result.chain, self.result.published
        self.say("Every deterministic algorithm for latency on the line\n")
        self.say(f"Published ({published.source})", style="bold")
        self.say(f"  ratio at least {rounded_down(published.value)}{_closed_form(published.value)}\n")
        self.say(f"This project, machine-checked but not peer reviewed ({result.bound.source})", style="bold")
        self.say(f"  ratio above {spell(result.lower_bound)}")
        self.say("  A request of weight 1 waits at −1. Until it is served: when time + position")
        self.say("  reaches checkpoint j, at time t, request j appears at position t.")
        self.say(f"  Each checkpoint is {chain.growth / MILLION} times the last; weights are interpolated.\n")
        rows = [
            (str(j), f"{float(chain.checkpoints[j]):.6g}", spell(exact(chain.weights[j])))
            for j, _ in chain.knots
        ]
        print_table(self.console, ("j", "checkpoint", "weight"), rows)
        self.say(f"\n  Checked exactly: the server loses in each of the game's {result.endings:,} endings.")
        self.say(f"  Coq checks the whole proof. --json has all {len(result.requests):,} requests.")


class _UpperBoundView(View):
    result: BoundResult

    def json(self) -> dict[str, Any]:
        result = self.result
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
            document["certificate"] = {
                "beta": spell(result.beta),
                "ramps": ramps,
                "cases": asdict(result.cases),
            }
        return document

    def text(self) -> None:
        result = self.result
        best = ", the best for this bound" if self.arguments.optimise else ""
        self.say(f"Reroute with β = {result.beta:.10g}{_closed_form(result.beta)}{best}\n")
        self.say(f"The paper ({result.paper.source})", style="bold")
        self.say(f"  ratio at most {rounded_up(result.paper.value)}{_closed_form(result.paper.value)}")
        self._print_programs()
        if result.refined and result.certificate and result.cases:
            ramps = ", ".join(f"min({start:.6f} + d, {cap:.6f})" for start, cap in result.certificate.ramps)
            self.say(
                f"\nThis project, machine-checked but not peer reviewed ({result.refined.source})",
                style="bold",
            )
            self.say(f"  ratio at most {rounded_up(result.upper_bound)}{_closed_form(result.upper_bound)}")
            self.say(f"  Deadline in a phase:\n    g(d) = max({ramps})")
            self.say(f"  Checked exactly: Lemma A on Reroute's own code, in {result.cases.phase} cases;")
            self.say(f"  Lemma D in {result.cases.waiting} cases. The whole proof is checked by Coq,")
            self.say("  with instances that approach the bound: it is Reroute's exact ratio.")
        elif result.phases is not None:
            limited = f"for instances whose optimum ends by phase {result.phases}"
            self.say(f"\nThe paper's LP bound {limited}: {result.upper_bound:.9f}", style="bold")
        else:
            self.say("\n--refined gives this project's sharper bound: machine-checked, not peer reviewed.")

    def _print_programs(self) -> None:
        result = self.result
        if result.dual_solution is None:
            self.say(f"  The paper's LP does not apply: {LP_NEEDS}.\n  The bound α² holds for every β.")
            return
        partition = result.dual_solution.partition
        cuts = f", ξ = {', '.join(f'{xi:.9f}' for xi in partition.xis)}" if partition.xis else ""
        self.say(f"  This is the limit of its LP with {partition.parts} parts a phase{cuts}.")
        self.say(
            "  Lemma 5's dual solution has this value, and is feasible for every L:\n  checked exactly.\n",
        )
        self.say(f"  {'L':>4}  {'primal':>11}  {'dual':>11}  Lemma 7's floor")
        for row in result.programs:
            self.say(f"  {row.phases:>4}  {row.primal:.9f}  {row.dual:.9f}  {row.floor:.9f}")


def _closed_form(value: Surd) -> str:
    return f" ({value})" if value.root2 and len(str(value)) <= _LONGEST_CLOSED_FORM else ""


class SlackView(View):
    result: SlackResult

    def json(self) -> dict[str, Any]:
        slack = self.result.slack
        return {
            "ratio": float_below(slack.ratio),
            "upper_bound": float_above(slack.bound),
            "optimal": self.result.evaluation.offline.optimal,
            "beta": float(slack.partition.beta),
            "xi": [float(xi) for xi in slack.partition.xis],
            "f": float(slack.f),
            "phases": slack.L,
            "A": [[float(weight) for weight in row] for row in slack.online_weights],
            "O": [[float(weight) for weight in row] for row in slack.offline_weights],
            "slack": {
                name: [float(row[part].slack) for row in slack.constraints]
                for part, name in enumerate(_CONSTRAINTS)
            },
            "online_cost": float(slack.online_cost.left),
            "online_estimate": float(slack.online_cost.right),
            "offline_cost": float(slack.offline_cost.right),
            "offline_estimate": float(slack.offline_cost.left),
            "losses": {name: float(loss) for name, loss in self._losses().items()},
        }

    def text(self) -> None:
        slack = self.result.slack
        partition, online, offline = slack.partition, slack.online_cost, slack.offline_cost
        self.say(f"β = {partition.beta:.9g}, ξ = {partition.xis[0]:.9g}, f = {slack.f:.9g}, L = {slack.L}\n")
        self.say(
            "Weight completed by Reroute in phase j (A) and by the optimum in phase j − 1 (O), and slack"
        )
        self._print_variables()
        self.say(f"\nOnline cost   {online.left:.10g}, estimated as at most {online.right:.10g}")
        self.say(f"Offline cost  {offline.right:.10g}, estimated as at least {offline.left:.10g}\n")
        self.say(f"  {rounded_down(slack.ratio)}  the ratio of this instance", style="bold")
        for name, loss in self._losses().items():
            self.say(f"+ {loss:.9f}  {_LOSS_LABELS[name]}")
        self.say(f"= {rounded_up(slack.bound)}  the paper's LP bound", style="bold")
        for ours in (
            bound for bound in upper_bounds(self.result.evaluation.algorithm) if not bound.published
        ):
            self.say(f"\n  {rounded_up(ours.value)}  {ours.label} ({ours.source})")
        for caveat in caveats(self.result.evaluation):
            self.say(caveat, style="yellow")

    def _losses(self) -> dict[str, Surd]:
        losses = self.result.slack.losses
        values = (losses.online_estimate, losses.offline_estimate, *losses.constraints, losses.cheap_parts)
        return dict(zip(_LOSS_LABELS, values, strict=True))

    def _print_variables(self) -> None:
        slack = self.result.slack
        phases = zip(slack.online_weights, slack.offline_weights, slack.constraints, strict=True)
        rows = [
            (
                str(j),
                *(f"{value:.4g}" for value in (*online, *offline, *(each.slack for each in constraints))),
            )
            for j, (online, offline, constraints) in enumerate(phases, start=1)
        ]
        headings = ("j", *(f"{side}^{part}" for side in "AO" for part in "abc"), "(5)", "(6)", "(7)")
        print_table(self.console, headings, rows)
