"""Saves the instance on which an algorithm broke the rules, so that its author can replay it."""

from pathlib import Path

from adversary.files.atomic import save_somewhere
from adversary.files.documents import instance_as_json
from solvers.errors import AlgorithmError
from solvers.instance import make_instance


def save_offending_instance(error: AlgorithmError) -> Path:
    return save_somewhere(
        "offending",
        instance_as_json(
            error.algorithm.problem.requests(error.rows) if error.algorithm else make_instance(error.rows),
            error.algorithm,
        ),
    )
