"""A lemma as a document for pdflatex, and as a notebook shows it."""

from collections.abc import Iterable
from dataclasses import replace
from html import escape

from adversary.files.formulas import TEX
from adversary.files.words import one_line
from adversary.views.lemma.wording import TERMINAL, Wording, tex_math, with_tex
from adversary.views.pictures.axes import Tick
from adversary.views.pictures.style import Picture
from adversary.views.pictures.tikz import tex_text, tikz_pictures
from solvers.evaluation import Evaluation, evaluate
from solvers.exact import Number, Surd, exact
from solvers.lemma.family import EPS
from solvers.lemma.proof import OFFLINE_BUDGET, Lemma
from solvers.offline.schedule import timetable
from solvers.simulation.server import Waypoint

_VISIBLE_EPS = Surd(1) / 10
_LONGEST_LABEL = 70  # characters of TeX
_PREAMBLE = r"""\documentclass{article}
\usepackage[margin=1in]{geometry}
\usepackage{amsmath,amsthm,graphicx,tikz}
\newtheorem{lemma}{Lemma}
% Shrinks what is wider than the text.
\newsavebox{\fitbox}
\newcommand{\fit}[1]{\sbox{\fitbox}{#1}%
  \ifdim\wd\fitbox>\linewidth\resizebox{\linewidth}{!}{\usebox{\fitbox}}\else\usebox{\fitbox}\fi}
\begin{document}
\sloppy
"""


def statement(lemma: Lemma) -> str:
    words = Wording(lemma, TERMINAL)
    headings, *rows = words.table()
    requests = (
        f"{name}: " + ", ".join(map(" ".join, zip(headings[1:], cells, strict=True))) for name, *cells in rows
    )
    return "\n".join([words.assumptions(), *requests, words.conclusion()])


def lemma_tex(lemma: Lemma) -> str:
    words = Wording(lemma, with_tex("$", "$", lambda text: tex_text(one_line(text))))
    headings, *rows = words.table()
    lines = [
        _PREAMBLE,
        r"\begin{lemma}",
        words.assumptions(),
        r"\begin{center}\upshape\renewcommand{\arraystretch}{1.4}",
        rf"\fit{{\begin{{tabular}}{{{'c' * len(headings)}}}",
        rf"{' & '.join(headings)} \\ \hline",
        *(rf"{' & '.join(row)} \\" for row in rows),
        r"\end{tabular}}\end{center}",
        words.conclusion(),
        r"\end{lemma}",
        "",
        r"\begin{proof}",
        words.definition(),
        rf"\begin{{enumerate}}\setcounter{{enumi}}{{{words.first_step - 1}}}",
        *(rf"\item{{}} {step}" for step in words.steps()),
        r"\end{enumerate}",
        words.online_cost(),
        "",
        words.offline_cost(),
        r"\end{proof}",
        "",
        *_figure(lemma),
        r"\end{document}",
    ]
    return "\n".join(lines) + "\n"


def _figure(lemma: Lemma) -> list[str]:
    family, run = lemma.family, lemma.run
    eps = min(lemma.eps_max or Surd(0), _VISIBLE_EPS)
    values = {EPS: eps, **family.setting}

    def ticks(numbers: Iterable[Number]) -> list[Tick]:
        labelled = (Tick(float(number.at(values)), TEX.near(family.setting)(number)) for number in numbers)
        return [tick for tick in labelled if len(tick.label) <= _LONGEST_LABEL]

    legs = [event.numbers for event in run.events if event.kind in ("drives", "waits")]
    zero, requests = family.space.zero, family.requests
    times = [
        zero,
        *(leg[0] for leg in legs[-1:]),
        *run.completions,
        *(leg[0] for leg in legs),
        *(each.release for each in requests),
    ]
    places = [
        zero,
        *(each.position for each in requests),
        *(each.destination for each in requests),
        *(leg[1] for leg in legs),
    ]
    picture = tikz_pictures(
        [_drawn(lemma, eps)], Picture(title=""), (ticks(times + run.offline_completions), ticks(places))
    )
    names = {EPS: eps} if lemma.eps_max else {}
    setting = " and ".join(f"${TEX.symbol(name)} = {TEX(x)}$" for name, x in (names | family.setting).items())
    caption = f"The routes of both servers{f', drawn for {setting}' * bool(setting)}."
    return [r"\begin{figure}[!ht]\centering\fit{%", picture + "}", rf"\caption{{{caption}}}", r"\end{figure}"]


def _drawn(lemma: Lemma, eps: Surd) -> Evaluation:
    """A member, with the offline schedule of the proof."""
    family, problem = lemma.family, lemma.family.algorithm.problem
    instance, values = family.member(eps), {EPS: eps, **family.setting}
    solved = evaluate(instance, family.algorithm, hint=family.stops, budget=OFFLINE_BUDGET)
    _, route = timetable(instance, family.stops, problem)
    cost = lemma.run.offline.at(values)
    offline = replace(
        solved.offline,
        cost=cost,
        optimal=solved.offline.optimal and cost == solved.offline.cost,
        completions=tuple(time.at(values) for time in lemma.run.offline_completions),
        pickups=tuple(time.at(values) for time in lemma.run.offline_pickups * problem.rides),
        route=tuple(Waypoint(exact(time), exact(place)) for time, place in route),
    )
    return replace(solved, offline=offline)


def lemma_html(lemma: Lemma, notices: Iterable[str] = ()) -> str:
    def text(plain: str) -> str:
        # The classes keep MathJax away from a user's dollar signs.
        return f'<span class="tex2jax_ignore mathjax_ignore">{escape(one_line(plain))}</span>'

    medium = with_tex(r"\(", r"\)", text)
    words = Wording(lemma, medium._replace(math=lambda formula: escape(medium.math(formula))))
    headings, *rows = words.table()
    table = "".join(
        "<tr>" + "".join(f"<{tag}>{cell}</{tag}>" for cell in row) + "</tr>"
        for tag, row in [("th", headings), *(("td", row) for row in rows)]
    )
    steps = "".join(f"<li>{step}</li>" for step in words.steps())
    proof = f'<ol start="{words.first_step}">{steps}</ol>'
    return "".join(f"<p><em>{text(notice)}</em></p>" for notice in notices) + (
        f"<p><b>Lemma.</b> {words.assumptions()}</p><table>{table}</table><p>{words.conclusion()}</p>"
        f"<details><summary>Proof</summary><p>{words.definition()}</p>{proof}"
        f"<p>{words.online_cost()}</p><p>{words.offline_cost()}</p></details>"
    )


def lemma_latex(lemma: Lemma) -> str:
    """The table and the limit as one formula, for a notebook that is turned into a PDF."""
    run, spell = lemma.run, TEX.near(lemma.family.setting)
    headings, *rows = Wording(lemma, with_tex("", "", tex_text)).table()
    lines = [" & ".join(rf"\text{{{name}}}" for name in headings), *map(" & ".join, rows)]
    table = rf"\begin{{array}}{{{'c' * len(headings)}}} " + r" \\ ".join(lines) + r" \end{array}"
    limit = r"\infty" if run.limit is None else spell(run.limit)
    quotient = (
        f"{TEX.quotient(spell(run.online), spell(run.offline))} {tex_math('→' if lemma.eps_max else '=')}"
    )
    return rf"$${table} \qquad \frac{{\text{{online}}}}{{\text{{optimum}}}} \ge {quotient} {limit}$$"
