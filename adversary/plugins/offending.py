"""Saves the instance on which an algorithm broke the rules, so that its author can replay it."""

import hashlib
import tempfile
from pathlib import Path

from adversary.files.atomic import write_atomically
from adversary.files.contents import FORMAT
from adversary.files.documents import algorithm_json, requests_json
from adversary.files.json_text import json_text
from solvers.errors import AlgorithmError, InputError
from solvers.instance import make_instance


def save_offending_instance(error: AlgorithmError) -> Path:
    """Write it to the current folder, or else to the temporary one. Other contents get another name."""
    recorded = algorithm_json(error.algorithm) if error.algorithm else {}
    document = {"format": FORMAT, **recorded, "requests": requests_json(make_instance(error.rows))}
    data = (json_text(document, indent="") + "\n").encode()
    path = Path(f"offending-{hashlib.sha256(data).hexdigest()[:8]}.json")
    try:
        write_atomically(path, data)
    except InputError:
        path = tempfile.gettempdir() / path
        write_atomically(path, data)
    return path
