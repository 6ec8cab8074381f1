"""Lists the studies in a storage."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import UTC
from typing import Any

from optuna import Study
from optuna.storages import BaseStorage
from optuna.trial import TrialState

from adversary.engine.keeping.history import decoding, history_of
from adversary.engine.keeping.storage import Database, Storage
from adversary.engine.keeping.study import PROOF_KEY, TUNING_KEY, Subject, check_one_storage, is_ours, load
from adversary.engine.tuning.history import stored_winner
from adversary.files.spelling import spell
from adversary.results.listings import StudyListing, StudySummary
from solvers.errors import InputError


def studies(storage: Storage | Study = None, *, study: Study | None = None) -> StudyListing:
    """A named file must exist. Before the first search the default one counts as empty."""
    check_one_storage(study, storage)
    given = storage if study is None else study
    with Database(given, to_read=True) as database:
        if isinstance(given, Study):
            ours = (_summarise(given),) if _is_listed(given.user_attrs) else ()
            return StudyListing(database.name, ours, 1 - len(ours))
        if (opened := database.storage) is not None:
            return database.attempt(lambda: _list(opened, database.name))
        if given is not None and database.location and database.location.path:
            raise database.missing()
        return StudyListing(database.name, (), 0)


def _is_listed(attributes: Mapping[str, object]) -> bool:
    return is_ours(attributes) or TUNING_KEY in attributes or PROOF_KEY in attributes


def _list(storage: BaseStorage, name: str) -> StudyListing:
    stored = storage.get_all_studies()
    loaded = (load(storage, study.study_name) for study in stored if _is_listed(study.user_attrs))
    ours = tuple(_summarise(study) for study in loaded if study)
    return StudyListing(name, ours, len(stored) - len(ours))


def _summarise(study: Study) -> StudySummary:
    attributes = study.user_attrs
    try:
        with decoding(study.study_name):
            if TUNING_KEY in attributes:
                return _summarise_tuning(study, attributes[TUNING_KEY])
            if PROOF_KEY in attributes:
                # Its ratio is a supremum that no stored instance need have; `prove` says what it means.
                return _counted(study, Subject.from_json(attributes[PROOF_KEY]), "prove")
        subject, history = Subject.held_by(study), history_of(study)
    except InputError as error:
        return StudySummary(study.study_name, problem=str(error), error=str(error))
    assert subject is not None
    best = history.best()
    return replace(
        _counted(study, subject, "search"),
        trials=len(history.records),
        ratio=best.ratio if best else None,
        last_trial=max((record.finished for record in history.records.values()), default=None),
        certified=best is None or best.certified,
    )


def _summarise_tuning(study: Study, held: Mapping[str, Any]) -> StudySummary:
    """With its winner's parameters and ratio."""
    subject, winner = Subject.from_json(held), stored_winner(study.get_trials(deepcopy=False))
    worst = winner.worst if winner else None
    values = dict(zip(held["varied"], map(spell, winner.setting), strict=True)) if winner else {}
    return replace(
        _counted(study, subject, "tune"),
        parameters={**subject.parameters, **values},
        ratio=worst.ratio if worst else None,
        certified=worst is None or worst.certified,
    )


def _counted(study: Study, subject: Subject, command: str) -> StudySummary:
    trials = study.get_trials(deepcopy=False)
    states = [trial.state for trial in trials]
    return StudySummary(
        study.study_name,
        subject.algorithm,
        subject.parameters,
        trials=states.count(TrialState.COMPLETE) + states.count(TrialState.PRUNED),
        running=states.count(TrialState.RUNNING),
        failed=states.count(TrialState.FAIL),
        last_trial=max(
            (t.datetime_complete.astimezone(UTC) for t in trials if t.datetime_complete), default=None
        ),
        problem=subject.problem,
        command=command,
    )
