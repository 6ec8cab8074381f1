"""Finds the statements at the top of a user's file that may have given a global variable its value."""

import __future__

import ast
import functools
from collections.abc import Iterator
from types import CodeType
from typing import NamedTuple

_FUNCTIONS = ast.FunctionDef, ast.AsyncFunctionDef


class Statement(NamedTuple):
    code: CodeType
    sets: frozenset[str]  # also by an attribute or an item, and in the functions that it calls
    mentions: frozenset[str]
    from_imports: tuple[ast.ImportFrom, ...]


@functools.lru_cache(maxsize=64)
def statements(text: str, path: str) -> list[Statement]:
    body = [node for node in ast.parse(text).body if not _is_for_scripts(node)]
    functions = {node.name: node for node in body if isinstance(node, _FUNCTIONS)}
    found = []
    for statement in body:
        nodes = list(_executed(statement))
        sets = {_root(node) for node in nodes if _is_stored(node)}
        sets |= {node.name for node in nodes if isinstance(node, (*_FUNCTIONS, ast.ClassDef))}
        called = [_root(node.func) for node in nodes if isinstance(node, ast.Call)]
        for name in called:  # which grows
            inner = list(ast.walk(functions[name])) if name in functions else []
            sets |= {each for node in inner if isinstance(node, ast.Global) for each in node.names}
            sets |= {_root(node) for node in inner if isinstance(node, ast.Attribute) and _is_stored(node)}
            called += sorted({_root(node.func) for node in inner if isinstance(node, ast.Call)} - {*called})
            nodes += [node for node in inner if isinstance(node, ast.Name)]
        only_prints = isinstance(statement, ast.Expr) and called[:1] == ["print"]
        mentions = frozenset(node.id for node in nodes if isinstance(node, ast.Name) and not only_prints)
        # An annotation may name a generator without using one.
        code = compile(ast.Module([statement], []), path, "exec", __future__.annotations.compiler_flag, True)
        from_imports = tuple(node for node in nodes if isinstance(node, ast.ImportFrom))
        found.append(Statement(code, frozenset(sets), mentions, from_imports))
    return found


def _is_stored(node: ast.AST) -> bool:
    return isinstance(getattr(node, "ctx", None), ast.Store)


def _is_for_scripts(node: ast.stmt) -> bool:
    tests = ("__name__ == '__main__'", "'__main__' == __name__")
    return isinstance(node, ast.If) and ast.unparse(node.test) in tests and not node.orelse


def _executed(node: ast.AST) -> Iterator[ast.AST]:
    """A function's body is not, when the function is defined. A comprehension's variables are its own."""
    yield node
    for child in ast.iter_child_nodes(node):
        is_body = isinstance(node, _FUNCTIONS) and child in node.body
        if not is_body and not (isinstance(node, ast.comprehension) and child is node.target):
            yield from _executed(child)


def _root(node: ast.AST) -> str:
    """The `a` of `a.b[0]`."""
    while isinstance(node, ast.Attribute | ast.Subscript):
        node = node.value
    return node.id if isinstance(node, ast.Name) else ""
