"""Reads from compiled Python which names a function uses, such as `np.random.rand`, and which it imports."""

import dis
from collections.abc import Callable, Iterator
from types import CodeType
from typing import NamedTuple

_GLOBALS = ("LOAD_GLOBAL", "LOAD_NAME")
_ATTRIBUTES = ("LOAD_ATTR", "LOAD_METHOD")
_CALLS = ("CALL", "CALL_KW", "CALL_FUNCTION_EX")
_PRINTS = frozenset({"print", "note", "debug", "info", "warning", "error"})
_CONVERSIONS = frozenset({"round", "len", "str", "int", "float", "format"})
_TEXT_METHODS = frozenset({"format", "isoformat", "total_seconds"})


class Use(NamedTuple):
    """A variable, and the attributes that are taken of it one after another."""

    path: tuple[str, ...]
    is_global: bool
    line: int | None


class Import(NamedTuple):
    """`variable` is set to what `__import__` returns for the module, or to these attributes of that."""

    variable: str
    module: str
    fromlist: tuple[str, ...] | None
    level: int
    attributes: tuple[str, ...]


class _Statement(NamedTuple):
    """Instructions up to a store, a jump or a discarded value: mostly one statement."""

    steps: list[dis.Instruction]
    uses: list[Use]


def imports(code: CodeType) -> Iterator[Import]:
    steps = _steps(code)
    for at, step in enumerate(steps):
        if step.opname != "IMPORT_NAME":
            continue
        level, fromlist, attributes = steps[at - 2].argval, steps[at - 1].argval, list[str]()
        left = len(fromlist or [step.argval])
        for later in steps[at + 1 :]:
            if later.opname == "IMPORT_FROM":
                attributes.append(later.argval)
            elif later.opname.startswith("STORE_"):
                yield Import(_names(later)[0], step.argval, fromlist, level, tuple(attributes))
                attributes, left = [], left - 1
            if not left or fromlist == ("*",):
                break


def attributes(code: CodeType) -> set[str]:
    """The names of those that it reads, of whatever object."""
    return {step.argval for step in _steps(code) if step.opname in (*_ATTRIBUTES, "LOAD_SUPER_ATTR")}


def uses(code: CodeType, is_clock: Callable[[Use], bool]) -> Iterator[Use]:
    """All but those of code that only times itself, and prints the result."""
    stretches = list(_stretches(code))
    idle = [each for each in stretches if _only_reports(each, is_clock)]
    live = [each for each in stretches if not _only_reports(each, is_clock)]
    for stretch in live:  # which grows
        yield from stretch.uses
        needed = {use.path[0] for use in stretch.uses}
        for other in [each for each in idle if each.steps[-1].argval in needed]:
            idle.remove(other)
            live.append(other)


def _only_reports(stretch: _Statement, is_clock: Callable[[Use], bool]) -> bool:
    """Whether it is a whole statement that prints or sets a local variable, and calls nothing of note."""
    steps, last = stretch.steps, stretch.steps[-1].opname
    left_on_stack = sum(dis.stack_effect(step.opcode, step.arg) for step in steps)
    if last not in ("POP_TOP", "STORE_FAST") or left_on_stack:
        return False
    prints = last == "POP_TOP" and any(use.path[-1] in _PRINTS for use in stretch.uses[:1])
    functions = sum(is_clock(use) or use.path[0] in _CONVERSIONS for use in stretch.uses)
    methods = sum(step.opname in _ATTRIBUTES and step.argval in _TEXT_METHODS for step in steps)
    harmless = prints + functions + methods
    calls = sum(step.opname in _CALLS for step in steps)
    return (prints or last == "STORE_FAST") and calls == harmless


def _stretches(code: CodeType) -> Iterator[_Statement]:
    stretch, in_path = _Statement([], []), False
    for step in _steps(code):
        stretch.steps.append(step)
        is_variable = step.opname in _GLOBALS or any(word in step.opname for word in ("LOAD_FAST", "DEREF"))
        if in_path and step.opname in _ATTRIBUTES:
            stretch.uses[-1] = stretch.uses[-1]._replace(path=(*stretch.uses[-1].path, step.argval))
        elif in_path := is_variable and "LOAD" in step.opname:
            line = step.positions.lineno if step.positions else None
            stretch.uses.extend(Use((name,), step.opname in _GLOBALS, line) for name in _names(step))
        is_end = step.opname.startswith(("STORE_", "POP_", "RETURN_")) or step.opcode in dis.hasjrel
        if is_end and not in_path:  # Python 3.13 has one instruction for a store and the next load
            yield stretch
            stretch = _Statement([], [])
    if stretch.steps:
        yield stretch


def _steps(code: CodeType) -> list[dis.Instruction]:
    return [step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG"]


def _names(step: dis.Instruction) -> tuple[str, ...]:
    return step.argval if isinstance(step.argval, tuple) else (step.argval,)
