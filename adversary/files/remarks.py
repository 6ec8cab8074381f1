"""Titles, comments and cells beside a table. They set nothing, so one that seems to is refused or named."""

import re
from collections.abc import Iterable

from adversary.files.blocks import is_heading
from adversary.files.columns import listed
from adversary.files.contents import AskProblem
from adversary.files.markup import Line
from adversary.files.numbers import quoted
from adversary.files.settings import check_choices, is_choice, refuse_other_problems

_LONGEST = 400  # characters of a remark that are searched
_NUMBER = r"-?[0-9]*[.,]?[0-9]+"
_VALUE = rf"{_NUMBER}|inf(?:inite|inity)?|∞|unlimited|true|yes|latency|(?:closed.)?makespan"
_UNIT = r"(?: ?[a-z/]{1,10})?"
# A name and a value: as the whole remark, or as one of several with a sign between them.
_WHOLE = re.compile(rf'[\W_]*+([a-z][a-z_ -]{{0,30}}?)[\s":=,;|]++({_VALUE}){_UNIT}[\s",;|*/]*+')
_AMONG_OTHERS = re.compile(
    rf'(?:^|[,;|(:\t]|(?<=[0-9]) )[\W_]*+([a-z][a-z_ -]{{0,30}}?)"? ?[:=,;\t][\s"]*+({_VALUE})(?=[\s",;|)]|$)'
)
_TOPIC = re.compile(
    r"\b(capacity|seats|speed|velocity|depot|objective|makespan|half.?line|deadlines?|servers|vehicles"
    r"|(starts?|begins?) (at|on|in|from)|units?|beta|theta|alpha)\b|[βθ]"
    r"|\b(algorithm|problem|parameters?)\s*[:=,;\t]"
    r"|\bin (k?m|(kilo)?met(er|re)s|miles|feet|seconds|minutes|hours)\b|[a-z] ?[:=] ?-?[0-9.]++(?![:/-])"
)


def check_remarks(name: str, remarks: Iterable[Line], problem: AskProblem) -> list[str]:
    """Refuse a setting that would change the problem. The notices name other remarks that may be settings."""
    doubtful, notices = dict[int, str](), []
    for line in remarks:
        text, place = line.text[:_LONGEST].lower(), f"{name}, line {line.number}"
        whole = _WHOLE.fullmatch(text)
        pairs = [whole.groups()] if whole else _AMONG_OTHERS.findall(text)
        settings = {key.strip(): value.replace(",", ".") for key, value in pairs}
        refuse_other_problems(place, settings)
        notices += check_choices(place, settings, problem)
        if whole and is_choice(whole[1]):
            continue  # it agrees with the problem, or has its notice
        if (whole and not is_heading(line)) or _TOPIC.search(text):
            words = " ".join(line.unmarked.split()).strip(",;|")
            doubtful.setdefault(line.number, f"line {line.number} ({quoted(words)})")
    if doubtful:
        notices.append(
            f"remarks set nothing, although these look like settings: {listed([*doubtful.values()])}"
        )
    return notices
