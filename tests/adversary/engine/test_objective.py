import math

import optuna
import pytest
from hypothesis import given
from hypothesis import strategies as st

from adversary import ArchiveSampler, Objective, export, report, search, studies
from adversary.engine.events import SearchWarning
from adversary.engine.keeping.history import RESULT_KEY, history_of
from adversary.engine.method.archive import Archive
from adversary.engine.method.tasks import RESTART, Find
from adversary.engine.objective import MAX_EFFORT, SEARCH_SPACE, trial_effort, trial_seed
from solvers.algorithms.reroute import REROUTE
from solvers.errors import InputError
from solvers.evaluation import evaluate
from solvers.instance import make_instance


def new_study(sampler=None, finds=()):
    study = optuna.create_study(direction="maximize", sampler=sampler or ArchiveSampler(0))
    history_of(study).archive.add(finds)
    return study


def find(size, ratio, lag):
    return Find(((1.0, 0.0, 1.0),) * size, ratio, lag)


def test_a_poor_find_survives_in_its_own_niche_but_not_a_padded_one():
    plateau, short_chain = find(3, 5.1, 1), find(6, 4.4, 3)
    archive = Archive(max_requests=8)
    archive.add([find(3, 5.0, 1), find(5, 5.1, 1), short_chain, plateau, find(9, 5.2, 6), find(2, 6.0, 999)])
    assert archive.elites() == [short_chain, plateau]


FINDS = [find(4, 4.0, 2), find(3, 5.1, 1), find(6, 4.4, 3), find(9, 5.2, 4)]


def test_a_resumed_search_begins_at_the_best_and_then_tries_all_niches_that_fit():
    study = new_study(finds=FINDS)
    plans = [Objective(max_requests=8).plan(study.ask()).settings for _ in range(40)]
    assert plans[0].parent_lag == 1
    assert {settings.parent_lag for settings in plans} == {1, 2, 3}
    assert plans[0]._fields == tuple(SEARCH_SPACE)
    assert [settings._asdict() for settings in plans] == [trial.params for trial in study.trials]


def test_an_empty_niche_means_the_nearest_filled_one():
    study = new_study(finds=FINDS)
    study.enqueue_trial({"parent_lag": 20, "parent_size": 1})
    settings = Objective().plan(study.ask()).settings
    assert (settings.parent_lag, settings.parent_size) == (4, 9)


def test_a_stalled_study_restarts_with_room_for_more_requests_than_its_best_has():
    study = new_study(finds=FINDS[:3])
    history_of(study).trials_since_rise = 3
    plans = [Objective(max_requests=10).plan(study.ask()).settings for _ in range(60)]
    sizes = [settings.parent_size for settings in plans if settings.parent_lag == RESTART]
    assert 26 < len(sizes) < 46
    assert (min(sizes), max(sizes)) == (6, 10)


def test_an_empty_study_starts_from_the_duel_alone():
    task = Objective().plan(new_study().ask())
    (start,) = task.starts
    assert start[0][:2] == (-1, 0)
    assert len(start) <= 2 and not task.parents


def test_a_problem_without_a_duel_starts_from_one_request():
    assert Objective(half_line=True).plan(new_study().ask()).starts == (((1, 0, 1),),)


def test_without_a_limit_the_size_starts_small_and_grows_while_it_pays():
    def sizes(finds, **options):
        study = new_study(finds=finds)
        return {Objective(**options).plan(study.ask()).max_requests for _ in range(4)}

    assert Objective().plan(new_study().ask()).max_requests == 6
    assert sizes([find(3, 5.1, 1), find(12, 5.100001, 1)]) == {6, 12, 24}
    assert sizes([find(3, 5.1, 1), find(18, 5.2, 1)]) == {20, 40, 64}
    assert sizes([find(3, 5.1, 1)], max_requests=30) == {30}


@pytest.mark.parametrize(
    "values",
    [
        {"parent_lag": -1, "parent_size": 100},
        {"parent_lag": -7},
        {"walk_length": 10**30},
        {"temperature": math.inf},
        {"temperature": "hot"},
        {"polishes": -1},
    ],
)
@pytest.mark.filterwarnings("ignore:Fixed parameter")
def test_an_enqueued_value_out_of_range_fails_its_trial_and_no_other(values):
    study = new_study()
    study.enqueue_trial(values)
    with pytest.warns(SearchWarning, match="Trial 0 failed: its parameter"):
        study.optimize(Objective(max_requests=2), n_trials=1)
    assert study.trials[0].state.name == "FAIL"
    assert list(values)[-1] in study.trials[0].user_attrs["failure"]


@pytest.mark.parametrize("rows", [[], [[1, 0]], [[math.nan, 0, 1]], [[1, -1, 1]]])
def test_a_stored_find_that_is_no_instance_never_reaches_compiled_code(rows):
    study = new_study()
    details = {"seconds": 1, "candidates": 1, "certified": True, "finds": [[rows, 2.0, 1]]}
    study.add_trial(optuna.create_trial(value=2, user_attrs={"instance": [[1, 0, 1]], RESULT_KEY: details}))
    with pytest.raises(InputError, match="corrupt"):
        Objective().plan(study.ask())


def test_what_does_not_fit_is_refused():
    with pytest.raises(InputError, match="3 requests, more than --max-requests 2"):
        Objective(max_requests=2).checked_start(make_instance([(1, 0, 1)] * 3))
    with pytest.raises(InputError, match="beyond 1e308"):
        Objective().checked_start(make_instance([(10**400, 0, 1)]))
    with pytest.raises(InputError, match="mimic takes at most"):
        Objective("mimic", max_requests=64)
    with pytest.raises(InputError, match='direction="maximize"'):
        optuna.create_study().optimize(Objective(), n_trials=1)


def test_optimize_is_a_whole_search_whose_study_the_commands_take(tmp_path):
    study, twin = new_study(), new_study()
    study.set_user_attr("parameters", [1, 2])
    study.set_user_attr("algorithm", "mine")
    for each in (study, twin):
        each.optimize(Objective("reroute", max_requests=4), n_trials=2)
    best = study.best_trial.user_attrs["instance"]
    assert best == twin.best_trial.user_attrs["instance"]
    assert study.best_value == float(evaluate(make_instance(best), REROUTE).ratio) > 4
    assert float(export(study, simplify=False).ratio) == study.best_value
    assert report(tmp_path / "r.html", study=study, top=1).trials == studies(study).studies[0].trials == 2
    assert search(study=study, target=4, simplify=False).new_trials == 0
    assert (study.user_attrs["parameters"], study.user_attrs["algorithm"]) == ([1, 2], "mine")
    with pytest.raises(InputError, match="holds reroute"):
        study.optimize(Objective("zigzag"), n_trials=1)


def test_trials_begin_short_and_grow_with_the_study_and_the_workers():
    assert {trial_effort(number, 2) for number in range(6)} == {1} == {trial_effort(0, 500)}
    assert 1 < trial_effort(100, 1) < trial_effort(100, 32) < trial_effort(10**6, 1) == MAX_EFFORT


@given(st.integers(), st.sets(st.integers(0, 2**32 - 1)))
def test_no_two_trials_share_a_seed(seed, numbers):
    seeds = {trial_seed(seed, number) for number in numbers}
    assert len(seeds) == len(numbers)
    assert all(0 <= value < 2**32 for value in seeds)
