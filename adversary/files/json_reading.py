"""Reads instances, and what is claimed of them, from JSON."""

import difflib
from collections.abc import Mapping
from typing import Any

from adversary.files import limits
from adversary.files.contents import FORMAT, Case, InstanceFile, RecordedAlgorithm, located
from adversary.files.json_parsing import JsonList, JsonObject, parse_json
from adversary.files.json_requests import read_number, read_requests
from adversary.files.numbers import quoted
from solvers.errors import InputError

_READ_KEYS = ("format", "requests", "cases", "algorithm", "parameters", "beta", "fingerprint")


def read_json(name: str, text: str) -> InstanceFile:
    documents, contradictions = case_documents(name, parse_json(name, text))
    cases, notices, count = [], [], 0
    for document in documents:
        with located(name, document.line):
            if not isinstance(requests := document.get("requests"), JsonList):
                raise InputError('expected the key "requests", with a list of requests')
            limits.check_request_count(count := count + len(requests), limits.MAX_REQUESTS_IN_FILE)
        instance, assumed = read_requests(name, requests)
        cases.append(Case(instance, recorded_algorithm(name, document), document))
        notices += assumed
    return InstanceFile(name, tuple(cases), tuple(dict.fromkeys(notices)), contradictions)


def case_documents(name: str, root: Any) -> tuple[list[JsonObject], tuple[str, ...]]:
    """An object for each case, and where the file contradicts itself."""
    if isinstance(root, JsonList):
        if root and all(isinstance(item, JsonObject) and "requests" in item for item in root):
            return _each_normalised(name, root), ()
        return [JsonObject(requests=root)], ()
    top = _normalised(name, root)
    if "cases" not in top:
        return [top], ()
    listed = top.pop("cases")
    if not isinstance(listed, JsonList) or not listed:
        raise InputError(f'{name}, line {top.line}: "cases" must be a list that is not empty')
    first, *others = _each_normalised(name, listed)
    if "requests" not in top and "ratio" not in top:
        for case in (first, *others):
            case.update(top | case)  # the algorithm may be named once for all
        return [first, *others], ()
    differing = [quoted(key) for key in first if first[key] != top.get(key)]
    contradiction = (
        f"the top level, taken as case 1, differs from the first of the cases in {', '.join(differing)}"
    )
    return [top, *others], (contradiction,) if differing else ()


def recorded_algorithm(name: str, document: JsonObject) -> RecordedAlgorithm | None:
    with located(name, document.line):
        given = document.get("parameters", {})
        if not isinstance(given, Mapping):
            raise InputError('"parameters" must be an object, such as {"beta": 0.9}')
        parameters = {key: read_number(f"parameter {quoted(key)}", value) for key, value in given.items()}
        if document.get("beta") is not None:
            beta = read_number("beta", document["beta"])
            if parameters.setdefault("beta", beta) != beta:
                raise InputError('"beta" and "parameters" give different values of beta')
        if "algorithm" not in document and not parameters:
            return None
        algorithm = _text(document, "algorithm", default="reroute")
        if not algorithm:
            raise InputError('"algorithm" is empty; name one, or leave the key out')
        is_file = ":" in algorithm or algorithm.endswith(".py")
        fingerprint = _text(document, "fingerprint", default="")
        return RecordedAlgorithm(algorithm if is_file else algorithm.lower(), parameters, fingerprint)


def _text(document: JsonObject, key: str, default: str) -> str:
    value = document.get(key, default)
    if type(value) is not str or not value.strip().isprintable() or len(value) > limits.MAX_CHARACTERS:
        raise InputError(f'"{key}" must be one short line of text')
    return value.strip()


def _each_normalised(name: str, documents: JsonList) -> list[JsonObject]:
    with located(name, documents.line):
        limits.check_case_count(len(documents))
    return [_normalised(name, document) for document in documents]


def _normalised(name: str, document: Any) -> JsonObject:
    """The object with its keys in lower case, once its format is known to be readable."""
    if not isinstance(document, JsonObject):
        raise InputError(f'{name}: expected an object with the key "requests"')
    result = JsonObject((key.strip().lower(), value) for key, value in document.items())
    result.line = document.line
    with located(name, document.line):
        _check_format(result)
        if len(result) < len(document):
            raise InputError("duplicate key: two differ only in letter case or spacing")
        missing = [key for key in _READ_KEYS if key not in result]
        for key in result.keys() - _READ_KEYS:
            for meant in difflib.get_close_matches(key[:40], missing, n=1, cutoff=0.82):
                if key != "case":
                    raise InputError(f'unknown key {quoted(key)}; did you mean "{meant}"?')
    return result


def _check_format(document: JsonObject) -> None:
    version = read_number('"format"', document.get("format", FORMAT))
    if version > FORMAT:
        raise InputError(f"format {version} is newer than this version reads ({FORMAT}); upgrade adversary")
    if version != FORMAT:
        raise InputError(f"there is no format {version}; the only one is {FORMAT}")
