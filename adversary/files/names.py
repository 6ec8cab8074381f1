"""What the field calls the columns of a table: papers on the repairperson and dial-a-ride, and lift logs."""

import difflib
import re
from collections.abc import Sequence
from functools import lru_cache

from adversary.files.units import without_unit_suffix

_PLACE = (
    "((position|pos|location|loc|point|floor|level|storey|stop|station|node|x|coord(inate)?)(no|number)?)"
)
_WHOSE = "(request|ride|trip|passenger|call)"
_SOURCE = "(sources?|src|origins?|orig|pickups?|pu|from|boarding)"
_SINK = "(destinations?|dest|dst|sinks?|dropoffs?|drop|delivery|targets?|to|alighting)"
# Alone, these may be times.
_START, _END = "(start|starting|begin|entry|departure)", "(end|ending|finish|final|exit|goal)"
_CALL_TIME = "(request|requested|call|booking|order)(time|timestamp|at)|timeof(call|request)"

# The surest names come first. Where two columns fit one role, the surer name wins.
_NAMES = (
    {
        "position": "positions?|pos|position[px]",
        "release": "releases?|release(times?|date)|arrival(time)?|(release|arrival)(time)?[art]",
        "weight": "weights?|weightw",
        "destination": "destinations?",
        "predicted": "predicted|predictions?|predicted(position|location)s?|pred|forecast",
        "case": "case",
    },
    {
        "position": "p|xs?|xpos(ition)?|x?coord(inate)?s?|loc(ations?)?|point|request(position|location)"
        "|(sources?|src|origin|pickup)(position|location|point)?|from",
        "release": "a|r|t|times?|rel|release(d|dat|dates)|arrival(time)?s|ready|(ready|request)times?",
        "weight": "w|wt|wgt|requestweight",
        "destination": "(dest|destination|dst|dropoff|delivery|target)(position|location|point)?|to",
        "case": "instance|scenario|(case|instance|scenario)(id|no|number|name)",
    },
    {
        "position": f"{_WHOSE}?{_SOURCE}{_PLACE}?|({_START}|call|calling){_PLACE}|{_PLACE}({_SOURCE}|start)",
        "release": f"{_CALL_TIME}|timestamp|timeof(arrival|release)|{_WHOSE}arrivaltime"
        "|earliest(pickup|start|departure)?(time)?",
        "destination": f"{_WHOSE}?{_SINK}{_PLACE}?|{_END}{_PLACE}|{_PLACE}({_SINK}|end)",
    },
    {"position": "floor|level|storey"},
)
_PATTERNS = [re.compile("|".join(f"(?P<{role}>{each[role]})" for role in each)) for each in _NAMES]
# Names that mean a ride's two ends only together, as in the papers' (a, b; r), (t, a, b) and (s, t, r).
_ENDS = (
    ("a", "b"),
    ("s", "[tde]"),
    ("[op]", "d"),
    ("u", "v"),
    ("x0", "x1"),
    ("x1", "x2"),
    (f"{_START}{_PLACE}?", f"{_END}|stop|arrival{_PLACE}"),
    (f"arrival{_PLACE}", ""),  # where the passenger arrives, beside a destination
)
# Names that win by the order above but have a second meaning, each with the rival that brings it out.
_RIVALS = (
    ("arrival.*", f"{_CALL_TIME}|departure(time)?|(pickup|boarding)time"),  # what arrives may be the lift
    ("t|time", _CALL_TIME),
    ("pickup", f"({_SOURCE}|{_START}){_PLACE}"),  # a log's pickup and dropoff may be times
    ("dropoff|delivery", f"({_SINK}|{_END}){_PLACE}|sink"),
)
# Words that suggest a role, too weakly to read a column by them.
_HINTS = {
    "position": "where|place|floor|pos|loc|coord",
    "release": "when|time|call|releas",
    "weight": "cost|priorit|importan|penalt|urgen|mass|weigh",
    "destination": "dest|drop|deliver|goal|target|^end$|^to$",
}
_OTHER_EVENT = re.compile("wait|travel|journey|ride|trip|transit|finish|complet|end|drop|deliver|max|last")

