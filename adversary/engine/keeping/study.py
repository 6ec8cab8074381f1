"""Which algorithm a study is about, which study a search adds to, and reading one for a view."""

import copy
import hashlib
import re
import warnings
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from itertools import takewhile
from typing import Any, TypeVar

import optuna
from optuna import Study
from optuna.samplers import RandomSampler
from optuna.storages import BaseStorage
from optuna.study import StudyDirection
from optuna.trial import FrozenTrial, TrialState

from adversary.engine.keeping.history import TrialRecord, decoding, history_of
from adversary.engine.keeping.runs import commands_of
from adversary.engine.keeping.storage import Database, Storage
from adversary.plugins.resolve import AlgorithmLike, Choices, Values, resolve_recorded
from solvers.choices import edited_functions
from solvers.errors import InputError
from solvers.problem import DEFAULT_PROBLEM, Problem
from solvers.simulation.algorithm import Algorithm

T = TypeVar("T")

FORMAT = 3  # the newest; a study has the oldest that can hold its problem
FORMAT_KEY = "adversary_format"
SUBJECT_KEY = "adversary:subject"
# A study of `tune` or `prove` has one of these in place of those two, so that nothing takes it for a search.
TUNING_KEY, PROOF_KEY = "adversary:tuning", "adversary:proof"
MAX_NAME_LENGTH = 200
_NAMES_SHOWN = 8


@dataclass(frozen=True)
class Subject:
    """What a study is about, as text: reading it runs no code."""

    algorithm: str
    parameters: Mapping[str, str]  # exact, such as "3/5+1/5*sqrt(2)"
    fingerprint: str
    problem: Problem = DEFAULT_PROBLEM

    @staticmethod
    def of(algorithm: Algorithm) -> "Subject":
        parameters = {name: str(value) for name, value in algorithm.parameters.items()}
        return Subject(algorithm.name, parameters, algorithm.fingerprint, algorithm.problem)

    @staticmethod
    def held_by(study: Study) -> "Subject | None":
        """None if the study is not one of ours."""
        attributes = study.user_attrs
        for key, command in ((TUNING_KEY, "tune"), (PROOF_KEY, "prove")):
            if key in attributes:
                raise InputError(f"study {study.study_name!r} belongs to {command}; choose another --study")
        if not is_ours(attributes):
            return None
        with decoding(study.study_name):
            if (version := int(attributes.get(FORMAT_KEY, FORMAT))) > FORMAT:
                raise InputError(
                    f"study {study.study_name!r} has format {version}, but this adversary reads up to "
                    f"format {FORMAT}; upgrade adversary"
                )
            # Format 1 has the fields at the top.
            return Subject.from_json(
                attributes.get(SUBJECT_KEY, attributes | {"problem": DEFAULT_PROBLEM.to_json()})
            )

    @staticmethod
    def from_json(fields: Mapping[str, Any]) -> "Subject":
        parameters = {name: str(value) for name, value in fields["parameters"].items()}
        problem = Problem.from_json(fields["problem"])
        return Subject(str(fields["algorithm"]), parameters, str(fields["fingerprint"]), problem)

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {"problem": self.problem.to_json()}

    def resolve(
        self,
        named: AlgorithmLike | None = None,
        overrides: Values | None = None,
        choices: Choices | None = None,
    ) -> Algorithm:
        """The algorithm to run on the study's instances. Only `named` can make a user's code load."""
        recorded = (self.algorithm, self.parameters, self.fingerprint)
        return resolve_recorded(*recorded, named, overrides, choices, self.problem)

    def is_same(self, other: "Subject") -> bool:
        """A user's file is known by its text, wherever it lies."""
        same_code = (self.fingerprint or self.algorithm) == (other.fingerprint or other.algorithm)
        return same_code and (self.parameters, self.problem) == (other.parameters, other.problem)

    def is_edit_of(self, other: "Subject") -> bool:
        """An edit may change the parameters too."""
        same_name = (self.algorithm, self.problem) == (other.algorithm, other.problem)
        return same_name and self.fingerprint != other.fingerprint

    def __str__(self) -> str:
        values = ", ".join(f"{name} = {value}" for name, value in self.parameters.items())
        text = f"{self.algorithm} with {values}" if values else self.algorithm
        return text if self.problem == DEFAULT_PROBLEM else f"{text} ({self.problem})"


def is_ours(attributes: Mapping[str, Any]) -> bool:
    return FORMAT_KEY in attributes or SUBJECT_KEY in attributes


def name_stem(algorithm: Algorithm) -> str:
    return re.sub(r"\W+", "-", re.split(r"[/\\]", algorithm.name)[-1].replace(".py:", "-")).strip("-")


