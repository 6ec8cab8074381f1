"""Finds, certifies and explains the inputs on which an online algorithm does worst."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from adversary.api.algorithms import AlgorithmInfo, algorithms
    from adversary.api.bound import BoundResult, bound
    from adversary.api.duel import duel
    from adversary.api.evaluate import EvaluationResult, evaluate
    from adversary.api.export import ExportResult, export
    from adversary.api.report import ReportResult, report
    from adversary.api.search import SearchResult, search
    from adversary.api.simplify import SimplifyResult, simplify
    from adversary.api.slack import SlackResult, slack
    from adversary.api.studies import StudyListing, studies
    from adversary.api.sweep import SweepResult, sweep
    from adversary.api.verify import Verification, verify
    from adversary.pictures.diagram import plot_diagram
    from adversary.running.events import Notice, Progress
    from solvers.errors import InputError

__all__ = [
    "AlgorithmInfo",
    "BoundResult",
    "EvaluationResult",
    "ExportResult",
    "InputError",
    "Notice",
    "Progress",
    "ReportResult",
    "SearchResult",
    "SimplifyResult",
    "SlackResult",
    "StudyListing",
    "SweepResult",
    "Verification",
    "algorithms",
    "bound",
    "duel",
    "evaluate",
    "export",
    "plot_diagram",
    "report",
    "search",
    "simplify",
    "slack",
    "studies",
    "sweep",
    "verify",
]

# A name is imported when it is first used, so that `--help` need not wait for NumPy.
_MODULES = {
    "adversary.api.algorithms": ("AlgorithmInfo", "algorithms"),
    "adversary.api.bound": ("BoundResult", "bound"),
    "adversary.api.duel": ("duel",),
    "adversary.api.evaluate": ("EvaluationResult", "evaluate"),
    "adversary.api.export": ("ExportResult", "export"),
    "adversary.api.report": ("ReportResult", "report"),
    "adversary.api.search": ("SearchResult", "search"),
    "adversary.api.simplify": ("SimplifyResult", "simplify"),
    "adversary.api.slack": ("SlackResult", "slack"),
    "adversary.api.studies": ("StudyListing", "studies"),
    "adversary.api.sweep": ("SweepResult", "sweep"),
    "adversary.api.verify": ("Verification", "verify"),
    "adversary.pictures.diagram": ("plot_diagram",),
    "adversary.running.events": ("Notice", "Progress"),
    "solvers.errors": ("InputError",),
}


def __getattr__(name: str) -> Any:
    for module, names in _MODULES.items():
        if name in names:
            return getattr(importlib.import_module(module), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted(__all__)
