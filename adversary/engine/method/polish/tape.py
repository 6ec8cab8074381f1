"""Numbers that write down how they arise and how they compare, so that a run can be redone elsewhere."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from typing import Any

LINEAR, PRODUCT, QUOTIENT, POWER = range(4)
# A longer run would take more time to polish than a trial has.
MAX_NODES = 150_000


class Tape:
    """Node 0 is the number 1, the variables follow, and then each operation that differs from all before."""

    def __init__(self, variables: int) -> None:
        self.first_operation = 1 + variables
        # (kind, factor, node, factor, node)
        self.operations: dict[tuple[int, float, int, float, int], int] = {}
        # The nodes that must not become positive, with the size of the numbers that were compared.
        self.limits: dict[int, float] = {}
        self.comparisons = 0  # repeats included

    def number(self, value: Any) -> Traced:
        return value if type(value) is Traced else Traced(float(value), float(value), 0, self)

    def node(self, *operation: Any) -> int:
        node = self.operations.setdefault(operation, self.first_operation + len(self.operations))
        if node > MAX_NODES:
            raise MemoryError
        return node

    def keep_order(self, smaller: Traced, larger: Traced) -> None:
        self.comparisons += 1
        if smaller.node != larger.node or (smaller.node and smaller.factor != larger.factor):
            node = self.node(LINEAR, smaller.factor, smaller.node, -larger.factor, larger.node)
            self.limits[node] = abs(larger.value)


def _comparison(holds: Callable[[float, float], bool], on_tie: bool) -> Callable[[Traced, Any], bool]:
    """`on_tie` says whether equal numbers give the same answer as a left one that is smaller."""

    def compare(self: Traced, other: Any) -> bool:
        other = self.tape.number(other)
        if math.isfinite(self.value - other.value):
            if self.value < other.value or (on_tie and self.value == other.value):
                self.tape.keep_order(self, other)
            else:
                self.tape.keep_order(other, self)
        return holds(self.value, other.value)

    return compare


class Traced:
    """A float that is `factor` times a node of the tape. What leaves it, as in `math.log`, is constant."""

    __slots__ = ("factor", "node", "tape", "value")

    def __init__(self, value: float, factor: float, node: int, tape: Tape) -> None:
        self.value, self.factor, self.node, self.tape = value, factor, node, tape

    def _scaled(self, value: float, factor: float) -> Traced:
        return Traced(value, factor * self.factor, self.node if factor else 0, self.tape)

    def _sum(self, other: Traced, sign: float) -> Traced:
        value, tape = self.value + sign * other.value, self.tape
        if self.node == other.node:
            factor = self.factor + sign * other.factor
            return Traced(value, factor, self.node if factor else 0, tape)
        if not self.factor or not other.factor:
            return self if self.factor else other._scaled(value, sign)
        return Traced(
            value, 1.0, tape.node(LINEAR, self.factor, self.node, sign * other.factor, other.node), tape
        )

    def _combined(self, kind: int, value: float, other: Traced) -> Traced:
        return Traced(
            value, 1.0, self.tape.node(kind, self.factor, self.node, other.factor, other.node), self.tape
        )

    def __add__(self, number: Any) -> Traced:
        return self._sum(self.tape.number(number), 1.0)

    def __sub__(self, number: Any) -> Traced:
        return self._sum(self.tape.number(number), -1.0)

    def __mul__(self, number: Any) -> Traced:
        other = self.tape.number(number)
        value = self.value * other.value
        if self.node and other.node:
            return self._combined(PRODUCT, value, other)
        return self._scaled(value, other.value) if self.node else other._scaled(value, self.value)

    def __truediv__(self, number: Any) -> Traced:
        other = self.tape.number(number)
        value = self.value / other.value
        return self._combined(QUOTIENT, value, other) if other.node else self._scaled(value, 1 / other.value)

    def __pow__(self, number: Any) -> Traced:
        exponent = self.tape.number(float(number))
        return self._combined(POWER, math.pow(self.value, exponent.value), exponent)

    __radd__, __rmul__ = __add__, __mul__

    def __rsub__(self, number: Any) -> Traced:
        return self.tape.number(number) - self

    def __rtruediv__(self, number: Any) -> Traced:
        return self.tape.number(number) / self

    def __neg__(self) -> Traced:
        return self._scaled(-self.value, -1.0)

    def __pos__(self) -> Traced:
        return self

    def __abs__(self) -> Traced:
        return -self if self < 0 else self

    __lt__ = _comparison(operator.lt, on_tie=False)
    __le__ = _comparison(operator.le, on_tie=True)
    __gt__ = _comparison(operator.gt, on_tie=True)
    __ge__ = _comparison(operator.ge, on_tie=False)

    def __eq__(self, number: object) -> bool:
        # Unequal numbers may pass each other: that they meet is too unlikely to fence off.
        return self.value == self.tape.number(number).value and self <= number and self >= number

    def __hash__(self) -> int:
        return hash(self.value)

    def __bool__(self) -> bool:
        return self != 0

    def __float__(self) -> float:
        return self.value

    def __int__(self) -> int:
        return int(self.value)

    def __format__(self, spec: str) -> str:
        return format(self.value, spec)


# The columns of the table in which a tape is replayed.
VALUE, REACH, LEFT_SLOPE, RIGHT_SLOPE, ADJOINT = range(5)


def replay(operations: Any, nodes: Any, outputs: Any, gradients: Any) -> None:
    """Fill in the nodes from the variables' values, and the gradient of each output that may reach 0.

    A variable's reach is how far it may move. Outputs out of reach get no gradient, which saves most work.
    """
    first = len(nodes) - len(operations)
    for index in range(len(operations)):
        kind, left, right = operations[index, 0], int(operations[index, 2]), int(operations[index, 4])
        a, b = operations[index, 1] * nodes[left, VALUE], operations[index, 3] * nodes[right, VALUE]
        if kind == LINEAR:
            value, by_a, by_b = a + b, 1.0, 1.0
        elif kind == PRODUCT:
            value, by_a, by_b = a * b, b, a
        elif kind == QUOTIENT:
            value, by_a, by_b = a / b, 1 / b, -a / (b * b)
        else:
            value, by_a, by_b = a**b, b * a ** (b - 1) if a != 0 else 0.0, 0.0
        by_left, by_right, node = by_a * operations[index, 1], by_b * operations[index, 3], first + index
        nodes[node, VALUE], nodes[node, LEFT_SLOPE], nodes[node, RIGHT_SLOPE] = value, by_left, by_right
        nodes[node, REACH] = abs(by_left) * nodes[left, REACH] + abs(by_right) * nodes[right, REACH]
    for row in range(len(outputs)):
        output = outputs[row]
        if nodes[output, VALUE] + nodes[output, REACH] < 0:
            continue
        nodes[output, ADJOINT] = 1.0
        for node in range(output, first - 1, -1):
            adjoint = nodes[node, ADJOINT]
            if adjoint != 0:
                nodes[node, ADJOINT] = 0.0
                nodes[int(operations[node - first, 2]), ADJOINT] += adjoint * nodes[node, LEFT_SLOPE]
                nodes[int(operations[node - first, 4]), ADJOINT] += adjoint * nodes[node, RIGHT_SLOPE]
        for node in range(1, first):
            gradients[row, node - 1], nodes[node, ADJOINT] = nodes[node, ADJOINT], 0.0
