"""Takes the typesetting off a table: LaTeX, Markdown and its kin, and what programs print around one."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from adversary.files import limits
from solvers.errors import InputError

# A spreadsheet's error values begin like comments, but stand for a number that is missing.
_COMMENT = re.compile(r'[ \t"]*+(#(?![A-ZÀ-Ý¡¿/0]+[!?]|N/[ABD]|NV\b|#++"?[,;\t])|//|%)')
_COMMENT_MARK = re.compile(r"^ *+(?:#+|%+|//)(?: *+(?i:columns|fields|format) *:)?")
_BARS = re.compile("[│┃║┆┊]")
_RULE = re.compile(r"[-=+|:~\s─-╿]*+")
# A tibble's types, a matrix's indices in R, and the shape under a DataFrame.
_PRINTED = re.compile(r"^(?: *+<\w+>)+ *$|^(?: *+\[,\d+\])+|^ *+\[\d+,\]|^\[\d+ rows x \d+ columns\]")
_IS_LATEX = re.compile(r"\\begin\{(?:tabular|longtable|array)|&[^&\n]*\\\\ *$", re.MULTILINE)
_GROUP = r"\{(?:[^{}]|\{[^{}]*+\})*+\}"
_OPTION = r"(?:\[[^][]*+\])?"
_LATEX_LAYOUT = re.compile(
    rf"(?<!\\)%.*|\\(?:begin|end|caption|label|cline|multirow{_OPTION}\{{\d+\}})(?:{_OPTION}{_GROUP})(?<!\*\}})"
    rf"(?:{_OPTION}{_GROUP})*|\\cmidrule(?:\(\w*\))?{_GROUP}|\\(?:(?:top|mid|bottom)rule|addlinespace){_OPTION}"
    rf"|\\hline|\\multirow{_OPTION}\{{\d+\}}\{{\*\}}|\\multicolumn\{{1\}}{_GROUP}"
)
_SPELLINGS = [
    (re.compile(pattern), plain)
    for pattern, plain in {
        r"\$([^$|]*)\$": r"\1",
        r"(?<![^|\s])(\*{1,2}|`+|__)([^|*`]{1,200})\1(?![^|\s])": r"\2",
        r"\\(?:text(?:bf|it|rm|tt|sc)?|math(?:bf|it|rm)|emph|num|bfseries|left|right)\b|\\[,;! ()]": "",
        rf"\\h?phantom{_GROUP}": "",
        r"(\\sqrt|\^)\{([^{}]*)\}": r"\1(\2)",
        r"\\[dt]?frac\{([^{}]*)\}\{([^{}]*)\}": r"((\1)/(\2))",
        r"\\(?:times|cdot)(?![a-z])": "*",
        r"\\(sqrt|alpha|[_#%&])": r"\1",
        r"[{}]": "",
        r"~": " ",
    }.items()
]


class Line(NamedTuple):
    number: int
    text: str
    follows_blank: bool = False

    @property
    def is_comment(self) -> bool:
        return _COMMENT.match(self.text) is not None

    @property
    def unmarked(self) -> str:
        return _COMMENT_MARK.sub("", self.text)


def plain_lines(name: str, text: str) -> Iterator[Line]:
    """The lines that are not blank. A typeset row becomes `cell|cell|`."""
    is_latex = _IS_LATEX.search(text) is not None
    count, follows_blank = 0, False
    for number, line in enumerate(text.split("\n"), start=1):
        if len(line) > limits.MAX_LINE:
            raise InputError(
                f"{name}, line {number}: is longer than the limit of {limits.MAX_LINE:,} characters"
            )
        follows_blank = follows_blank or not line.strip()
        for row in _latex_rows(line) if is_latex else [line] if line else []:
            if (count := count + 1) > limits.MAX_LINES:
                raise InputError(f"{name}: has more than the limit of {limits.MAX_LINES:,} lines")
            # A lone dash stands for a missing number.
            if _RULE.fullmatch(row) and re.search(r"--|==|[─-╿]|[|:]-", row):
                continue
            row = _PRINTED.sub("", _BARS.sub("|", row))
            if "|" in row and (is_latex or not row.lstrip().startswith(("%", "//"))):
                row = _plain_cells(row)
            if row.strip():
                yield Line(number, row, follows_blank)
                follows_blank = False


def _latex_rows(line: str) -> Iterator[str]:
    for row in re.split(rf"\\\\{_OPTION}|\\tabularnewline", _LATEX_LAYOUT.sub("", line)):
        cells = re.split(r"(?<!\\)&", row.replace("|", " "))
        yield f"|{'|'.join(cells)}|" if len(cells) > 1 else cells[0]


def _plain_cells(row: str) -> str:
    for pattern, plain in _SPELLINGS:
        row = pattern.sub(plain, row)
    bare = row.strip()
    has_border = row.startswith("| ") or (bare.startswith("|") and bare.endswith("|"))
    return bare[1:] if has_border else row
