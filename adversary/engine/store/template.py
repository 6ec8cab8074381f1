"""The statements with which Optuna makes its tables in SQLite."""

import json
from contextlib import suppress

from adversary.files.atomic import write_atomically
from solvers.errors import InputError
from solvers.jit.cache import cache_root


def creation_statements() -> list[str]:
    """Cached, because asking Optuna takes longer than a short search."""
    import optuna

    path = cache_root() / f"tables-of-optuna-{optuna.__version__}.json"
    with suppress(OSError, ValueError):
        return list(json.loads(path.read_bytes()))
    engine = optuna.storages.RDBStorage("sqlite:///:memory:", skip_compatibility_check=True).engine
    dump = engine.raw_connection().iterdump()
    statements = [statement for statement in dump if statement.startswith(("CREATE", "INSERT"))]
    engine.dispose()
    with suppress(OSError, InputError):
        path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(path, json.dumps(statements).encode())
    return statements
