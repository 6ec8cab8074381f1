"""Respells common Python idioms that numba rejects. Only the compiled copy of a user's file is respelled."""

import ast
import math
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


def _sorted_by_key(pairs: list[tuple[Any, Any]], reverse: bool = False) -> list[Any]:
    """By insertion, since numba's own sort is not stable."""
    for end in range(1, len(pairs)):
        for slot in range(end, 0, -1):
            left, right = pairs[slot - 1], pairs[slot]
            if not (left[0] < right[0] if reverse else right[0] < left[0]):
                break
            pairs[slot - 1], pairs[slot] = right, left
    return [pair[1] for pair in pairs]


def _log_to_base(number: float, base: float) -> float:
    return math.log(number) / math.log(base)


HELPERS = {helper.__name__: helper for helper in (_min_by_key, _max_by_key, _sorted_by_key, _log_to_base)}


def respell(tree: ast.Module) -> ast.Module:
    """The module as it runs with HELPERS among its globals."""
    respelled: ast.Module = _Respelling().visit(tree)
    return ast.fix_missing_locations(respelled)


class _Respelling(ast.NodeTransformer):
    def visit_Expr(self, node: ast.Expr) -> ast.AST:
        self.generic_visit(node)
        match node.value:
            case ast.Call(ast.Name("print")):
                return ast.copy_location(ast.Pass(), node)
            case ast.Call(ast.Attribute(ast.Name() as items, "sort"), [], keywords):
                if call := _by_key("sorted", items, keywords):
                    whole = ast.Subscript(items, ast.Slice(), ast.Store())
                    return ast.copy_location(ast.Assign([whole], call), node)
        return node

    def visit_Call(self, node: ast.Call) -> ast.AST:
        self.generic_visit(node)
        match node:
            case ast.Call(ast.Attribute(ast.Name("math"), "log"), [_, _], []):
                node.func = ast.Name("_log_to_base", ast.Load())
            case ast.Call(ast.Name(name), [items], keywords) if name in _TAKE_ITERABLES:
                if isinstance(items, ast.GeneratorExp):
                    node.args[0] = ast.copy_location(ast.ListComp(items.elt, items.generators), items)
                return ast.copy_location(_by_key(name, node.args[0], keywords) or node, node)
        return node


def _by_key(name: str, items: ast.expr, keywords: list[ast.keyword]) -> ast.Call | None:
    """`min(items, key=lambda item: key)` becomes `_min_by_key([(key, item) for item in items])`."""
    options = {keyword.arg: keyword.value for keyword in keywords}
    function = options.pop("key", None)
    if options.keys() - ({"reverse"} if name == "sorted" else set()):
        return None
    match function:
        case ast.Lambda(ast.arguments([], [ast.arg(item)], None, [], [], None, []), key):
            pass
        case ast.Name():
            item, key = "_item", ast.Call(function, [ast.Name("_item", ast.Load())], [])
        case _:
            return None
    loop = ast.comprehension(ast.Name(item, ast.Store()), items, [], 0)
    pairs = ast.ListComp(ast.Tuple([key, ast.Name(item, ast.Load())], ast.Load()), [loop])
    return ast.Call(ast.Name(f"_{name}_by_key", ast.Load()), [pairs, *options.values()], [])
