"""Decides which study a search adds to. Ratios of different code never share a study."""

from sqlalchemy import Connection

from adversary.engine.store.catalog import StoredStudy, Subject, all_studies, create_study, rename_study
from adversary.engine.store.database import run
from solvers.errors import InputError


def is_outdated(study: StoredStudy, subject: Subject) -> bool:
    """Whether the study is about an earlier version of the code. Refuses one about something else."""
    held = study.subject()
    edited = held.fingerprint != subject.fingerprint
    # A user's file is known by its text, wherever it lies. An edit may change its parameters too.
    same_algorithm = held.algorithm == subject.algorithm or (bool(held.fingerprint) and not edited)
    if not same_algorithm or (not edited and held.parameters != subject.parameters):
        raise InputError(
            f"study {study.name!r} holds {held}, not {subject}; "
            "resume it with that algorithm, or choose another --study"
        )
    return edited


def shelved_name(name: str, subject: Subject) -> str:
    """What a study is called once its algorithm's file has been edited."""
    return f"{name}@{subject.fingerprint[:8]}"


def claim_study(connection: Connection, name: str, subject: Subject) -> StoredStudy:
    """The study of this name, created if need be. One about an earlier version of the code is shelved."""
    if connection.dialect.name == "postgresql":
        run(connection, "SELECT pg_advisory_xact_lock(hashtext(:name))", name=name)
    studies = all_studies(connection)
    if (current := studies.get(name)) is not None:
        if not is_outdated(current, subject):
            return current
        shelf = shelved_name(name, current.subject())
        rename_study(connection, current, f"{shelf}-{current.id}" if shelf in studies else shelf)
    earlier = studies.get(shelved_name(name, subject))
    if earlier is not None and earlier.is_ours and earlier.subject() == subject:
        rename_study(connection, earlier, name)  # The edit was undone.
    else:
        create_study(connection, name, subject)
    return all_studies(connection)[name]
