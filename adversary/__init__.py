"""Finds, certifies and explains the inputs on which an online algorithm does worst."""

import importlib
import sys
from typing import TYPE_CHECKING, Any

from adversary.moved import MovedModules

if TYPE_CHECKING:
    from adversary.commands.algorithms import algorithms
    from adversary.commands.bound import bound
    from adversary.commands.duel import duel
    from adversary.commands.evaluate import evaluate
    from adversary.commands.export import export
    from adversary.commands.lemma import lemma
    from adversary.commands.prove import ProofResult, prove
    from adversary.commands.report import report
    from adversary.commands.search import SearchResult, search
    from adversary.commands.simplify import simplify
    from adversary.commands.slack import slack
    from adversary.commands.studies import studies
    from adversary.commands.sweep import sweep
    from adversary.commands.tune import tune
    from adversary.commands.verify import verify
    from adversary.engine.events import Notice, Progress
    from adversary.engine.objective import Objective
    from adversary.engine.sampler import ArchiveSampler
    from adversary.results.bounds import BoundResult, DuelResult, LowerBoundResult, SlackResult
    from adversary.results.cases import (
        EvaluationResult,
        ExportResult,
        ReportResult,
        SimplifyResult,
        Verification,
    )
    from adversary.results.curves import SweepResult, TuneResult
    from adversary.results.lemma import LemmaResult
    from adversary.results.listings import AlgorithmInfo, StudyListing
    from adversary.views.pictures.curves import plot_sweep, plot_tuning
    from adversary.views.pictures.diagram import plot_diagram
    from solvers.errors import InputError

__version__ = "0.2.0"

__all__ = [
    "AlgorithmInfo",
    "ArchiveSampler",
    "BoundResult",
    "DuelResult",
    "EvaluationResult",
    "ExportResult",
    "InputError",
    "LemmaResult",
    "LowerBoundResult",
    "Notice",
    "Objective",
    "Progress",
    "ProofResult",
    "ReportResult",
    "SearchResult",
    "SimplifyResult",
    "SlackResult",
    "StudyListing",
    "SweepResult",
    "TuneResult",
    "Verification",
    "algorithms",
    "bound",
    "duel",
    "evaluate",
    "export",
    "lemma",
    "plot_diagram",
    "plot_sweep",
    "plot_tuning",
    "prove",
    "report",
    "search",
    "simplify",
    "slack",
    "studies",
    "sweep",
    "tune",
    "verify",
]

# A name is imported when it is first used, so that `--help` need not wait for NumPy.
_MODULES = {
    "adversary.results.proof": ("ProofResult",),
    "adversary.results.lemma": ("LemmaResult",),
    "adversary.results.search": ("SearchResult",),
    "adversary.results.bounds": ("BoundResult", "DuelResult", "LowerBoundResult", "SlackResult"),
    "adversary.results.cases": (
        "EvaluationResult",
        "ExportResult",
        "ReportResult",
        "SimplifyResult",
        "Verification",
    ),
    "adversary.results.curves": ("SweepResult", "TuneResult"),
    "adversary.results.listings": ("AlgorithmInfo", "StudyListing"),
    "adversary.views.pictures.curves": ("plot_sweep", "plot_tuning"),
    "adversary.views.pictures.diagram": ("plot_diagram",),
    "adversary.engine.events": ("Notice", "Progress"),
    "adversary.engine.objective": ("Objective",),
    "adversary.engine.sampler": ("ArchiveSampler",),
    "solvers.errors": ("InputError",),
}


def __getattr__(name: str) -> Any:
    for module, names in _MODULES.items():
        if name in names:
            return getattr(importlib.import_module(module), name)
    if name in __all__:  # a command, in the module of its name
        return getattr(importlib.import_module(f"adversary.commands.{name}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted(__all__)


# First, since an upgrade in place may leave an old package's empty folder behind.
sys.meta_path.insert(0, MovedModules())
