"""A lemma's sentences. A `Medium` sets their mathematics, and keeps a user's text from being markup."""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

from adversary.files.formulas import PLAIN, TEX, Notation
from adversary.files.spelling import as_decimal
from adversary.files.words import TEX_SYMBOLS, filled, one_line
from adversary.views.lemma.rules import RULES
from solvers.exact import Number, exact
from solvers.fields import Kind
from solvers.lemma.family import EPS
from solvers.lemma.narration import Event
from solvers.lemma.proof import Lemma

_TIES = (
    "Of equally good schedules the algorithm takes the one whose first differing stop comes earliest; "
    "then a delivery goes before a pickup, and then left before right."
)


class Medium(NamedTuple):
    notation: Notation
    math: Callable[[str], str]  # takes the notation's spellings, and signs such as ≤
    text: Callable[[str], str]
    request: str  # with {} for its number


def tex_math(text: str) -> str:
    return "".join(f"{TEX_SYMBOLS[each]} " if each in TEX_SYMBOLS else each for each in text)


TERMINAL = Medium(PLAIN, str, one_line, "#{}")


def with_tex(opening: str, closing: str, text: Callable[[str], str]) -> Medium:
    return Medium(TEX, lambda formula: opening + tex_math(formula) + closing, text, "r_{{{}}}")


