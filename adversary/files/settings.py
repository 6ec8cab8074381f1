"""What a file says beside its requests: the format, the algorithm, and the problem."""

import difflib
import re
from collections.abc import Iterator, Mapping
from typing import Any

from adversary.files import limits
from adversary.files.columns import plain_name
from adversary.files.contents import FORMAT, NEWEST_FORMAT, RecordedAlgorithm
from adversary.files.numbers import looks_numeric, quoted
from adversary.files.separators import Separators
from solvers.errors import InputError
from solvers.problem import DEFAULT_PROBLEM, Problem

READ_KEYS = ("format", "requests", "cases", "algorithm", "parameters", "beta", "fingerprint", "problem")

# Settings of other problems, each with the values that leave ours as it is.
_OTHER_PROBLEMS = {
    r"(server|vehicle)?(start|starting|initial|origin|depot|home)(pos|position|point|location|x|time|at)?"
    r"|server(pos|position)|[xt]0|(service|processing)times?": r"0(\.0*)?",
    r"(server|vehicle|max|maximum)?(speed|velocity)|(n|num|numberof)?(servers|vehicles)": r"1(\.0*)?",
    r"(metric)?space|metric|topology|dimensions?": r"(real )?line|1",
    r"deadlines?|duedates?|timewindows|horizon|closed|homing|return(to)?(origin|depot|home|start)?"
    r"|preemptive|preemption": "",
}
# Choices of a problem, which count only under the key "problem".
_CHOICES = {r"(vehicle|server)?capacity|halfline|unitweights": "", "objective": "latency"}


def check_keys(document: Mapping[str, Any]) -> None:
    version = Separators().read('"format"', document.get("format", FORMAT))
    if version > NEWEST_FORMAT:
        newest = f"this version reads ({NEWEST_FORMAT})"
        raise InputError(f"format {version} is newer than {newest}; upgrade adversary")
    if version not in (FORMAT, NEWEST_FORMAT):
        raise InputError(f"there is no format {version}; there are {FORMAT} and {NEWEST_FORMAT}")
    missing = [key for key in READ_KEYS if key not in document]
    for key in document.keys() - {*READ_KEYS, "case"}:
        for meant in difflib.get_close_matches(key[:40], missing, n=1, cutoff=0.82):
            raise InputError(f'unknown key {quoted(key)}; did you mean "{meant}"?')


def refuse_other_problems(place: str, settings: Mapping[str, Any]) -> None:
    causes = (
        (_OTHER_PROBLEMS, "adversary has one server, which starts at 0 at time 0 and has speed 1 on a line"),
        (
            _CHOICES,
            'choose it by flags, or in JSON as in "problem": {"objective": "makespan", "capacity": 2}',
        ),
    )
    for patterns, cause in causes:
        if keys := list(_keys_that_matter(settings, patterns, limits.MAX_NESTING)):
            raise InputError(
                f"{place}: {', '.join(map(quoted, keys[:12]))} would change the problem; {cause}"
            )


def _keys_that_matter(settings: Mapping[str, Any], patterns: Mapping[str, str], depth: int) -> Iterator[str]:
    for key, value in settings.items():
        for name, harmless in patterns.items():
            if re.fullmatch(name, plain_name(str(key))) and value is not None and value is not False:
                # Text such as a date or an author says where the file comes from.
                is_remark = harmless.startswith("0") and type(value) is str and not _is_number(value)
                if not is_remark and not re.fullmatch(harmless, str(value).lower()):
                    yield str(key)
        if isinstance(value, Mapping) and depth and key not in READ_KEYS:
            yield from _keys_that_matter(value, patterns, depth - 1)


def _is_number(text: str) -> bool:
    return looks_numeric(text) and not re.search(r":|\d-\d", text)


def recorded_algorithm(document: Mapping[str, Any]) -> RecordedAlgorithm | None:
    given, number = document.get("parameters", {}), Separators().read
    if not isinstance(given, Mapping):
        raise InputError('"parameters" must be an object, such as {"beta": 0.9}')
    parameters = {key: number(f"parameter {quoted(key)}", value) for key, value in given.items()}
    if document.get("beta") is not None:
        beta = number("beta", document["beta"])
        if parameters.setdefault("beta", beta) != beta:
            raise InputError('"beta" and "parameters" give different values of beta')
    if "algorithm" not in document and not parameters and "problem" not in document:
        return None
    algorithm = _text(document, "algorithm", default="reroute")
    if not algorithm:
        raise InputError('"algorithm" is empty; name one, or leave the key out')
    is_file = ":" in algorithm or algorithm.endswith(".py")
    fingerprint = _text(document, "fingerprint", default="")
    name = algorithm if is_file else algorithm.lower()
    return RecordedAlgorithm(name, parameters, fingerprint, _recorded_problem(document))


def _recorded_problem(document: Mapping[str, Any]) -> Problem | None:
    """What we write names its problem unless that is the default one. What people write need not."""
    if "problem" in document:
        given = document["problem"]
        if type(given) is str and re.search("(?i)repair|trp", given):  # a remark that names ours
            return DEFAULT_PROBLEM
        return Problem.from_json({"objective": given} if type(given) is str else given)
    return DEFAULT_PROBLEM if "exact" in document or str(document.get("format")) == str(FORMAT) else None


def _text(document: Mapping[str, Any], key: str, default: str) -> str:
    value = document.get(key, default)
    if type(value) is not str or not value.strip().isprintable() or len(value) > limits.MAX_CHARACTERS:
        raise InputError(f'"{key}" must be one short line of text')
    return value.strip()
