"""Freezes a function or class that is passed from Python, so that it can be sent and run afresh."""

import enum
import functools
import io
import marshal
import pickle
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from types import CodeType, ModuleType, new_class
from typing import Any, Self

from solvers.errors import InputError


@dataclass(frozen=True)
class PickledCallable:
    name: str
    fingerprint: str
    data: bytes

    @classmethod
    def of(cls, target: Callable[..., Any]) -> Self:
        # Imported here because numpy is slow to load, and named algorithms do not need it.
        from solvers.simulation.lowering import Lowering

        inner = target.func if isinstance(target, functools.partial) else target
        name = f"python:{getattr(inner, '__name__', type(inner).__name__)}"
        lowering = Lowering()
        lowering.value(target)
        try:
            with _by_value(lowering.module_names):
                data = _dumps(target)
        except Exception as error:
            raise InputError(f"{name} cannot be copied for a run: {error}") from None
        return cls(name, lowering.digest()[:16], data)

    @property
    def may_be_random(self) -> bool:
        return b"random" in self.data or b"secrets" in self.data

    def mentions(self, word: str) -> bool:
        return word.encode() in self.data

    def load(self) -> Any:
        return pickle.loads(self.data)


def _dumps(target: object) -> bytes:
    import cloudpickle

    class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
        def reducer_override(self, item: object) -> Any:
            # cloudpickle would drop the file's name, which a message about the user's line needs.
            if isinstance(item, CodeType):
                return marshal.loads, (marshal.dumps(item),)
            reduced = super().reducer_override(item)
            is_filled_later = reduced is not NotImplemented and len(reduced) > 2
            if not is_filled_later or not isinstance(item, type) or issubclass(item, enum.Enum):
                return reduced
            # cloudpickle would find the user's own class again, and overwrite its members.
            bases = vars(item).get("__orig_bases__", item.__bases__)
            return _empty_class, (type(item), item.__name__, bases, item.__module__), *reduced[2:]

    data = io.BytesIO()
    Pickler(data).dump(target)
    return data.getvalue()


def _empty_class(metaclass: type, name: str, bases: tuple[Any, ...], module: str) -> type:
    return new_class(name, bases, {"metaclass": metaclass}, lambda members: members.update(__module__=module))


@contextmanager
def _by_value(module_names: set[str]) -> Iterator[None]:
    """Make cloudpickle send the code of the user's modules, which a worker may be unable to import."""
    import cloudpickle

    modules: list[ModuleType] = [
        sys.modules[name]
        for name in module_names - cloudpickle.list_registry_pickle_by_value()
        if name in sys.modules and name.partition(".")[0] not in ("adversary", "solvers")
    ]
    for module in modules:
        cloudpickle.register_pickle_by_value(module)
    try:
        yield
    finally:
        for module in modules:
            cloudpickle.unregister_pickle_by_value(module)
