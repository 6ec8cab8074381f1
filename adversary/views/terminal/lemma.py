"""What `lemma` prints."""

from typing import Any

from adversary.files.lemmas import lemma_json
from adversary.results.lemma import LemmaResult
from adversary.views.lemma.wording import TERMINAL, Wording
from adversary.views.terminal.tables import print_table
from adversary.views.terminal.view import View


class LemmaView(View):
    result: LemmaResult

    def json(self) -> dict[str, Any]:
        return lemma_json(self.result.lemma)

    def text(self) -> None:
        words = Wording(self.result.lemma, TERMINAL)
        headings, *rows = words.table()
        self.say(f"Lemma. {words.assumptions()}\n")
        print_table(self.console, headings, rows)
        self.say(f"\n{words.conclusion()}\n", style="bold")
        if not self.arguments.explain:
            self.say("Proved by a run on symbols, and checked by exact runs. --explain prints the proof.")
            return
        self.say(f"Proof. {words.definition()}")
        for number, step in enumerate(words.steps(), start=words.first_step):
            self.say(f"{number:2}.  {step}")
        self.say(f"{words.online_cost()}\n{words.offline_cost()}")
