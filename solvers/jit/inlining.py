"""Edits numba's intermediate code: puts a function's body, or a generator's, in the place of its call."""

import inspect
import itertools
import types
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from numba.core import compiler, ir, ir_utils

from solvers.simulation.lowering import Function, nested_code

_PURE = ("build_list", "build_tuple", "getattr", "make_function")


def is_expression(value: Any, op: str) -> bool:
    return isinstance(value, ir.Expr) and value.op == op


class Editor:
    """Where an argument is no `ir.Var`, it stands for itself."""

    def __init__(self, code: Any) -> None:
        self._code, self._blocks = code, code.blocks
        self._scope = next(iter(code.blocks.values())).scope
        self._numbers = itertools.count()
        self._globals: dict[int, dict[str, Any]] = {}  # by the id of an inner function's code
        self._note_globals(code.func_id.func)

    def statements(self) -> Iterator[tuple[Any, Any]]:
        """Each with its block. Begin again after an edit."""
        self._code._definitions = ir_utils.build_definitions(self._blocks)
        return ((block, statement) for block in self._blocks.values() for statement in block.body)

    def source(self, value: Any, depth: int = 0) -> Any:
        """The constant or the expression that a variable always holds, or else the variable."""
        if isinstance(value, ir.Global | ir.FreeVar | ir.Const):
            return value.value
        if not isinstance(value, ir.Var) or depth > len(self._blocks) + 20:
            return value
        first, *others = self._code._definitions[value.name] or [value]
        if first is value or any(other != first for other in others):
            return value
        return self.source(first, depth + 1)

    def definition(self, variable: Any) -> Any:
        return self._code._definitions[variable.name][0]

    def is_empty_list(self, variable: Any) -> bool:
        """Whether it is `[]`, written on the spot."""
        made = self.definition(variable)
        return variable.is_temp and is_expression(made, "build_list") and not made.items

    def is_new_set(self, variable: Any) -> bool:
        """Whether it is the set of a comprehension, which passes from one nameless variable to the next."""
        met, unread = set(), [variable]
        while unread:
            if is_expression(value := unread.pop(), "build_set"):
                return True
            if isinstance(value, ir.Var) and value.is_temp and value.name not in met:
                met.add(value.name)
                unread += self._code._definitions[value.name]
        return False

    def is_generator(self, value: Any) -> bool:
        call = self.source(value)
        made: Any = self.source(call.func) if is_expression(call, "call") else None
        return is_expression(made, "make_function") and bool(made.code.co_flags & inspect.CO_GENERATOR)

    def variable(self, block: Any, statement: Any, value: Any) -> Any:
        """A variable that holds the value, from just before the statement on."""
        if isinstance(value, ir.Var):
            return value
        target = self._scope.make_temp(statement.loc)
        block.body.insert(
            _index(block, statement), ir.Assign(_node(value, statement.loc), target, statement.loc)
        )
        return target

    def call(self, block: Any, statement: Any, function: Any, *arguments: Any, **keywords: Any) -> Any:
        """An expression for use in the statement."""
        callee, *given = (self.variable(block, statement, value) for value in (function, *arguments))
        named = [(name, self.variable(block, statement, value)) for name, value in keywords.items()]
        return ir.Expr.call(callee, given, named, statement.loc)

    def cancel(self, expression: Any) -> None:
        for _, step in self.statements():
            if isinstance(step, ir.Assign) and step.value is expression:
                step.value = ir.Const(None, step.loc)

    def inline(
        self, block: Any, statement: Any, callee: Any, arguments: Sequence[Any], keywords: Mapping[str, Any]
    ) -> dict[int, Any]:
        """The callee is a function or a `make_function`. Returns the blocks of its body."""
        function, cells = (callee, []) if isinstance(callee, types.FunctionType) else self._made(callee)
        self._note_globals(function)
        bound = inspect.signature(function).bind(*arguments, **keywords)
        bound.apply_defaults()
        values = list(bound.arguments.values())
        body = compiler.run_frontend(function).blocks
        blocks: dict[int, Any] = ir_utils.add_offset_to_labels(body, max(self._blocks) + 1)
        self._rename(blocks, dict(zip(function.__code__.co_freevars, cells, strict=False)))
        after = max(blocks) + 1
        for inner in blocks.values():
            inner.scope = self._scope
            for step in inner.find_insts(ir.Assign):
                if isinstance(step.value, ir.Arg):
                    step.value = _node(values[step.value.index], step.loc)
                elif isinstance(step.value, ir.FreeVar) and cells:
                    step.value = cells[step.value.index]
                elif is_expression(step.value, "cast"):
                    step.value = step.value.value
            if isinstance(end := inner.terminator, ir.Return):
                inner.body[-1:] = [ir.Assign(end.value, statement.target, end.loc), ir.Jump(after, end.loc)]
        self._blocks.update(blocks)
        self._split(block, statement, after, [ir.Jump(min(blocks), statement.loc)])
        return blocks

    def fuse(self, consumer: dict[int, Any], generator: Any) -> None:
        """Make the one `for` loop in the inlined `consumer` the body of the generator expression's loop."""
        call = self.source(generator)
        made = self.source(call.func)
        (entry,) = (block for block in consumer.values() if any(block.find_exprs("getiter")))
        ((label, head),) = (item for item in consumer.items() if any(item[1].find_exprs("iternext")))
        branch, loc, item = head.terminator, call.loc, self._scope.make_temp(call.loc)
        others = [block for block in consumer.values() if block is not entry]
        self.cancel(call)
        for step in (*entry.find_insts(ir.Assign), *head.find_insts(ir.Assign)):
            if is_expression(step.value, "pair_first"):
                step.value = item
            elif any(is_expression(step.value, op) for op in ("getiter", "iternext", "pair_second")):
                step.value = ir.Const(None, loc)
        head.body[-1] = ir.Jump(branch.truebr, loc)
        start = ir.Assign(call, self._scope.make_temp(loc), loc)
        entry.body[-1:] = [start, ir.Jump(branch.falsebr, loc)]
        producer = self.inline(entry, start, made, call.args, {})
        ((block, step),) = (
            (block, step)
            for block in producer.values()
            for step in block.find_insts(ir.Assign)
            if isinstance(step.value, ir.Yield)
        )
        resume = max(self._blocks) + 1
        self._split(block, step, resume, [ir.Assign(step.value.value, item, loc), ir.Jump(label, loc)])
        for block in others:
            block.body[-1] = _redirected(block.terminator, label, resume)

    def tidy(self) -> None:
        """Remove what edits have left unused, such as a lambda that numba could not make."""
        for label in ir_utils.compute_cfg_from_blocks(self._blocks).dead_nodes():
            del self._blocks[label]
        while True:
            used = {variable.name for _, step in self.statements() for variable in _read_by(step)}
            unused = [
                (block, step)
                for block, step in self.statements()
                if isinstance(step, ir.Assign) and step.target.name not in used and _is_pure(step.value)
            ]
            if not unused:
                break
            for block, step in unused:
                del block.body[_index(block, step)]
        self._code.blocks = ir_utils.rename_labels(self._blocks)
        self._code._reset_analysis_variables()
        self._code._definitions = ir_utils.build_definitions(self._code.blocks)

    def _note_globals(self, function: Function) -> None:
        self._globals.update((id(code), function.__globals__) for code in nested_code(function.__code__))

    def _made(self, made: Any) -> tuple[Any, list[Any]]:
        """A `make_function` as a function, and the variables that it shares with its surroundings."""
        defaults = self.source(made.defaults)
        defaults = tuple(defaults.items) if is_expression(defaults, "build_tuple") else defaults
        cells = [self._named(cell) for cell in self.source(made.closure).items] if made.closure else []
        closure = tuple(types.CellType(None) for _ in cells)
        return types.FunctionType(made.code, self._globals[id(made.code)], None, defaults, closure), cells

    def _named(self, variable: Any) -> Any:
        """Not a copy of it, since a closure sees later changes."""
        first = self.definition(variable)
        return self._named(first) if variable.is_temp and isinstance(first, ir.Var) else variable

    def _rename(self, blocks: dict[int, Any], shared: Mapping[str, Any]) -> None:
        suffix = f"__{next(self._numbers)}"
        renamed = {
            name: shared.get(name.partition(".")[0])
            or self._scope.redefine(name.replace(".", "__") + suffix, old.loc)
            for name, old in next(iter(blocks.values())).scope.localvars._con.items()
        }
        ir_utils.replace_vars(blocks, renamed)

    def _split(self, block: Any, statement: Any, label: int, ending: list[Any]) -> None:
        """The block ends in `ending` instead of the statement, and what came after that gets the label."""
        index, rest = _index(block, statement), ir.Block(self._scope, statement.loc)
        rest.body, block.body = block.body[index + 1 :], block.body[:index] + ending
        self._blocks[label] = rest


def _index(block: Any, statement: Any) -> int:
    return next(index for index, step in enumerate(block.body) if step is statement)


def _node(value: Any, loc: Any) -> Any:
    if isinstance(value, ir.Var | ir.Expr):
        return value
    return (
        ir.Const(value, loc)
        if isinstance(value, int | float | str | None)
        else ir.Global("value", value, loc)
    )


def _read_by(statement: Any) -> list[Any]:
    value = statement.value if isinstance(statement, ir.Assign) else statement
    if isinstance(value, ir.Var):
        return [value]
    return list(value.list_vars()) if isinstance(value, ir.Inst) else []


def _is_pure(value: Any) -> bool:
    plain = isinstance(value, ir.Var | ir.Const | ir.Global | ir.FreeVar)
    return plain or any(is_expression(value, op) for op in _PURE)


def _redirected(end: Any, old: int, new: int) -> Any:
    targets = [new if target == old else target for target in end.get_targets()]
    if isinstance(end, ir.Branch):
        return ir.Branch(end.cond, *targets, end.loc)
    return ir.Jump(*targets, end.loc) if isinstance(end, ir.Jump) else end