def default_name(algorithm: Algorithm) -> str:
    """Such as `reroute-beta-0.882843-1f0c`. The hash tells apart values that round alike."""
    stem = name_stem(algorithm)
    values = [f"{name}-{value:.6g}" for name, value in algorithm.parameters.items()]
    values += [] if algorithm.problem == DEFAULT_PROBLEM else [algorithm.problem.name]
    versions = "".join(function.fingerprint for function in algorithm.problem.functions.values())
    digest = hashlib.sha256(f"{Subject.of(algorithm)}{versions}".encode()).hexdigest()[:4]
    return "-".join([stem, *values])[:100] + (f"-{digest}" if values or stem != algorithm.name else "")


def check_name(name: object) -> str:
    if not isinstance(name, str):
        raise InputError(f"a study is a name or an optuna.Study, not {type(name).__name__}")
    if not name.strip() or not name.isprintable() or len(name) > MAX_NAME_LENGTH:
        raise InputError(f"--study must be 1 to {MAX_NAME_LENGTH} printable characters, not {name[:40]!r}")
    return name


def load(storage: BaseStorage | None, name: str) -> Study | None:
    if storage is not None:
        with suppress(KeyError):
            # Optuna's default sampler would import SciPy.
            return optuna.load_study(study_name=name, storage=storage, sampler=RandomSampler())
    return None


def check_usable(study: Study, subject: Subject, *, edited: bool = False) -> Subject | None:
    """What the study holds, which is the subject, nothing yet, or if `edited` another version of its code."""
    name, held = study.study_name, Subject.held_by(study)
    if held is None and study.get_trials(deepcopy=False, states=(TrialState.COMPLETE, TrialState.PRUNED)):
        raise InputError(f"study {name!r} belongs to another program; choose another --study")
    if study.directions != [StudyDirection.MAXIMIZE]:
        raise InputError(f'study {name!r} must maximise the ratio alone: create it with direction="maximize"')
    if held is None or held.is_same(subject) or (edited and subject.is_edit_of(held)):
        return held
    if (
        edit := subject.algorithm
        if subject.is_edit_of(held)
        else edited_functions(held.problem, subject.problem)
    ):
        raise InputError(f"{edit} has changed since study {name!r} was made; use a new study")
    raise InputError(
        f"study {name!r} holds {held}, not {subject}; "
        "resume it with that algorithm, or choose another --study"
    )


def adopt(study: Study, subject: Subject) -> None:
    """Mark an empty study, or one of format 1, as this format's. Old trials are read as they are."""
    held = check_usable(study, subject)
    if study.user_attrs.get(FORMAT_KEY) != (version := 2 if subject.problem.is_of_format_2 else FORMAT):
        study.set_user_attr(SUBJECT_KEY, (held or subject).to_json())
        study.set_user_attr(FORMAT_KEY, version)


def shelved_name(name: str, subject: Subject) -> str:
    """What a study is called once its algorithm's file has been edited."""
    return f"{name}@{subject.fingerprint[:8]}"


def claim(storage: BaseStorage, name: str, subject: Subject) -> Study:
    """The study of this name, created if need be. Ratios of different code never share a study."""
    study = load(storage, name)
    if study and (held := check_usable(study, subject, edited=True)) and not held.is_same(subject):
        _move(storage, study, _shelf(storage, name, held))
        study = None
    study = study or create(storage, name)
    adopt(study, subject)
    if subject.fingerprint and (earlier := load(storage, _shelf(storage, name, subject))):
        _move(storage, earlier, name)  # The edit was undone.
    return study


def _shelf(storage: BaseStorage, name: str, subject: Subject) -> str:
    """The first name for this version that is free or holds it."""
    shelf = shelved_name(name, subject)
    while study := load(storage, shelf):
        with suppress(InputError):
            check_usable(study, subject)
            break
        shelf += "+"
    return shelf


def create(storage: BaseStorage, name: str, direction: StudyDirection = StudyDirection.MAXIMIZE) -> Study:
    study = optuna.create_study(
        storage=storage, study_name=name, direction=direction, sampler=RandomSampler(), load_if_exists=True
    )
    with warnings.catch_warnings(action="ignore", category=optuna.exceptions.ExperimentalWarning):
        study.set_metric_names(["ratio"])
    return study


