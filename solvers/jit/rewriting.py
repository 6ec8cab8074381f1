"""A numba pipeline for users' code. It needs no source text, so it serves notebooks as it does files.

Closures, generator expressions and users' classes become what numba accepts, and an endless loop an error.
"""

import dataclasses
import operator
import types
from typing import Any

from numba.core import compiler, compiler_machinery, ir, ir_utils, typed_passes, untyped_passes
from numba.core.dispatcher import Dispatcher

from solvers.jit import idioms
from solvers.jit.attributes import check_store, empty_list
from solvers.jit.bytecode import Inherited
from solvers.jit.inlining import Editor, is_expression
from solvers.jit.intrinsics import burn_fuel
from solvers.jit.linking import HelperCompiler
from solvers.jit.objects import Objects
from solvers.jit.probes import is_users_class
from solvers.jit.reasons import NotCompilableError, explaining
from solvers.simulation.blame import is_users
from solvers.simulation.lowering import Function

# The name under which the copies of a user's functions find their `Objects`.
OBJECTS = "__objects__"
_FOLDED = (float, operator.attrgetter, operator.itemgetter)  # called at once, if on constants
_WITH_EMPTY = {operator.eq: idioms.is_false, operator.ne: bool}
_MAX_EDITS = 2_000


def _value(statement: Any) -> Any:
    return statement.value if isinstance(statement, ir.Assign | ir.SetAttr) else None


class _Rewriter:
    def __init__(self, state: Any) -> None:
        self._function, self._arguments = state.func_id.func, state.args
        self._objects: Objects = self._function.__globals__[OBJECTS]
        self._objects.meet(state.args)
        self._editor = Editor(state.func_ir)

    def run(self) -> None:
        # A generator becomes a list only when no call is left that could consume it as it comes.
        rules = (self._rewrite_call, self._rewrite_object, self._rewrite_generator)
        for _ in range(_MAX_EDITS):
            if not any(rule(*step) for rule in rules for step in self._editor.statements()):
                return self._editor.tidy()
        raise NotCompilableError("its inner functions call each other without end; write a loop instead")

    def _rewrite_call(self, block: Any, statement: Any) -> bool:
        call, editor = _value(statement), self._editor
        if not is_expression(call, "call") or call.vararg or call.varkwarg or editor.is_generator(call):
            return False
        callee, arguments, keywords = editor.source(call.func), list(call.args), dict(call.kws)
        sources = [editor.source(value) for value in (*arguments, *keywords.values())]
        if isinstance(callee, Inherited):
            return self._rewrite_super(block, statement, callee.name)
        if is_expression(callee, "getattr"):
            receiver, owner = callee.value, editor.source(callee.value)
            if is_expression(owner, "call") and editor.source(owner.func) is super:
                editor.cancel(owner)
                return self._rewrite_super(block, statement, callee.attr)
            if isinstance(owner, types.ModuleType) or is_users_class(owner):
                callee = self._objects.member(owner, callee.attr)
            elif callee.attr == "sort" and (keywords or not arguments):
                callee, arguments = idioms.sort_in_place, [receiver]
            elif callee.attr == "_replace":
                callee, arguments = dataclasses.replace, [receiver]

        if isinstance(callee, types.MethodType):
            owner = callee.__self__
            if not isinstance(owner, type):
                is_algorithm = not is_users(self._function.__globals__["__name__"])  # called once, by us
                owner = editor.call(block, statement, self._objects.copier(owner, is_algorithm))
            method = self._objects.compiled(callee.__func__).py_func
            editor.inline(block, statement, method, [owner, *arguments], keywords)
        elif is_expression(callee, "make_function"):
            editor.inline(block, statement, callee, arguments, keywords)
        elif isinstance(callee, Dispatcher) and any(is_expression(item, "make_function") for item in sources):
            editor.inline(block, statement, callee.py_func, arguments, keywords)  # closures cannot be passed
        elif is_users_class(callee):
            make = self._objects.constructor(callee, len(arguments), tuple(keywords))
            statement.value = editor.call(block, statement, make, *arguments, **keywords)
        elif callee is dataclasses.replace:
            replace = self._objects.replacer(list(keywords))
            statement.value = editor.call(block, statement, replace, *arguments, *keywords.values())
        elif isinstance(callee, operator.attrgetter) and len(names := callee.__reduce__()[1]) == 1:
            statement.value = ir.Expr.getattr(arguments[0], names[0], statement.loc)
        elif isinstance(callee, operator.itemgetter) and len(keys := callee.__reduce__()[1]) == 1:
            statement.value = editor.call(block, statement, idioms.item_of, arguments[0], keys[0])
        elif any(callee is maker for maker in _FOLDED) and all(isinstance(key, int | str) for key in sources):
            statement.value = ir.Global("constant", callee(*sources), statement.loc)
        else:
            return self._rewrite_built_in(block, statement, callee, arguments, keywords)
        return True

    def _rewrite_built_in(
        self, block: Any, statement: Any, callee: Any, arguments: list[Any], keywords: dict[str, Any]
    ) -> bool:
        editor = self._editor
        if not isinstance(callee, type | types.BuiltinFunctionType | types.FunctionType):
            return False
        lazy = bool(arguments) and editor.is_generator(arguments[0])
        is_idiom = callee.__module__ == idioms.__name__
        function = callee if is_idiom else idioms.stand_in(callee, len(arguments), keywords, lazy)
        if function is None:
            return False
        if callee in (min, max):
            items = ir.Expr.build_tuple(arguments, statement.loc) if len(arguments) > 1 else arguments[0]
            arguments = [items, callee is max]
        blocks = editor.inline(block, statement, function, arguments, keywords)
        for step in (step for inner in blocks.values() for step in inner.body):
            for node in (step, getattr(step, "value", step), *step.list_vars()):
                if getattr(getattr(node, "loc", None), "filename", None) == idioms.__file__:
                    node.loc = statement.loc  # a message must name the user's line
        if any(any(inner.find_exprs("iternext")) for inner in blocks.values()):
            editor.statements()
            for generator in filter(editor.is_generator, arguments):
                editor.fuse(blocks, generator)
        return True

    def _rewrite_super(self, block: Any, statement: Any, name: str) -> bool:
        function, call = self._function, statement.value
        cells = dict(zip(function.__code__.co_freevars, function.__closure__ or (), strict=True))
        inherited = getattr(super(cells["__class__"].cell_contents, self._arguments[0].instance_class), name)
        this = block.scope.get_exact(function.__code__.co_varnames[0])
        if inherited is object.__init__:
            statement.value = ir.Const(None, statement.loc)
        else:
            method = self._objects.compiled(inherited)
            statement.value = self._editor.call(block, statement, method, this, *call.args, **dict(call.kws))
        return True

    def _rewrite_object(self, block: Any, statement: Any) -> bool:
        value, editor = _value(statement), self._editor
        if isinstance(statement, ir.SetAttr) and editor.is_empty_list(value):
            editor.cancel(editor.definition(value))  # numba could not tell what it is to hold
            typed = editor.call(block, statement, empty_list, statement.target, statement.attr)
            statement.value = editor.variable(block, statement, typed)
        elif is_expression(value, "binop") and value.fn in _WITH_EMPTY and editor.is_empty_list(value.rhs):
            editor.cancel(editor.definition(value.rhs))
            statement.value = editor.call(block, statement, _WITH_EMPTY[value.fn], value.lhs)
        elif is_expression(value, "unary") and value.fn is operator.not_:
            statement.value = editor.call(block, statement, idioms.is_false, value.value)
        elif is_expression(value, "getattr") and value.attr == "append" and editor.is_new_set(value.value):
            value.attr = "add"
        elif is_expression(value, "getattr") and is_users_class(owner := editor.source(value.value)):
            statement.value = ir.Global(value.attr, self._objects.member(owner, value.attr), statement.loc)
        elif isinstance(value, ir.Global | ir.FreeVar) and is_users_class(type(value.value)):
            statement.value = editor.call(block, statement, self._objects.copier(value.value))
        else:
            return False
        return True

    def _rewrite_generator(self, block: Any, statement: Any) -> bool:
        call = _value(statement)
        if not is_expression(call, "call") or not self._editor.is_generator(call):
            return False
        generator = self._editor.variable(block, statement, call)
        statement.value = self._editor.call(block, statement, idioms.listed, generator)
        return True


