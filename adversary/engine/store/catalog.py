"""The studies of a storage, and the algorithm that each is about."""

import hashlib
import json
import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection

from adversary.engine.store.database import StorageError, run
from adversary.engine.store.encoding import decoding, put_attributes
from solvers.errors import InputError
from solvers.simulation.algorithm import Algorithm

FORMAT = 1
# Also what tells our studies from other people's.
FORMAT_KEY = "adversary_format"
MAX_NAME_LENGTH = 200


@dataclass(frozen=True)
class Subject:
    """The algorithm of a study, as text: reading it runs no code."""

    algorithm: str
    parameters: Mapping[str, str]
    fingerprint: str

    @staticmethod
    def of(algorithm: Algorithm) -> "Subject":
        parameters = {name: str(value) for name, value in algorithm.parameters.items()}
        return Subject(algorithm.name, parameters, algorithm.fingerprint)

    def __str__(self) -> str:
        values = ", ".join(f"{name} = {value}" for name, value in self.parameters.items())
        return f"{self.algorithm} with {values}" if values else self.algorithm


@dataclass(frozen=True)
class StoredStudy:
    id: int
    name: str
    attributes: Mapping[str, str]  # as JSON text

    @property
    def is_ours(self) -> bool:
        return FORMAT_KEY in self.attributes

    def subject(self) -> Subject:
        """Raises StorageError unless this version can read the study."""
        if not self.is_ours:
            raise StorageError(f"study {self.name!r} belongs to another program; choose another --study")
        with decoding(self.name):
            if (version := int(self._value(FORMAT_KEY))) > FORMAT:
                raise StorageError(
                    f"study {self.name!r} has format {version}, but this adversary reads up to "
                    f"format {FORMAT}; upgrade adversary"
                )
            parameters = {name: str(value) for name, value in self._value("parameters").items()}
            return Subject(str(self._value("algorithm")), parameters, str(self._value("fingerprint")))

    def _value(self, key: str) -> Any:
        return json.loads(self.attributes[key])


def all_studies(connection: Connection) -> dict[str, StoredStudy]:
    """By name, oldest first, other programs' studies too."""
    names = run(connection, "SELECT study_id, study_name FROM studies ORDER BY study_id").all()
    attributes: dict[int, dict[str, str]] = defaultdict(dict)
    for study_id, key, value in run(
        connection,
        "SELECT study_id, key, value_json FROM study_user_attributes "
        "WHERE key IN (:format, 'algorithm', 'parameters', 'fingerprint')",
        format=FORMAT_KEY,
    ):
        attributes[study_id][key] = value
    return {name: StoredStudy(study_id, name, attributes[study_id]) for study_id, name in names}


def create_study(connection: Connection, name: str, subject: Subject) -> None:
    run(connection, "INSERT INTO studies (study_name) VALUES (:name)", name=name)
    study_id = run(
        connection, "SELECT study_id FROM studies WHERE study_name = :name", name=name
    ).scalar_one()
    run(
        connection,
        "INSERT INTO study_directions (study_id, direction, objective) VALUES (:id, 'MAXIMIZE', 0)",
        id=study_id,
    )
    put_attributes(connection, "study_user_attributes", study_id, {FORMAT_KEY: FORMAT, **vars(subject)})
    put_attributes(connection, "study_system_attributes", study_id, {"study:metric_names": ["ratio"]})


def rename_study(connection: Connection, study: StoredStudy, name: str) -> None:
    run(connection, "UPDATE studies SET study_name = :name WHERE study_id = :id", name=name, id=study.id)


def check_name(name: str) -> str:
    if not name.strip() or not name.isprintable() or len(name) > MAX_NAME_LENGTH:
        raise InputError(f"--study must be 1 to {MAX_NAME_LENGTH} printable characters, not {name[:40]!r}")
    return name


def default_name(algorithm: Algorithm) -> str:
    """Such as `reroute-beta-0.882843-1f0c`. The hash tells apart values that round alike."""
    stem = re.sub(r"\W+", "-", re.split(r"[/\\]", algorithm.name)[-1].replace(".py:", "-")).strip("-")
    values = [f"{name}-{value:.6g}" for name, value in algorithm.parameters.items()]
    subject = Subject.of(algorithm)
    digest = hashlib.sha256(str(subject).encode()).hexdigest()[:4]
    return "-".join([stem, *values])[:100] + (f"-{digest}" if values or stem != algorithm.name else "")
