"""Rewrites the bytecode of a user's function where numba would refuse it or misread it.

Each rewrite keeps the code's length, so that its jumps and its tables of lines and handlers still hold.
"""

import dis
from collections.abc import Iterator, Sequence
from types import CodeType
from typing import Any, NamedTuple

from solvers.simulation.lowering import Function

# Since Python 3.14, `any(x for ...)` and its like come twice: as a loop, and after this test as a call.
_TEST_FOR_A_BUILT_IN = ["COPY", "LOAD_COMMON_CONSTANT", "IS_OP", "POP_JUMP_IF_FALSE"]


class Inherited(NamedTuple):
    """Is called in the place of `super().name`."""

    name: str


def rewrite(function: Function) -> None:
    function.__code__ = _Rewriting(function.__code__, function.__globals__).done()


class _Rewriting:
    def __init__(self, code: CodeType, scope: dict[str, Any]) -> None:
        self._code, self._scope = code, scope
        self._data, self._names = bytearray(code.co_code), list(code.co_names)
        self._steps = [step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG"]

    def done(self) -> CodeType:
        for index, step in enumerate(self._steps):
            if step.opname == "SET_ADD":
                # numba would add to the loop's iterator. `rewriting.py` turns the `append` back into `add`.
                self._data[step.offset] = dis.opmap["LIST_APPEND"]
            elif step.opname == "LOAD_SUPER_ATTR" and (step.arg or 0) & 1:
                self._call_inherited(index)
            elif [each.opname for each in self._steps[index : index + 4]] == _TEST_FOR_A_BUILT_IN:
                self._keep_the_call(index)
        for first, last in self._output_statements():
            self._write(self._start(first), self._start(last + 1))
        constants = tuple(
            _Rewriting(item, self._scope).done() if isinstance(item, CodeType) else item
            for item in self._code.co_consts
        )
        return self._code.replace(co_code=bytes(self._data), co_consts=constants, co_names=tuple(self._names))

    def _call_inherited(self, last: int) -> None:
        """numba does not know the instruction that `super().name(...)` has had since Python 3.12."""
        first = max(index for index in range(last) if self._steps[index].argval == "super")
        name = self._steps[last].argval
        self._scope[f"super().{name}"] = Inherited(name)
        load = _instruction("LOAD_GLOBAL", len(self._names) << 1 | 1)
        self._names.append(f"super().{name}")
        caches = bytes(self._start(first + 1) - self._steps[first].offset - 2)
        self._write(self._start(first), self._start(last + 1), load + caches)

    def _keep_the_call(self, first: int) -> None:
        branch, end = self._steps[first + 3], self._start(first + 4)
        self._write(self._start(first), end, _instruction("JUMP_FORWARD", (branch.argval - end) // 2))

    def _output_statements(self) -> Iterator[tuple[int, int]]:
        """The first and last step of each `print(...)` and `server.note(...)`. numba formats no numbers."""
        steps = self._steps
        for last, call in enumerate(steps[:-1]):
            if call.opname in ("CALL", "CALL_KW", "CALL_FUNCTION_EX") and steps[last + 1].opname == "POP_TOP":
                first = last
                while first > 0 and steps[first - 1].opname != "RESUME" and _within(steps[first - 1], call):
                    first -= 1
                names = [step.argval for step in steps[first:last] if step.opname.startswith("LOAD_")]
                if names[:1] == ["print"] or names[:2] == ["server", "note"]:
                    yield first, last + 1

    def _start(self, index: int) -> int:
        """Of a step, with the words before it that extend its argument."""
        offset = self._steps[index].offset
        while offset and self._code.co_code[offset - 2] == dis.EXTENDED_ARG:
            offset -= 2
        return offset

    def _write(self, start: int, end: int, words: Sequence[int] = ()) -> None:
        """The stretch then does nothing but the words at its end."""
        self._data[start:end] = bytes([dis.opmap["NOP"], 0]) * ((end - start - len(words)) // 2) + bytes(
            words
        )


def _instruction(name: str, argument: int) -> bytes:
    high, low = divmod(argument, 256)
    return bytes([*((dis.EXTENDED_ARG, high) if high else ()), dis.opmap[name], low])


def _within(inner: dis.Instruction, outer: dis.Instruction) -> bool:
    if not inner.positions or not outer.positions or None in (*inner.positions, *outer.positions):
        return False
    part, whole = (tuple(step or ()) for step in (inner.positions, outer.positions))
    return whole[::2] <= part[::2] and part[1::2] <= whole[1::2]