def _rewrite(state: Any) -> None:
    _Rewriter(state).run()


def _burn_fuel_in_loops(state: Any) -> None:
    code, editor = state.func_ir, Editor(state.func_ir)
    for label in ir_utils.compute_cfg_from_blocks(code.blocks).loops():
        head = code.blocks[label]
        if not any(head.find_exprs("iternext")):  # a `for` loop ends by itself
            editor.variable(head, first := head.body[0], editor.call(head, first, burn_fuel))
    code._definitions = ir_utils.build_definitions(code.blocks)


def _check_stores(state: Any) -> None:
    for block in state.func_ir.blocks.values():
        for store in block.find_insts(ir.SetAttr):
            check_store(
                state.typemap[store.target.name], store.attr, state.typemap[store.value.name], store.loc
            )


def _as_pass(edit: Function) -> Any:
    members = {
        "_name": edit.__name__,
        "__init__": lambda self: compiler_machinery.FunctionPass.__init__(self),
    }
    members["run_pass"] = lambda self, state: edit(state) is None
    kind = type(edit.__name__, (compiler_machinery.FunctionPass,), members)
    return compiler_machinery.register_pass(mutates_CFG=True, analysis_only=False)(kind)


_PASSES = (
    (_as_pass(_rewrite), untyped_passes.FixupArgs),
    (_as_pass(_burn_fuel_in_loops), untyped_passes.InlineClosureLikes),
    (_as_pass(_check_stores), typed_passes.NopythonTypeInference),
)


class UsersCompiler(HelperCompiler):
    def define_pipelines(self) -> list[Any]:
        pipeline = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        for ours, before in _PASSES:
            pipeline.add_pass_after(ours, before)
        pipeline.finalize()
        return [pipeline]

    def compile_extra(self, function: Function) -> Any:
        with explaining(function):
            return super().compile_extra(function)