def open_marked(
    database: Database,
    name: str,
    direction: StudyDirection,
    mark: tuple[str, object],
    read: Callable[[Study], T | None],
) -> tuple[Study, T | None]:
    """A tuning's or a proof's study, and what `read` finds there. If nothing, it gets the attribute `mark`.

    `read` can refuse the study before the first write, and again once it is our turn.
    """
    if found := database.attempt(lambda: load(database.storage, name)):
        database.attempt(lambda: read(found))
    with database.exclusively():
        storage = database.make_writable()
        study = found or database.attempt(lambda: load(storage, name) or create(storage, name, direction))
        if (held := database.attempt(lambda: read(study))) is None:
            database.attempt(lambda: study.set_user_attr(*mark))
    return study, held


def _move(storage: BaseStorage, source: Study, name: str) -> None:
    """Optuna cannot rename. The source stays until its copy is whole, and after a kill the copy goes on."""
    target = create(storage, name)
    source_id, target_id = (storage.get_study_id_from_name(study.study_name) for study in (source, target))
    for key, value in sorted(source.user_attrs.items(), key=lambda item: item[0] == FORMAT_KEY):
        if key != FORMAT_KEY or key not in target.user_attrs:
            target.set_user_attr(key, value)
    for key, value in storage.get_study_system_attrs(source_id).items():
        storage.set_study_system_attr(target_id, key, value)
    # A search may still be adding to the source, so its latest trials are read when the bulk is done.
    _add_new(target, takewhile(lambda trial: trial.state.is_finished(), source.get_trials(deepcopy=False)))
    _add_new(target, map(_ended, source.get_trials(deepcopy=False)))
    storage.delete_study(source_id)


def _add_new(study: Study, trials: Iterable[FrozenTrial]) -> None:
    held = {(trial.datetime_start, trial.state) for trial in study.get_trials(deepcopy=False)}
    study.add_trials(trial for trial in trials if (trial.datetime_start, trial.state) not in held)


def _ended(trial: FrozenTrial) -> FrozenTrial:
    """Nobody would ever finish the copy of a running trial."""
    if trial.state != TrialState.RUNNING:
        return trial
    failed = copy.deepcopy(trial)
    failed.state, failed.datetime_complete = TrialState.FAIL, datetime.now()
    failed.set_user_attr("failure", "its study was renamed")
    return failed


@dataclass(frozen=True)
class StudyContents:
    name: str
    storage: str  # without any password
    subject: Subject
    trials: tuple[TrialRecord, ...]  # the finished ones, by number
    commands: tuple[str, ...]  # the searches that made the study, oldest first
    notices: tuple[str, ...] = ()  # which study was taken, if none was named and there are several


def check_one_storage(study: object, storage: object) -> None:
    if isinstance(study, Study) and storage is not None:
        raise InputError("a Study has its own storage: pass either the Study, or its name and the storage")


def read_study(study: str | Study | None = None, storage: Storage = None) -> StudyContents:
    """The study of this name, or else the one in which a trial finished last. Changes nothing."""
    check_one_storage(study, storage)
    if isinstance(study, Study):
        with Database(study) as database:
            return database.attempt(lambda: _contents(study, database))
    name = None if study is None else check_name(study)
    with Database(storage, to_read=True) as database:
        if (opened := database.storage) is None:
            raise database.missing()
        return database.attempt(lambda: _read(database, opened, name))


def _read(database: Database, storage: BaseStorage, name: str | None) -> StudyContents:
    if name is not None and (study := load(storage, name)):
        return _contents(study, database)
    names = [study.study_name for study in storage.get_all_studies() if is_ours(study.user_attrs)]
    if not names:
        raise InputError(f"{database.name} holds no study of adversary's searches; run a search first")
    if name is not None:
        shown = ", ".join(map(repr, names[:_NAMES_SHOWN])) + (", …" if len(names) > _NAMES_SHOWN else "")
        raise InputError(f"{database.name} has no study {name!r} (it has {shown})")
    latest = max(filter(None, (load(storage, name) for name in names)), key=_last_activity)
    notice = f"Using {latest.study_name!r}, the latest of {len(names)} studies; --study picks another."
    return _contents(latest, database, (notice,) if len(names) > 1 else ())


def _last_activity(study: Study) -> float:
    trials = study.get_trials(deepcopy=False, states=(TrialState.COMPLETE,))
    return max(
        (trial.datetime_complete.timestamp() for trial in trials if trial.datetime_complete), default=0
    )


def _contents(study: Study, database: Database, notices: tuple[str, ...] = ()) -> StudyContents:
    name = study.study_name
    if (subject := Subject.held_by(study)) is None:
        state = "belongs to another program" if _last_activity(study) else "has no finished trial yet"
        raise InputError(f"study {name!r} {state}; choose another --study")
    trials = tuple(record for _, record in sorted(history_of(study).records.items()))
    return StudyContents(name, database.name, subject, trials, commands_of(study, database.storage), notices)
