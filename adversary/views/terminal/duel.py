"""What `duel` prints: the story of the game, and the instance that it ends with."""

from collections.abc import Iterator
from typing import Any

from adversary.files.documents import evaluation_json
from adversary.files.spelling import rounded_down
from adversary.files.words import counted
from adversary.results.bounds import DuelResult
from adversary.views.terminal.tables import print_evaluation
from adversary.views.terminal.view import View
from solvers.duel import DUEL_RATIO, Ending


class DuelView(View):
    result: DuelResult

    def json(self) -> dict[str, Any]:
        return evaluation_json(self.result.exact)

    def text(self) -> None:
        if ending := self.result.ending:
            self.say(" ".join(_story(ending)))
            if ending.instance != self.result.exact.instance:
                played = f"{counted(len(ending.instance), 'request')} force at least"
                self.say(f"These {played} {rounded_down(ending.ratio, 4)}. Simplified, they become:")
            self.say()
        print_evaluation(self.console, self.result.exact)


def _story(ending: Ending) -> Iterator[str]:
    yield f"The adversary aims at a ratio of {float(DUEL_RATIO)}. It releases a request at −1."
    if ending.links:
        last = ending.instance[ending.links].position
        chain = counted(ending.links, "request")
        yield f"While that waits, it releases a chain of {chain} on the right, as far out as {last:.6g}."
    if server := ending.punished:
        heavy, served = ending.instance[-1], ending.run.completions[-1]
        yield f"At t = {server.time:.6g} the server is at {server.position:.6g}."
        yield f"The adversary releases a heavy one at {heavy.position:.6g}, where the optimum can be."
        yield f"The algorithm gets there at {served:.6g}."
    else:
        yield f"The algorithm serves the one at −1 at t = {ending.run.completions[0]:.6g}."
        yield "It has lost too much time by then, so the adversary stops."
