import pytest

import adversary
from adversary.plugins.resolve import resolve_algorithm
from solvers.bounds.known import upper_bounds
from studies.catalogue import ALL, STUDIES, TIGHT_MAKESPANS


def test_the_catalogue_lists_every_record():
    assert {entry.path for entry in ALL} == {*STUDIES.glob("records/*.json"), *STUDIES.glob("zoo/*.json")}


@pytest.mark.parametrize("entry", [e for e in ALL if e.folder == "zoo"], ids=lambda entry: entry.name)
def test_the_worst_known_instances_of_the_zoo_hold(entry, monkeypatch):
    monkeypatch.chdir(STUDIES.parent)
    assert adversary.verify(entry.path, algorithm=entry.options["algorithm"]).verified


@pytest.mark.parametrize("entry", TIGHT_MAKESPANS, ids=lambda entry: entry.name)
def test_a_makespan_record_lies_just_below_the_published_ratio(entry):
    choices = dict(entry.options)
    algorithm = resolve_algorithm(choices.pop("algorithm"), choices.pop("parameters", None), choices)
    bounds = upper_bounds(algorithm)
    # Below its best α, lazy's ratio on the half-line is at least 2 + 1/(2α).
    published = bounds[0].value if bounds else 2 + 1 / (2 * algorithm.parameters["alpha"])
    assert 0 <= published - adversary.evaluate(entry.path).exact.ratio < 1e-3
