"""What `tune` prints."""

from typing import Any

from adversary.engine.options import algorithm_options, spell_command
from adversary.files.documents import evaluation_json
from adversary.files.spelling import spell
from adversary.files.words import counted, ratio_text
from adversary.results.curves import TuneResult
from adversary.views.terminal.output import say
from adversary.views.terminal.search import ENDINGS, SearchingView, program
from adversary.views.terminal.tables import print_evaluation
from solvers.exact import exact

_PLAIN_KEYS = ("withstood", "settled", "unbounded", "study", "storage", "trials", "pruned")
_RUN_KEYS = ("new_trials", "candidates", "seconds", "seed", "stopped_by")


class TuneView(SearchingView):
    result: TuneResult

    def json(self) -> dict[str, Any]:
        result = self.result
        return {
            "parameters": result.parameters,
            "ratio": (worst := evaluation_json(result.evaluation))["ratio"],
            "proved": False,
            "worst": worst,
            "settings": [vars(setting) for setting in result.settings],
            **{key: getattr(result, key) for key in _PLAIN_KEYS + _RUN_KEYS},
        }

    def text(self) -> None:
        result, winner = self.result, self.result.evaluation.algorithm
        ending = ENDINGS[result.stopped_by]
        self.say(
            f"{ending}: {counted(result.new_trials, 'trial')} in {result.seconds:.1f} s.\n"
            f"Study {result.study} has {counted(result.trials, 'trial')}, {result.pruned:,} of them pruned, "
            f"on {counted(len(result.settings), 'setting')}. The winner's worst instance:\n"
        )
        print_evaluation(self.console, result.evaluation)
        values = ", ".join(f"{each.name} = {spell(winner.parameters[each.name])}" for each in result.ranges)
        self.say(f"\nBest: {values}, with the ratio {ratio_text(result.evaluation)}", style="bold")
        self.say(
            "That is the worst ratio found, not a proof: a longer search may find more. "
            f"It has withstood {counted(result.withstood, 'attack')}."
        )
        for each in result.ranges:
            value = exact(winner.parameters[each.name])
            if each.is_whole and each.width > 1:
                self.say(
                    f"{each.name} took whole numbers only; --vary {each._replace(is_whole=False)} takes all."
                )
            elif not each.is_whole and min(value - each.low, each.high - value) < each.width / 1000:
                self.say(f"{each.name} is at an end of its range, so a wider one may hold better values.")
        if result.unbounded:
            self.say(result.unbounded, style="bold yellow")
        if not result.settled:
            more = "" if result.storage == ":memory:" else " The same command again goes on."
            self.say(f"The tuning has not settled, so the winner may still change.{more}", style="yellow")
        attack = spell_command([*program(), "search"], algorithm_options(winner))
        say(self.console, f"Attack it:  {attack}", wrap=False)

    def last_words(self) -> list[str]:
        if not self.arguments.output:
            return []
        return [
            "No output file was written."
            if self.result.interrupted
            else f"Wrote {', '.join(self.arguments.output)}"
        ]
