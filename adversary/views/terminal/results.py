"""What the commands print whose results are evaluated instances."""

import textwrap
from pathlib import Path
from typing import Any

from adversary.files.contents import claim_path
from adversary.files.documents import (
    bounds_json,
    cases_as_json,
    driven_home_json,
    evaluation_json,
    export_json,
    limit_json,
)
from adversary.files.spelling import float_below, rounded_down, spell
from adversary.files.words import counted
from adversary.results.cases import (
    EvaluationResult,
    ExportResult,
    ReportResult,
    SimplifiedCase,
    SimplifyResult,
    Verification,
)
from adversary.shrink.roles import MOST_REQUESTS_LEFT_OUT
from adversary.views.explanation import explain
from adversary.views.routes import has_phases
from adversary.views.terminal.tables import (
    SEE_LEMMA,
    describe_case,
    describe_limit,
    describe_ratio,
    print_evaluation,
    print_table,
)
from adversary.views.terminal.view import View

_SUMMARY_WIDTH = 47  # so that the table of roles fits 80 columns


class EvaluateView(View):
    result: EvaluationResult

    def json(self) -> dict[str, Any]:
        explanation = {"explanation": explain(self.result.exact)} if self.arguments.explain else {}
        return evaluation_json(self.result.exact) | explanation

    def text(self) -> None:
        if self.arguments.explain:
            self.say(self.result.explanation + "\n")
        print_evaluation(self.console, self.result.exact)


class ExportView(View):
    result: ExportResult

    def show(self) -> None:
        output = self.result.output
        if self.arguments.json or output is None:
            print(cases_as_json(self.result.evaluations), end="")
            return
        for number, case in enumerate(self.result.evaluations, start=1):
            self.say(f"Case {number}: {describe_case(case)}")
        claim = f", and its algorithm and claim to {claim_path(output)}"
        self.say(f"Wrote {output}{claim if Path(output).suffix.lower() == '.csv' else ''}")


class ReportView(View):
    result: ReportResult

    def json(self) -> dict[str, Any]:
        result = self.result
        return {
            "output": str(result.output),
            "study": result.study,
            "trials": result.trials,
            "ratio": float_below(result.ratio),
            "certified": result.evaluation.certified,
            **driven_home_json(result.driven_home),
            **bounds_json(result.evaluation.algorithm),
        }

    def text(self) -> None:
        result = self.result
        self.say(
            f"Wrote {result.output}: {counted(len(result.cases), 'case')} of study {result.study!r}, "
            f"best ratio {describe_ratio(result.evaluation)}."
        )

    def last_words(self) -> list[str]:
        return []


class VerifyView(View):
    result: Verification

    def json(self) -> dict[str, Any]:
        cases = [
            {name: getattr(verdict, name) for name in ("file", "case", "verified", "problems")}
            | {name: getattr(verdict.recomputed, name) for name in ("ratio", "certified", "optimal")}
            | driven_home_json(verdict.recomputed.driven_home)
            for verdict in self.result.cases
        ]
        return {"verified": self.result.verified, "ratio": cases[0]["ratio"], "cases": cases}

    def text(self) -> None:
        with_several = {verdict.file for verdict in self.result.cases if verdict.case > 1}
        for verdict in self.result.cases:
            place = f"{verdict.file}, case {verdict.case}" if verdict.file in with_several else verdict.file
            if verdict.verified:
                self.say(f"{place}: verified: {describe_case(verdict.recomputed.exact)}")
            else:
                self.say("\n  ".join((f"{place}: FAILED", *verdict.problems)), style="red")
        if len(self.result.cases) > 1:
            held = sum(verdict.verified for verdict in self.result.cases)
            self.say(f"{held} of {len(self.result.cases)} cases verified.", style="bold")


class SimplifyView(View):
    result: SimplifyResult

    def json(self) -> dict[str, Any]:
        return export_json([self._case_json(case) for case in self.result.cases])

    def text(self) -> None:
        cases = self.result.cases
        for number, case in enumerate(cases, start=1):
            if len(cases) > 1:
                self.say("\n" * (number > 1) + f"Case {number} of {len(cases)}", style="bold")
            self._print_case(case)

    def last_words(self) -> list[str]:
        unfinished = "The limit on work was reached. Simplifying the result again may make it simpler still."
        return [unfinished] * any(not case.finished for case in self.result.cases) + super().last_words()

    def _print_case(self, case: SimplifiedCase) -> None:
        before, after, loss = len(case.original.instance), len(case.evaluation.instance), self.result.loss
        if case.evaluation.instance == case.original.instance:
            self.say(f"Nothing simpler was found within a loss of {spell(loss)}.")
        else:
            self.say(f"Requests: {before:,} before, {after:,} now. The ratio may fall by {spell(loss)}.")
            self.say(f"Ratio before: {describe_ratio(case.original)}")
        self.say()
        print_evaluation(self.console, case.evaluation)
        if after <= MOST_REQUESTS_LEFT_OUT:
            self.say()
            self._print_roles(case)
        if text := describe_limit(case.limit, case.closed_form, case.evaluation.ratio):
            self.say(f"\n{text}")
        if case.limit is not None:
            self.say(SEE_LEMMA)

    def _print_roles(self, case: SimplifiedCase) -> None:
        rows = []
        for number, (origin, role) in enumerate(zip(case.origins, case.roles, strict=True), start=1):
            without = "" if role.ratio_without is None else rounded_down(role.ratio_without, 5)
            summary = textwrap.fill(role.summary, _SUMMARY_WIDTH)
            rows.append((str(number), str(origin + 1), str(role.phases_waited), without, summary))
        stages = "phases" if has_phases(case.evaluation) else "decisions"
        headings = ("#", "was\n#", f"{stages}\nwaited", "ratio\nwithout it", "what it does")
        print_table(self.console, headings, rows, words=headings[-1:])

    def _case_json(self, case: SimplifiedCase) -> dict[str, Any]:
        roles = [
            {
                "original_index": origin,
                "share": float(role.share),
                "phases_waited": role.phases_waited,
                "ratio_without": None if role.ratio_without is None else float_below(role.ratio_without),
                "summary": role.summary,
            }
            for origin, role in zip(case.origins, case.roles, strict=True)
        ]
        return evaluation_json(case.evaluation) | {
            "original_ratio": float_below(case.original.ratio),
            "loss": float(self.result.loss),
            "closed_form_guess": None if case.closed_form is None else str(case.closed_form),
            **limit_json(case.limit),
            "finished": case.finished,
            "roles": roles,
        }
