"""Keeps the import paths of earlier releases working."""

import importlib
from collections.abc import Sequence
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

NEW_PATHS = {
    "adversary.pictures.diagram": "adversary.views.pictures.diagram",
    "adversary.sweeping.plot": "adversary.views.pictures.curves",
}
_OLD_PACKAGES = {old.rpartition(".")[0] for old in NEW_PATHS}


class MovedModules(MetaPathFinder, Loader):
    """Fills a module of the old name with the public names of the new one, once it is imported."""

    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name in NEW_PATHS or name in _OLD_PACKAGES:
            return ModuleSpec(name, self, is_package=name in _OLD_PACKAGES)
        return None

    def exec_module(self, module: ModuleType) -> None:
        if new_path := NEW_PATHS.get(module.__name__):
            members = vars(importlib.import_module(new_path)).items()
            vars(module).update((name, member) for name, member in members if not name.startswith("_"))
