"""The space-time diagram as TikZ that is meant to be edited.

Coordinates run from 0 to 1 across the frame, so no instance can overflow TeX's dimensions.
"""

import textwrap
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import TypeAlias

from adversary.files.words import TEX_SYMBOLS, number_text
from adversary.views.pictures import style
from adversary.views.pictures.axes import Tick, TimeAndPlace
from adversary.views.pictures.labels import number_requests
from adversary.views.pictures.scene import Chart, Dots, KeyEntry, Lines, Scene, build_scene
from adversary.views.pictures.style import MARKERS, PENS, PLAIN, POINTS_PER_INCH, Picture
from solvers.errors import InputError
from solvers.evaluation import Evaluation

# For the axes of time and of position, in place of round numbers. Earlier ones win where room is short.
Ticks: TypeAlias = tuple[Sequence[Tick], Sequence[Tick]]

# What fits in pdflatex's memory, with room to spare.
MOST_REQUESTS, MOST_POINTS = 1000, 4000

_FRAME = 290, 220  # in points; with its labels the picture fits the text of an article
_MARGINS = 50, 100  # what the labels, the title and the key add to it
_SPAN_WITH_CHART, _CHART_LABELS = 1 + style.CHART_GAP + style.CHART_WIDTH, 35
_COLOURS = {
    "phase": style.PHASE,
    "request": style.REQUEST,
    **{name: pen.colour for name, pen in PENS.items()},
    **{f"{name} fill": marker.fill for name, marker in MARKERS.items()},
}
_COMMANDS = {
    **{character: f"\\{character}" for character in "#$%&_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': "''",
    "`": "{`}",
    **{symbol: f"${command}$" for symbol, command in TEX_SYMBOLS.items()},
    "–": "--",
    "…": r"\dots{}",
}
_ACCENTS = {"\u0300": "`", "\u0301": "'", "\u0302": "^", "\u0303": "~", "\u0308": '"', "\u030c": "v"}


def tikz_pictures(
    evaluations: Sequence[Evaluation], picture: Picture = PLAIN, ticks: Ticks | None = None
) -> str:
    """One `tikzpicture` for each case, to `\\input` in a document that loads TikZ."""
    pictures = "\n\n".join("\n".join(_picture(evaluation, picture, ticks)) for evaluation in evaluations)
    used = {_colour(name): code for name, code in _COLOURS.items() if _colour(name) in pictures}
    colours = [rf"\definecolor{{{name}}}{{HTML}}{{{code[1:]}}}%" for name, code in used.items()]
    return "\n".join([r"% Needs \usepackage{tikz}.", *colours, pictures, ""])


def tikz_document(evaluations: Sequence[Evaluation], picture: Picture = PLAIN) -> str:
    """A whole document, with a page for each case."""
    opening = "\\documentclass[tikz,border=4pt]{standalone}\n\\begin{document}\n"
    return opening + tikz_pictures(evaluations, picture) + "\\end{document}\n"


def _picture(evaluation: Evaluation, picture: Picture, ticks: Ticks | None) -> Iterator[str]:
    width, height = _FRAME
    if picture.size:
        width, height = (round(picture.size[side] * POINTS_PER_INCH - _MARGINS[side]) for side in (0, 1))
    if evaluation.expectation:
        width = round((width - _CHART_LABELS) / _SPAN_WITH_CHART)
    scene = build_scene(evaluation, (width, height), picture)
    legs = sum(len(path) - 2 for layer in scene.layers if isinstance(layer, Lines) for path in layer.paths)
    if len(scene.marks) > MOST_REQUESTS or legs > MOST_POINTS:
        raise InputError(
            f"TeX cannot hold more than {MOST_REQUESTS:,} requests or {MOST_POINTS:,} points of routes "
            "in a picture: write a .pdf instead"
        )
    yield r"\begin{tikzpicture}["
    yield from (f"    {option}" for option in _options(scene, width, height))
    yield "  ]"
    for heading, lines in (
        ("The requests", _requests(evaluation)),
        (f"The {scene.stage}s", _bands(scene, width)),
        ("Axes", _axes(scene, width, height, ticks)),
        *((layer.name.capitalize(), _layer(scene, layer)) for layer in scene.layers),
        ("Numbers of the requests", _numbers(scene, width, height)),
        *([("The ratio against the draw", _chart(scene.chart))] if scene.chart else []),
        ("Title and key", _title_and_key(scene, width)),
    ):
        yield f"  % {heading}"
        yield from (f"  {line}" for line in lines)
    yield r"\end{tikzpicture}"


def _colour(name: str) -> str:
    return f"trp{name.replace(' ', '')}"


def _options(scene: Scene, width: int, height: int) -> Iterator[str]:
    used = {layer.name for layer in scene.layers} | {name for entry in scene.key for name in entry[1:3]}
    used |= {lines.name for lines in scene.chart.lines} if scene.chart else set()
    yield f"x={width}pt, y={height}pt, % the frame, from (0,0) to (1,1): resize the picture here"
    yield r"font=\footnotesize, line join=round,"
    for name in filter(used.__contains__, PENS):
        thick = PENS[name].width * scene.line_scale
        on, off = PENS[name].dashes or (0, 0)
        dashes = f", dash pattern=on {on * thick:.1f}pt off {off * thick:.1f}pt" if off else ""
        yield f"{name}/.style={{{_colour(name)}, line width={thick:.2f}pt{dashes}}},"
    yield f"marker/.style={{line width={style.RIM * scene.line_scale:.2f}pt, anchor=center, inner sep=0pt}},"
    for name in filter(used.__contains__, MARKERS):
        marker = MARKERS[name]
        shape = "rotate=45" if marker.diamond else "circle"
        colours = f"draw={'trponline' if marker.edge == style.ONLINE else 'black'}, fill={_colour(name)}fill"
        size = "#1" if name == "release" else f"{2 * marker.radius * scene.marker_scale:.1f}pt"
        yield f"{name}/.style={{marker, {shape}, {colours}, minimum size={size}}},"
    yield r"number/.style={font=\scriptsize, inner sep=0pt},"
    yield "in line/.style={number, fill=white, inner xsep=1pt},"
    yield r"phase/.style={font=\scriptsize, anchor=base, yshift=4pt},"
    yield r"key/.style={font=\scriptsize\strut, anchor=west, inner ysep=0pt},"


def _at(scene: Scene, point: TimeAndPlace) -> str:
    return "({:.4f},{:.4f})".format(*scene.place(*point))


def _requests(evaluation: Evaluation) -> Iterator[str]:
    fields = evaluation.algorithm.problem.free_fields
    for number, request in enumerate(evaluation.instance, start=1):
        yield f"% {number}: " + ", ".join(f"{name} {number_text(getattr(request, name))}" for name in fields)


def _bands(scene: Scene, width: int) -> Iterator[str]:
    bands = list(scene.bands(width))
    for band in bands:
        if band.shaded:
            yield rf"\fill[trpphase] ({band.start:.4f},0) rectangle ({band.end:.4f},1);"
        number = rf" \node[phase] at ({band.number_at:.4f},1) {{{band.number}}};" if band.number else ""
        yield rf"\draw[trprequest] ({band.start:.4f},0) -- +(0,1);{number}"
    if bands:
        yield rf"\node[phase, anchor=base east] at (0,1) {{{scene.stage}}};"


def _axes(scene: Scene, width: int, height: int, ticks: Ticks | None) -> Iterator[str]:
    yield rf"\draw[trprequest] (0,{scene.position.place(0):.4f}) -- +(1,0);"
    yield r"\draw (0,0) rectangle (1,1);"
    times, positions, look = (
        scene.time.ticks(round(width / 36)),
        scene.position.ticks(round(height / 20)),
        "below",
    )
    if ticks:  # these may be long
        times, positions = scene.time.apart(ticks[0], 15 / width), scene.position.apart(ticks[1], 12 / height)
        look = "rotate=55, anchor=east, inner sep=1pt"
    yield r"\begin{scope}[local bounding box=times]"
    for tick in times:
        along = scene.time.place(tick.value)
        yield rf"  \draw ({along:.4f},0) -- +(0pt,-3pt) node[{look}] {{${tick.label}$}};"
    yield r"\end{scope}"
    yield r"\begin{scope}[local bounding box=ticks]"
    for tick in positions:
        up = scene.position.place(tick.value)
        yield rf"  \draw (0,{up:.4f}) -- +(-3pt,0pt) node[left] {{${tick.label}$}};"
    yield r"\end{scope}"
    yield rf"\node[below] at (times.south -| 0.5,0) {{{tex_text(scene.time.name)}}};"
    yield rf"\node[rotate=90, above] at (ticks.west |- 0,0.5) {{{tex_text(scene.position.name)}}};"


def _chart(chart: Chart) -> Iterator[str]:
    def at(draw: float, ratio: float) -> str:
        return f"({chart.draw.place(draw):.4f},{chart.ratio.place(ratio):.4f})"

    yield rf"\begin{{scope}}[shift={{({1 + style.CHART_GAP},0)}}, xscale={style.CHART_WIDTH}]"
    yield r"  \draw (0,0) rectangle (1,1);"
    for name, paths, _ in chart.lines:
        yield from (rf"  \draw[{name}] {at(*start)} -- {at(*end)};" for start, end in paths)
    for tick in chart.draw.ticks(4):
        yield rf"  \draw {at(tick.value, 0)} -- +(0pt,-3pt) node[below] {{${tick.label}$}};"
    for tick in chart.ratio.ticks(8):
        yield rf"  \draw {at(chart.draw.high, tick.value)} -- +(9pt,0pt) node[right] {{${tick.label}$}};"
    yield rf"  \node[below=16pt] at (0.5,0) {{{chart.draw.name}}};"
    yield rf"  \node[rotate=90, below=20pt] at (1,0.5) {{{chart.ratio.name}}};"
    yield r"\end{scope}"


def _layer(scene: Scene, layer: Lines | Dots) -> Iterator[str]:
    if isinstance(layer, Dots):
        # The largest first, so that no disc hides a smaller one.
        for number, (point, radius) in sorted(enumerate(layer.dots, start=1), key=lambda dot: -dot[1][1]):
            whose = f" % {number}" if len(layer.dots) == len(scene.marks) else ""
            yield _marker(layer.name, radius, _at(scene, point)) + whose
        return
    width = PENS[layer.name].width * scene.line_scale * layer.thickness
    options = layer.name if layer.thickness == 1 else f"{layer.name}, line width={width:.2f}pt"
    for path in layer.paths:
        command = rf"\draw[{options}] {' -- '.join(_at(scene, point) for point in path)};"
        yield from textwrap.wrap(command, 100, subsequent_indent="  ", break_on_hyphens=False)


def _marker(name: str, radius: float, at: str) -> str:
    size = f"={2 * radius:.1f}pt" if name == "release" else ""
    return rf"\node[{name}{size}] at {at} {{}};"


def _numbers(scene: Scene, width: int, height: int) -> Iterator[str]:
    for label in number_requests(scene, width, height):
        start = _at(scene, label.anchor)
        colour = "[trponline]" if label.place == "completion" else ""
        tie = f" [draw, very thin] {_shift(label.tie[0])} -- {_shift(label.tie[1])}" if label.tie else ""
        look = "in line" if label.place == "line" else "number"
        text = tex_text(label.text)
        yield rf"\path{colour} {start}{tie} {_shift(label.offset)} node[{look}] {{{text}}};"


def _shift(offset: complex) -> str:
    return f"+({offset.real:z.1f}pt,{offset.imag:z.1f}pt)"


def _title_and_key(scene: Scene, width: int) -> Iterator[str]:
    title = tex_text(": ".join(textwrap.shorten(part, 200, placeholder="…") for part in scene.title))
    span = _SPAN_WITH_CHART if scene.chart else 1
    middle, width = f"{span / 2:g}", round(span * width)
    yield rf"\node[above=14pt, align=flush center, text width={width}pt] at ({middle},1) {{{title}}};"
    cells, rows = [_key_cell(entry) for entry in scene.key], -(-len(scene.key) // 3)
    look = r"below=16pt, column sep=6pt, row sep=2pt, ampersand replacement=\&"
    yield rf"\matrix[{look}] at (times.south -| {middle},0) {{"
    for row in range(rows):
        for cell, end in zip_longest(cells[row::rows], (r"\&", r"\&", r"\\"), fillvalue=""):
            yield f"  {cell} {end}"
    yield "};"


def _key_cell(entry: KeyEntry) -> str:
    line = rf"\draw[{entry.pen}] (-20pt,0pt) -- (0pt,0pt); " if entry.pen else ""
    marker = _marker(entry.marker, entry.radius, "(-10pt,0pt)") if entry.marker else ""
    return rf"{line}{marker} \node[key] {{{entry.text}}};"


def tex_text(text: str) -> str:
    """A character that the standard fonts lack becomes a question mark."""
    return "".join(map(_tex_character, unicodedata.normalize("NFC", text))).replace(
        r"$\surd$2", r"$\sqrt{2}$"
    )


def _tex_character(character: str) -> str:
    if character in _COMMANDS:
        return _COMMANDS[character]
    if " " <= character <= "~":
        return character
    letter, *accents = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and letter.isalpha() and len(accents) == 1 and accents[0] in _ACCENTS:
        return f"\\{_ACCENTS[accents[0]]}{{{letter}}}"
    return "?"
