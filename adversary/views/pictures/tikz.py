"""The space-time diagram as TikZ that is meant to be edited.

Coordinates run from 0 to 1 across the frame, so no instance can overflow TeX's dimensions.
"""

import textwrap
from collections.abc import Iterator, Sequence
from itertools import zip_longest

from adversary.files.words import number_text
from adversary.views.pictures import style
from adversary.views.pictures.bands import phase_bands
from adversary.views.pictures.curves import Point
from adversary.views.pictures.labels import number_requests
from adversary.views.pictures.scene import Scene, build_scene
from adversary.views.pictures.style import PLAIN, POINTS_PER_INCH, Picture
from adversary.views.pictures.tex import tex_text
from solvers.errors import InputError
from solvers.evaluation import Evaluation

# What fits in pdflatex's memory, with room to spare.
MOST_REQUESTS, MOST_POINTS = 1000, 4000

_FRAME = 290, 220  # in points; with its labels the picture fits the text of an article
_MARGINS = 50, 100  # what the labels, the title and the key add to it
_KEY_LINE = "(-20pt,0pt) -- (0pt,0pt)"
_COLOURS = {name: getattr(style, name.upper()) for name in ("online", "offline", "request", "loss", "phase")}


def tikz_pictures(evaluations: Sequence[Evaluation], picture: Picture = PLAIN) -> str:
    """One `tikzpicture` for each case, to `\\input` in a document that loads TikZ."""
    colours = [rf"\definecolor{{trp{name}}}{{HTML}}{{{code[1:]}}}%" for name, code in _COLOURS.items()]
    pictures = ["\n".join(_picture(evaluation, picture)) for evaluation in evaluations]
    return "\n".join([r"% Needs \usepackage{tikz}.", *colours, "\n\n".join(pictures), ""])


def tikz_document(evaluations: Sequence[Evaluation], picture: Picture = PLAIN) -> str:
    """A whole document, with a page for each case."""
    opening = "\\documentclass[tikz,border=4pt]{standalone}\n\\begin{document}\n"
    return opening + tikz_pictures(evaluations, picture) + "\\end{document}\n"


def _picture(evaluation: Evaluation, picture: Picture) -> Iterator[str]:
    width, height = _FRAME
    if picture.size:
        width, height = (round(picture.size[side] * POINTS_PER_INCH - _MARGINS[side]) for side in (0, 1))
    scene = build_scene(evaluation, (width, height), picture)
    if len(scene.marks) > MOST_REQUESTS or len(scene.online) + len(scene.offline) > MOST_POINTS:
        raise InputError(
            f"TeX cannot hold more than {MOST_REQUESTS:,} requests or {MOST_POINTS:,} points of routes "
            "in a picture: write a .pdf instead"
        )
    yield r"\begin{tikzpicture}["
    yield from (f"    {option}" for option in _options(scene, width, height))
    yield "  ]"
    for heading, lines in (
        ("Phases", _phases(scene, width)),
        ("Axes", _axes(scene, width, height)),
        ("Requests, from release to completion", _requests(scene, evaluation)),
        ("Routes", [*_route(scene, "offline", scene.offline), *_route(scene, "online", scene.online)]),
        ("Completions", _completions(scene)),
        ("Numbers of the requests", _numbers(scene, width, height)),
        ("Title and key", _title_and_key(scene, width)),
    ):
        yield f"  % {heading}"
        yield from (f"  {line}" for line in lines)
    yield r"\end{tikzpicture}"


def _options(scene: Scene, width: int, height: int) -> list[str]:
    def pen(width: float) -> str:
        return f"line width={width * scene.line_scale:.2f}pt"

    dot = 2 * style.COMPLETION_RADIUS * scene.marker_scale
    return [
        f"x={width}pt, y={height}pt, % the frame, from (0,0) to (1,1): resize the picture here",
        r"font=\footnotesize, line join=round,",
        f"online/.style={{trponline, {pen(style.ONLINE_WIDTH)}}},",
        f"offline/.style={{trpoffline, {pen(style.OFFLINE_WIDTH)}, dash pattern=on 4.5pt off 2pt}},",
        f"waiting/.style={{gray, {pen(style.WAITING_WIDTH * scene.marker_scale)}}},",
        f"loss/.style={{trploss, {pen(style.LOSS_WIDTH)}}},",
        f"marker/.style={{draw, {pen(0.45)}, anchor=center, inner sep=0pt, minimum size={dot:.1f}pt}},",
        "release/.style={marker, circle, fill=trprequest, minimum size=#1},",
        f"online done/.style={{marker, circle, trponline, fill, minimum size={0.85 * dot:.1f}pt}},",
        "offline done/.style={marker, rotate=45, fill=trpoffline},",
        r"number/.style={font=\scriptsize, inner sep=0pt},",
        "in line/.style={number, fill=white, inner xsep=1pt},",
        r"phase/.style={font=\scriptsize, anchor=base, yshift=4pt},",
        r"key/.style={font=\scriptsize\strut, anchor=west, inner ysep=0pt},",
    ]


def _at(scene: Scene, time: float, position: float) -> str:
    across, up = scene.place(time, position)
    return f"({across:.4f},{up:.4f})"


