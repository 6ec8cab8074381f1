"""JSON text in which a Decimal is a plain number. The standard encoder can only pass it through a float."""

import json
import math
from collections.abc import Mapping
from decimal import Decimal
from typing import Any


def json_text(value: Any, *, indent: str | None = None) -> str:
    """One line; or, from `indent=""`, a line for each key and each request."""
    if isinstance(value, Decimal):
        return str(value).lower()
    if isinstance(value, float) and value == math.inf:
        return "1e999"  # JSON has no word for it, but this is a number, and readers round it to infinity
    if isinstance(value, Mapping):
        brackets, labels, members = "{}", [f"{json.dumps(str(key))}: " for key in value], list(value.values())
    elif isinstance(value, list | tuple):
        brackets, labels, members = "[]", [""] * len(value), list(value)
    else:
        return json.dumps(value, allow_nan=False)
    nested = any(isinstance(member, Mapping | list | tuple) for member in members)
    inner = indent + "  " if indent is not None and nested else None
    parts = [label + json_text(member, indent=inner) for label, member in zip(labels, members, strict=True)]
    if inner is None:
        return brackets[0] + ", ".join(parts) + brackets[1]
    return f"{brackets[0]}\n{inner}" + f",\n{inner}".join(parts) + f"\n{indent}{brackets[1]}"
