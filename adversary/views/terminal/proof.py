"""What `prove` prints."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

from adversary.files.documents import driven_home_json, evaluation_json
from adversary.files.spelling import float_above, float_below, rounded_up
from adversary.views.terminal.search import SearchingView
from adversary.views.terminal.tables import print_evaluation, print_table

if TYPE_CHECKING:
    from adversary.results.proof import ProofResult


class ProveView(SearchingView):
    result: ProofResult

    def json(self) -> dict[str, Any]:
        result = self.result
        return evaluation_json(result.evaluation) | {
            "upper_bound": None if result.upper_bound is None else float_above(result.upper_bound),
            "supremum": str(result.by_size[-1].supremum) if result.finished else None,
            "complete": result.complete,
            "finished": result.finished,
            **driven_home_json(result.driven_home),
            "statement": result.statement,
            "max_requests": result.max_requests,
            "decisions": result.decisions,
            "by_size": [
                {
                    "max_requests": row.max_requests,
                    "upper_bound": None if row.supremum == math.inf else float_above(row.supremum),
                    "supremum": str(row.supremum),
                    "complete": row.complete,
                    "cases": row.cases,
                }
                for row in result.by_size
            ],
            "search_ratio": None if result.searched is None else float_below(result.searched),
            "cases_checked": result.cases,
            "seconds": result.seconds,
            "study": result.study,
            "storage": result.storage,
        }

    def text(self) -> None:
        result = self.result
        print_evaluation(self.console, result.evaluation)
        if result.by_size:
            rows = [
                (
                    str(row.max_requests),
                    "infinite" if row.supremum == math.inf else rounded_up(row.supremum),
                    str(row.supremum),
                    "any number" if row.complete else f"at most {result.decisions}",
                    f"{row.cases:,}",
                )
                for row in result.by_size
            ]
            self.say()
            print_table(
                self.console, ("requests, at most", "supremum", "exactly", "decisions", "cases"), rows
            )
        self.say(f"\n{result.statement}", style="bold")
        if result.finished and not result.unbounded:
            verb = "attains" if result.ratio == result.upper_bound else "approaches"
            self.say(f"The instance above {verb} it.")
        if result.finished and not result.complete and not result.unbounded:
            self.say("Some instances need more decisions. They are left out, and may be worse.")
        if not result.finished:
            self.say("Fewer --decisions or --max-requests take less time.")
            if result.study is None:
                self.say("With --study NAME a proof is kept, and can be resumed.")
            else:
                self.say(f"The same command goes on from here: it is kept as study {result.study}.")