def _phases(scene: Scene, width: int) -> Iterator[str]:
    bands = phase_bands(scene, width)
    for band in bands:
        start, end = (f"{scene.time.place(time):.4f}" for time in (band.start, band.end))
        if band.number % 2:
            yield rf"\fill[trpphase] ({start},0) rectangle ({end},1);"
        number = rf" \node[phase] at ({band.middle:.4f},1) {{{band.number}}};" if band.numbered else ""
        yield rf"\draw[trprequest] ({start},0) -- ({start},1);{number}"
    if bands:
        yield r"\node[phase, anchor=base east] at (0,1) {phase};"


def _axes(scene: Scene, width: int, height: int) -> Iterator[str]:
    yield rf"\draw[trprequest] (0,{scene.position.place(0):.4f}) -- +(1,0);"
    yield r"\draw (0,0) rectangle (1,1);"
    for tick in scene.time.ticks(round(width / 36)):
        yield rf"\draw ({scene.time.place(tick.value):.4f},0) -- +(0pt,-3pt) node[below] {{${tick.label}$}};"
    yield r"\begin{scope}[local bounding box=ticks]"
    for tick in scene.position.ticks(round(height / 20)):
        up = scene.position.place(tick.value)
        yield rf"  \draw (0,{up:.4f}) -- +(-3pt,0pt) node[left] {{${tick.label}$}};"
    yield r"\end{scope}"
    yield rf"\node[below=16pt] at (0.5,0) {{{tex_text(scene.time.name)}}};"
    yield rf"\node[rotate=90, above] at (ticks.west |- 0,0.5) {{{tex_text(scene.position.name)}}};"


def _requests(scene: Scene, evaluation: Evaluation) -> Iterator[str]:
    if scene.greatest_loss is not None:
        mark = scene.marks[scene.greatest_loss]
        start, end = (_at(scene, time, mark.position) for time in (mark.offline, mark.online))
        yield rf"\draw[loss] {start} -- {end};"
    for number, (mark, request) in enumerate(zip(scene.marks, evaluation.instance, strict=True), start=1):
        start, end = (_at(scene, time, mark.position) for time in (mark.release, mark.last))
        position, release, weight = (number_text(value) for value in request)
        yield (
            rf"\draw[waiting] {start} coordinate (r{number}) -- {end};"
            f" % position {position}, release {release}, weight {weight}"
        )
    for number, mark in sorted(enumerate(scene.marks, start=1), key=lambda entry: -entry[1].radius):
        yield rf"\node[release={2 * mark.radius:.1f}pt] at (r{number}) {{}};"


def _route(scene: Scene, name: str, route: Sequence[Point]) -> list[str]:
    path = " -- ".join(_at(scene, *point) for point in route)
    return textwrap.wrap(rf"\draw[{name}] {path};", 100, subsequent_indent="  ", break_on_hyphens=False)


def _completions(scene: Scene) -> Iterator[str]:
    for number, mark in enumerate(scene.marks, start=1):
        offline, online = (_at(scene, time, mark.position) for time in (mark.offline, mark.online))
        yield rf"\node[offline done] at {offline} {{}}; \node[online done] at {online} {{}}; % {number}"


def _numbers(scene: Scene, width: int, height: int) -> Iterator[str]:
    for label in number_requests(scene, width, height):
        start = _at(scene, label.time, scene.marks[label.request].position)
        colour = "[trponline]" if label.place == "completion" else ""
        tie = f" [draw, very thin] {_shift(label.tie[0])} -- {_shift(label.tie[1])}" if label.tie else ""
        look = "in line" if label.place == "line" else "number"
        yield rf"\path{colour} {start}{tie} {_shift(label.offset)} node[{look}] {{{label.request + 1}}};"


def _shift(offset: complex) -> str:
    return f"+({offset.real:z.1f}pt,{offset.imag:z.1f}pt)"


def _title_and_key(scene: Scene, width: int) -> Iterator[str]:
    title = tex_text(": ".join(textwrap.shorten(part, 200, placeholder="…") for part in scene.title))
    yield rf"\node[above=14pt, align=flush center, text width={width}pt] at (0.5,1) {{{title}}};"
    routes = [
        rf"\draw[{name}] {_KEY_LINE}; \node[{name} done] at (-10pt,0pt) {{}}; \node[key] {{{text}}};"
        for name, text in (("online", "algorithm"), ("offline", scene.optimum))
    ]
    waits = [rf"\draw[waiting] {_KEY_LINE}; \node[key] {{{style.WAITING_TEXT}}};"]
    if scene.greatest_loss is not None:
        waits.append(rf"\draw[loss] {_KEY_LINE}; \node[key] {{{style.LOSS_TEXT}}};")
    discs = [
        rf"\node[release={2 * radius:.1f}pt] at (-10pt,0pt) {{}}; \node[key] {{{text}}};"
        for text, radius in scene.weights
    ]
    yield r"\matrix[below=32pt, column sep=6pt, row sep=2pt, ampersand replacement=\&] at (0.5,0) {"
    for row in zip_longest(routes, waits, discs, fillvalue=""):
        yield from (f"  {cell} {end}" for cell, end in zip(row, (r"\&", r"\&", r"\\"), strict=True))
    yield "};"