LABEL = re.compile(
    r"(request|req|job|row|customer|node|ride|trip|call|passenger)?(id|index|idx|no|nr|num|number|name|label)?"
    r"|i|j"
)
REMARK = re.compile(r"(note|comment|remark|description|title|author|colou?r|tag)s?|about|schema")
RESULT = re.compile(r"(completed|loaded|shareof)?(online|offline)(cost)?")
_SECOND_AXIS = "([yz](pos|position|coord|coordinate)?|lat|latitude)"
_AN_END = f"({_SOURCE}|{_SINK}|{_START}|{_END}|[012])"
PLANE = re.compile(f"{_AN_END}?{_SECOND_AXIS}|{_SECOND_AXIS}{_AN_END}")
CONSTRAINT = re.compile(
    r"deadlines?|(due|latest)(pickup|dropoff|delivery|arrival)?(date|time)?|duration|speed|maxridetime"
    r"|(service|processing|loading|dwell)(time)?"
)
# How many seats a ride takes.
SEATS = re.compile(r"(n|num|numberof)?(passengers|persons|people|seats)|passengercount|load|demand|groupsize")
# A unit, an index as in p_j, and the number that pandas gives to a repeated column.
_DECORATION = re.compile(r"\s*[(\[][^(\[]*[)\]]$|_\{?[ij]\}?$|\.[0-9]+$|^unnamed: 0$")


@lru_cache(maxsize=1024)
def plain_name(name: str) -> str:
    return re.sub(r"[\W_]", "", _DECORATION.sub("", name[:60].strip("$ ").lower()))


@lru_cache(maxsize=1024)
def _meaning(name: str) -> tuple[int, str | None]:
    """How doubtful the name is, from 0, and its role."""
    for spelling, least in ((name, 0), (without_unit_suffix(name), 2)):
        for doubt, pattern in enumerate(_PATTERNS):
            if found := pattern.fullmatch(plain_name(spelling)):
                return max(doubt, least), found.lastgroup
    return len(_NAMES), None


def usual_role(name: str, *, loosely: bool = True) -> str | None:
    doubt, role = _meaning(name)
    return role if loosely or not doubt else None


def surest(names: Sequence[str], places: Sequence[int], free: Sequence[int]) -> list[int]:
    """Those of the columns, all for one role, that no other's name beats; with their rivals among `free`."""
    least = min((_meaning(names[at])[0] for at in places), default=0)
    found = {at for at in places if _meaning(names[at])[0] == least}
    for name, rival in _RIVALS:
        if any(re.fullmatch(name, plain_name(names[at])) for at in found):
            found |= {at for at in free if re.fullmatch(rival, plain_name(names[at]))}
    return sorted(found)


def ride_ends(names: Sequence[str], roles: Sequence[str | None]) -> tuple[int, int] | None:
    """The two columns whose names make a ride, if other columns give the release and neither end."""
    if "release" not in roles:
        return None
    plain = [plain_name(without_unit_suffix(name)) for name in names]
    for first, second in _ENDS:
        starts = [at for at, name in enumerate(plain) if re.fullmatch(first, name)]
        ends = [at for at, role in enumerate(roles) if role == "destination"]
        ends = ends or [at for at, name in enumerate(plain) if name and re.fullmatch(second, name)]
        if len(starts) == len(ends) == 1 and starts != ends:
            others = {role for at, role in enumerate(roles) if at not in starts + ends}
            if "release" in others and "position" not in others:
                return starts[0], ends[0]
    return None


def suggests(name: str, role: str) -> bool:
    """Whether the name is a slip for the role, or hints at it and at no other."""
    plain = plain_name(name)
    hinted = [each for each, hint in _HINTS.items() if re.search(hint, plain)]
    is_hint = hinted == [role] and (role == "destination" or not _OTHER_EVENT.search(plain))
    return is_hint or bool(difflib.get_close_matches(plain, [role], cutoff=0.8))
