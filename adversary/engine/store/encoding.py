"""How values are spelt in Optuna's tables."""

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import Connection

from adversary.engine.store.database import StorageError, sql
from adversary.engine.tasks import Find
from solvers.instance import Rows


def put_attributes(connection: Connection, table: str, owner_id: int, values: Mapping[str, Any]) -> None:
    """Set attributes in one of Optuna's four tables of them, such as `trial_user_attributes`."""
    column = f"{table.partition('_')[0]}_id"
    connection.execute(
        sql(
            f"INSERT INTO {table} ({column}, key, value_json) VALUES (:id, :key, :value) "
            f"ON CONFLICT ({column}, key) DO UPDATE SET value_json = excluded.value_json"
        ),
        [
            {"id": owner_id, "key": key, "value": json.dumps(value, separators=(",", ":"))}
            for key, value in values.items()
        ],
    )


def plain_rows(rows: Any) -> Rows:
    return tuple([(float(position), float(release), float(weight)) for position, release, weight in rows])


def plain_finds(finds: Any) -> list[Find]:
    """Finds in Python's own numbers, from JSON's lists or from NumPy's scalars."""
    return [Find(plain_rows(rows), float(ratio), int(lag)) for rows, ratio, lag in finds]


def now() -> str:
    """Optuna keeps times in UTC, without a zone."""
    return datetime.now(UTC).strftime("%Y-%m-%d %H:%M:%S.%f")


def to_time(stored: str | datetime) -> datetime:
    return (datetime.fromisoformat(stored) if isinstance(stored, str) else stored).replace(tzinfo=UTC)


@contextmanager
def decoding(study_name: str) -> Iterator[None]:
    """Report stored values that are not what this format writes."""
    try:
        yield
    except StorageError:
        raise
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError) as error:
        raise StorageError(f"study {study_name!r} is corrupt: it holds a malformed value ({error})") from None
