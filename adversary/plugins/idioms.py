"""Respells common Python idioms that numba rejects. Only the compiled copy of a user's file is respelled."""

import ast
from typing import Any

_TAKE_ITERABLES = frozenset({"all", "any", "list", "max", "min", "sorted", "sum"})


def _min_by_key(pairs: list[tuple[Any, Any]]) -> Any:
    best = pairs[0]
    for pair in pairs:
        if pair[0] < best[0]:
            best = pair
    return best[1]


def _max_by_key(pairs: list[tuple[Any, Any]]) -> Any:
    best = pairs[0]
    for pair in pairs:
        if pair[0] > best[0]:
            best = pair
    return best[1]


def _sorted_by_key(pairs: list[tuple[Any, Any]]) -> list[Any]:
    """By insertion, since numba's own sort is not stable."""
    for end in range(1, len(pairs)):
        slot = end
        while slot > 0 and pairs[slot][0] < pairs[slot - 1][0]:
            pairs[slot], pairs[slot - 1] = pairs[slot - 1], pairs[slot]
            slot -= 1
    return [pair[1] for pair in pairs]


HELPERS = {helper.__name__: helper for helper in (_min_by_key, _max_by_key, _sorted_by_key)}


def respell(tree: ast.Module) -> ast.Module:
    """The module as it runs with HELPERS among its globals."""
    respelled: ast.Module = _Respelling().visit(tree)
    return ast.fix_missing_locations(respelled)


class _Respelling(ast.NodeTransformer):
    def visit_Expr(self, node: ast.Expr) -> ast.AST:
        if isinstance(node.value, ast.Call) and _called_name(node.value) == "print":
            return ast.copy_location(ast.Pass(), node)
        return self.generic_visit(node)

    def visit_Call(self, node: ast.Call) -> ast.AST:
        self.generic_visit(node)
        name = _called_name(node)
        if name not in _TAKE_ITERABLES or len(node.args) != 1:
            return node
        if isinstance(items := node.args[0], ast.GeneratorExp):
            node.args[0] = ast.copy_location(ast.ListComp(items.elt, items.generators), items)
        match node.keywords:
            case [ast.keyword("key", ast.Lambda(ast.arguments([], [item], None, [], [], None, []), key))]:
                # min(items, key=lambda item: key) becomes _min_by_key([(key, item) for item in items]).
                loop = ast.comprehension(ast.Name(item.arg, ast.Store()), node.args[0], [], 0)
                pairs = ast.ListComp(ast.Tuple([key, ast.Name(item.arg, ast.Load())], ast.Load()), [loop])
                return ast.copy_location(ast.Call(ast.Name(f"_{name}_by_key", ast.Load()), [pairs], []), node)
        return node


def _called_name(call: ast.Call) -> str | None:
    return call.func.id if isinstance(call.func, ast.Name) else None
