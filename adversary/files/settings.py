"""What a file says beside its requests: the format, the algorithm, and the problem."""

import difflib
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from adversary.files import limits
from adversary.files.contents import FORMAT, NEWEST_FORMAT, AskProblem, RecordedAlgorithm
from adversary.files.names import plain_name
from adversary.files.numbers import looks_numeric, quoted
from adversary.files.separators import Separators
from solvers.choices import RESTRICTIONS
from solvers.errors import InputError
from solvers.problem import DEFAULT_PROBLEM, Problem

READ_KEYS = ("format", "requests", "cases", "algorithm", "parameters", "beta", "fingerprint", "problem")

# Settings of other problems, each with the values that leave ours as it is.
_OTHER_PROBLEMS = {
    r"(server|vehicle|lift|elevator)?(starts?|starting|initial|origin|depot|home)"
    r"(pos|position|point|location|floor|x|time|at)?"
    r"|server(pos|position)|[xt]0|(service|processing)times?": r"0(\.0*)?",
    r"(server|vehicle|lift|elevator|max|maximum)?(speed|velocity)"
    r"|(n|num|numberof)?(servers|vehicles|lifts|elevators|cars)": r"1(\.0*)?",
    r"(metric)?space|metric|topology|dimensions?": r"(real )?line|1",
    r"deadlines?|duedates?|timewindows|horizon|closed|homing|return(to)?(origin|depot|home|start)?"
    r"|preemptive|preemption": "",
}
# Choices of a problem, which count only under the key "problem".
_CHOICES = {
    "capacity": r"(vehicle|server|lift|elevator|car|max)?capacity|seats",
    **{name: name.replace("_", "") for name in ("half_line", "unit_weights")},
    "objective": "objective",
}


def check_keys(document: Mapping[str, Any]) -> None:
    version = Separators().read('"format"', document.get("format", FORMAT))
    if version > NEWEST_FORMAT:
        newest = f"this version reads ({NEWEST_FORMAT})"
        raise InputError(f"format {version} is newer than {newest}; upgrade adversary")
    if version not in range(FORMAT, NEWEST_FORMAT + 1):
        raise InputError(f"there is no format {version}; there are {FORMAT} to {NEWEST_FORMAT}")
    missing = [key for key in READ_KEYS if key not in document]
    for key in document.keys() - {*READ_KEYS, "case"}:
        for meant in difflib.get_close_matches(key[:40], missing, n=1, cutoff=0.82):
            raise InputError(f'unknown key {quoted(key)}; did you mean "{meant}"?')


def refuse_other_problems(place: str, settings: Mapping[str, Any]) -> None:
    keys = [
        key
        for key, value in _flattened(settings, limits.MAX_NESTING)
        for name, harmless in _OTHER_PROBLEMS.items()
        if re.fullmatch(name, plain_name(key)) and not re.fullmatch(harmless, str(value).lower())
        # Text such as a date or an author says where the file comes from.
        if not (harmless.startswith("0") and type(value) is str and not _is_number(value))
    ]
    if keys:
        raise InputError(
            f"{place}: {', '.join(map(quoted, keys[:12]))} would change the problem; "
            "adversary has one server, which starts at 0 at time 0 and has speed 1 on a line"
        )


def is_choice(key: str) -> bool:
    return any(re.fullmatch(name, plain_name(key)) for name in _CHOICES.values())


def check_choices(place: str, settings: Mapping[str, Any], problem: AskProblem) -> list[str]:
    """A choice that stands outside the key "problem" must agree with the problem. Returns the notices."""
    notices = []
    for key, value in _flattened(settings, limits.MAX_NESTING):
        for choice in (each for each, name in _CHOICES.items() if re.fullmatch(name, plain_name(key))):
            text, flag = str(value).lower().replace(" ", "-"), f"--{choice.replace('_', '-')}"
            is_switch = choice in RESTRICTIONS
            asked = problem()
            try:
                stated = replace(asked, **{choice: text not in ("0", "no", "false") if is_switch else text})  # type: ignore[arg-type]
            except InputError as error:
                raise InputError(f"{place}: {error}") from None
            if stated == asked or (is_switch and not getattr(stated, choice)):
                continue
            if text == DEFAULT_PROBLEM.objective:
                notices.append(f"it names the objective {text}, but the problem is {asked}")
                continue
            flag += "" if is_switch else f" {stated.to_json()[choice]}"
            raise InputError(
                f"{place}: {quoted(key)} would change the problem, which is {asked}; add {flag}, "
                'or remove it. JSON chooses as in "problem": {"objective": "makespan", "capacity": 2}'
            )
    return notices


def _flattened(settings: Mapping[str, Any], depth: int) -> Iterator[tuple[str, Any]]:
    """The settings that are made, also within others."""
    for key, value in settings.items():
        if value is not None and value is not False:
            yield str(key), value
        if isinstance(value, Mapping) and depth and key not in READ_KEYS:
            yield from _flattened(value, depth - 1)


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
