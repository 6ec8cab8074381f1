"""Blocks of rows within one table: which of them are instances of their own."""

import re
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from adversary.files.columns import listed
from adversary.files.markup import Line

# Such as "# instance 2", "Case B: the long one", "[second example]" and "--- run 3 ---".
_KIND = "(instance|case|scenario|example|test ?case|test|run|experiment|trial|input|sequence|data ?set|table)"
_HEADING = re.compile(
    rf"[\W_]*+({_KIND}([\s_#:=,;.-]*+([0-9]+|\b[a-z]\b|\b[ivx]+\b|one|two|three)|\s*:.*)"
    rf"|(first|second|third|fourth|next|new|another|[0-9]+(st|nd|rd|th)) {_KIND})([\W_]*|\s*[:(–—-].*)"
)


def is_heading(line: Line) -> bool:
    """Whether the line announces an instance."""
    return _HEADING.fullmatch(line.text[:200].lower()) is not None


@dataclass
class Breaks:
    """The numbers of the lines that stand between rows."""

    headings: list[int] = field(default_factory=list)
    headers: list[int] = field(default_factory=list)  # the header again
    comments: list[int] = field(default_factory=list)
    gaps: list[int] = field(default_factory=list)  # the line after a blank one

    def divide(self, rows: Sequence[int]) -> tuple[list[int], list[str]]:
        """For each row, by its line, the number of its instance; and the notices."""
        blocks, starts, doubts, gaps = [0], [], [], []
        for above, row in pairwise(rows):
            heading, header, comment, gap = (
                bisect_right(lines, above) < bisect_right(lines, row)
                for lines in (self.headings, self.headers, self.comments, self.gaps)
            )
            # A header that follows a row at once is left over from joining files.
            if heading or (header and (comment or gap)):
                starts.append(str(row))
            elif header or comment:
                doubts.append(row)
            elif gap:
                gaps.append(row)
            blocks.append(len(starts))
        if len(gaps) == len(rows) - 1 > 1:
            gaps = []  # the table is double-spaced
        notices = []
        if starts:
            firsts = listed([str(rows[0]), *starts])
            notices.append(f"its blocks of rows are read as {len(starts) + 1} instances, from lines {firsts}")
        if joined := [str(row) for row in sorted(doubts + gaps)]:
            notices.append(
                f"the same instance goes on after the break above line {listed(joined)}; "
                "a line such as '# instance 2' would begin another"
            )
        return blocks, notices