class Wording:
    def __init__(self, lemma: Lemma, medium: Medium) -> None:
        self._lemma, self._family, self._run = lemma, lemma.family, lemma.run
        notation, self._math, self._text, self._request = medium
        self._spell = notation.near(lemma.family.setting)
        self._algorithm, self._problem = lemma.family.algorithm, lemma.family.algorithm.problem
        self._serves = "delivers" if self._problem.rides else "serves"

    def assumptions(self) -> str:
        lemma, varied, math = self._lemma, self._family.varied, self._math
        settings = [
            self._interval() if name == varied else self._setting(name) for name in self._algorithm.parameters
        ]
        subject = self._text(self._algorithm.name.rpartition(":")[2])
        subject += f" with {_listed(settings)}" if settings else ""
        text = f"{self._text(self._problem.description)} Run {subject} on the following requests"
        if lemma.eps_max is not None:
            bound = f"ε ≤ {self._spell(lemma.eps_max)}"
            text += (
                f", where {math('ε > 0')} is small enough" if varied else f", where {math(f'0 < {bound}')}"
            )
            text += f" (for {self._setting(varied)}, {math(bound)} will do)" if varied else ""
        return " ".join([f"{text}.", *(self._text(help.sentence) for help in lemma.member.driven_home)])

    def table(self) -> list[list[str]]:
        """The headings, and a row for each request."""
        problem = self._problem
        names = [name for kind in Kind for name in problem.fields_of(kind) if name in problem.free_fields]
        rows = [
            [self._names([index]), *(self._show(getattr(request, name)) for name in names)]
            for index, request in enumerate(self._family.requests)
        ]
        return [["request", *names], *rows]

    def conclusion(self) -> str:
        run, as_eps_shrinks = self._run, f"As {self._math('ε → 0')} their quotient"
        online, offline = self._show(run.online), self._show(run.offline)
        costs = f"The algorithm's cost is {online}, and the optimum is at most {offline}."
        if run.offline.value == 0:
            return f"The algorithm's cost is {online}, and the optimum is 0. So the ratio is infinite."
        if run.limit is None:
            return f"{costs} {as_eps_shrinks} grows without bound, and so does the algorithm's ratio."
        is_round = run.limit.value is None or run.limit.value * 10**9 % 1 == 0
        value = self._math(self._spell(run.limit) + ("" if is_round else f" ≈ {run.limit.value:.9f}"))
        quotient = "Their quotient is" if self._lemma.eps_max is None else f"{as_eps_shrinks} tends to"
        return f"{costs} {quotient} {value}, so the algorithm's strict competitive ratio is no less."

    def definition(self) -> str:
        algorithm = self._algorithm
        source = f" ({algorithm.citation})" if algorithm.citation else ""
        rule = algorithm.summary if algorithm.is_users else RULES.get(algorithm.name, algorithm.summary)
        rule = rule and f"The algorithm{source} works as follows. {rule.rstrip('.')}."
        start = "Both servers start at 0 at time 0, and their top speed is 1."
        return self._text(" ".join(filter(None, [start, rule, _TIES * self._run.plans])))

    def steps(self) -> Iterator[str]:
        """A paragraph for each of the algorithm's decisions."""
        sentences, now = list[str](), self._family.space.zero
        for event in self._in_order(self._run.events):
            if event.kind == "decides" and sentences:
                yield " ".join(sentences)
                sentences = []
            now = event.numbers[0] if event.kind in ("drives", "waits") else now
            sentences.append(self._sentence(event, now))
        yield " ".join(sentences)

    @property
    def first_step(self) -> int:
        """The steps have the numbers of the phases in the diagram, so what comes before those is step 0."""
        return int(self._run.events[0].kind == "decides")

    def online_cost(self) -> str:
        return f"So the algorithm's cost is {self._cost(self._run.completions, self._run.online)}."

    def offline_cost(self) -> str:
        run, requests, stops = self._run, self._family.requests, self._family.stops
        deeds: dict[tuple[str, str], list[str]] = {}  # by time and place
        for step, index in enumerate(stops):
            loads = self._problem.rides and index not in stops[:step]
            place = requests[index].position if loads else requests[index].destination
            time = (run.offline_pickups if loads else run.offline_completions)[index]
            deed = f"{'loads' if loads else self._serves} {self._names([index])}"
            deeds.setdefault((self._show(time), self._show(place)), []).append(deed)
        visits = [f"at time {t} it is at {x}, where it {_listed(done)}" for (t, x), done in deeds.items()]
        route = "; ".join(visits + ["then it drives back to 0"] * self._problem.closed)
        cost = self._cost(run.offline_completions, run.offline)
        waits = " It waits before each drive, and not after it." if self._problem.ready else ""
        return f"An offline server can do this: {route}.{waits} Its cost is {cost}."

    def _cost(self, completions: list[Number], total: Number) -> str:
        """A sum of weighted times is written out."""
        terms = [(each.weight, time) for each, time in zip(self._family.requests, completions, strict=True)]
        if len(terms) < 2 or sum(weight * time for weight, time in terms) is not total:
            return self._show(total)
        products = (
            "·".join(_bracketed(self._spell(x)) for x in (weight, time)[weight.value == 1 :])
            for weight, time in terms
        )
        return self._math(f"{' + '.join(products)} = {self._spell(total)}")

    def _in_order(self, events: list[Event]) -> Iterator[Event]:
        """What one leg completes is told by time."""
        values = {EPS: self._lemma.eps, **self._family.setting}

        def time(event: Event) -> Number:
            return event.numbers[0].at(values) if event.kind == "serves" else 0

        for _, alike in groupby(events, key=lambda event: event.kind):
            yield from sorted(alike, key=time)

    def _sentence(self, event: Event, now: Number) -> str:
        names, are = self._names(event.requests), "are" if len(event.requests) > 1 else "is"
        numbers = [self._text(x) if type(x) is str else self._show(x) for x in event.numbers]
        match event.kind:
            case "decides":
                # At time 0 it has not looked yet.
                left = f", and {names or 'nothing'} {are} left to serve" * (now.value != 0)
                return f"At time {numbers[0]} the server is at {numbers[1]}{left}."
            case "notes":
                text = re.sub(r"^[a-z](?=[a-z])", lambda letter: letter[0].upper(), event.text.rstrip("."))
                return (
                    filled([self._text(part) for part in text.split("{}")], numbers, self._text("{}")) + "."
                )
            case "waits":
                return f"It stays at {numbers[1]} until time {numbers[0]}."
            case "drives":
                speed = f" at speed {numbers[2]}" * (event.numbers[2].value != 1)
                return f"It drives{speed} to {numbers[1]}, and is there at time {numbers[0]}."
            case "learns":
                return f"By then {names} {are} released."
            case "loads":
                return f"It loads {names}."
            case "serves" if event.numbers[0] is now:
                return f"It {self._serves} {names} there."
            case "serves":
                return f"Meanwhile it {self._serves} {names}, at time {numbers[0]}."

    def _interval(self) -> str:
        assert self._lemma.interval and self._family.varied
        (low, high), end = self._lemma.interval, self._spell.algebraic
        text = self._spell.symbol(self._family.varied)
        if not high.value.is_finite:
            lower = f"{text} {'>≥'[low.included]} {end(low.value)}"
            return self._math(lower) if low.value.is_finite else f"any {self._math(text)}"
        text = f"{end(low.value)} {'<≤'[low.included]} {text}" if low.value.is_finite else text
        return self._math(f"{text} {'<≤'[high.included]} {end(high.value)}")

    def _setting(self, name: str) -> str:
        value = exact(self._algorithm.parameters[name])
        decimal = as_decimal(value)
        return self._math(
            f"{self._spell.symbol(name)} = {self._spell(value) if decimal is None else f'{decimal:f}'}"
        )

    def _show(self, number: Number) -> str:
        return self._math(self._spell(number))

    def _names(self, indices: Iterable[int]) -> str:
        return _listed([self._math(self._request.format(index + 1)) for index in indices])


def _bracketed(text: str) -> str:
    return f"({text})" if any(sign in text for sign in "+-−") else text


def _listed(items: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))
