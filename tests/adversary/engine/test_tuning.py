"""The ranking and the sampler, on made-up ratios."""

import random
from dataclasses import replace

import optuna
import pytest
from hypothesis import given
from hypothesis import strategies as st

from adversary.engine.keeping.history import result_attributes
from adversary.engine.method.tasks import Find, TrialResult
from adversary.engine.tuning.carrying import carry
from adversary.engine.tuning.family import Family, read_ranges
from adversary.engine.tuning.history import SETTING_KEY, TuningHistory
from adversary.engine.tuning.sampler import ZoomingSampler
from adversary.files.spelling import spell
from adversary.plugins.resolve import resolve_algorithm
from adversary.shrink.decimals import length
from solvers.algorithms.reroute import LEAST_BETA, REROUTE
from solvers.algorithms.smarterstart import SMARTERSTART
from solvers.errors import InputError
from solvers.evaluation import evaluate
from solvers.exact import exact
from tests.support.worst_cases import known_rows

MADE_UP = replace(REROUTE, check=None, parameters={"x": exact(1), "y": exact(1), "k": 2})


def family_of(vary, algorithm=MADE_UP):
    return Family.of(algorithm, read_ranges(algorithm, vary), None)


def add(history, setting, ratio, lag=0):
    rows = ((float(setting[0]), 0.0, ratio),)
    result = TrialResult(rows, exact(ratio), True, (Find(rows, ratio, lag),), 1, 0.1)
    attributes = result_attributes(0, result) | {SETTING_KEY: [spell(exact(value)) for value in setting]}
    trial = optuna.create_trial(value=ratio, user_attrs=attributes)
    trial.number = len(history.numbers)
    history.add([trial])


def test_a_setting_that_only_escaped_leads_but_does_not_win():
    history = TuningHistory(family_of("x=0:9").ranges)
    for x, ratio in [(1, 5.0), (1, 5.0), (1, 4.5), (2, 4.0), (10, 3.0)]:
        add(history, [x], ratio)
    assert (history.leader().setting, history.winner().setting) == ((2,), (1,))
    add(history, [2], 6.0)
    assert history.leader().setting == (1,)


def test_a_family_that_loses_nearby_is_still_lent():
    history = TuningHistory(family_of("x=0:100").ranges)
    add(history, [100], 2.0, lag=3)
    for x in range(99):
        add(history, [x], 5.0)
    lent = history.lend((exact(0),), 24)
    assert {0, 1, 100} <= {loan.lender[0] for loan in lent} and len(lent) < 10


def test_the_instance_on_which_a_setting_fails_is_lent():
    history = TuningHistory(family_of("x=0:9").ranges)
    attributes = {SETTING_KEY: ["1"], "failure": "it raised", "instance": [[7, 0, 1]]}
    history.add([optuna.create_trial(state=optuna.trial.TrialState.PRUNED, user_attrs=attributes)])
    assert history.leader() is None
    assert [loan.find.rows for loan in history.lend((exact(2),), 24)] == [((7, 0, 1),)]


def test_a_carried_instance_keeps_its_sting_behind_a_threshold():
    source, target = (SMARTERSTART.with_parameters(theta=theta) for theta in (1.8913, 1.75))
    rows = ((0, 0, 1, 0.891299), (-1, 1, 1, -1), (1, 1, 1, 2.78259), (3.36587, 5.36587, 1, 3.36587))
    before = evaluate(source.problem.instance(rows), source)
    assert before.ratio > 2.87 and evaluate(before.instance, target).ratio < 2.6
    carried = carry(rows, before.offline.schedule, source, target)
    ratio = evaluate(source.problem.instance(carried), target).ratio
    assert float(ratio) == pytest.approx((3 * 1.75**2 + 3) / (2 * 1.75 + 1), abs=1e-5)


def descend(family, ratio, count):
    history, chance = TuningHistory(family.ranges), random.Random(0)
    sampler = ZoomingSampler(family, history, 0)
    for _ in range(count):
        setting = sampler.propose(chance)
        add(history, setting, ratio(*map(float, setting)))
    return history


def test_the_sampler_finds_the_tip_of_a_v_and_keeps_out_of_what_is_refused():
    history = descend(family_of("beta=0:1", REROUTE), lambda x: 5 + max(0.87 - x, 9 * (x - 0.87)), 50)
    assert history.leader().point[0] == pytest.approx(0.87, abs=5e-4)
    assert min(history.records)[0] >= LEAST_BETA


def test_the_sampler_follows_a_slanted_crease_with_a_whole_parameter():
    def ratio(x, y, k):
        return 5 + 10 * abs(x - 2 * y) + abs(x + y - 3) + abs(k - 2)

    history = descend(family_of(["x=0:5", "y=0:5", "k=0:4"]), ratio, 200)
    assert history.leader().point == pytest.approx((2, 1, 2), abs=0.05)


@pytest.mark.parametrize(
    ("vary", "is_whole"), [("k=1:4", True), ("k=1:4.0", False), ("x=1:4", False), ({"k": (1.0, 4)}, False)]
)
def test_a_range_is_whole_if_its_default_and_ends_are(vary, is_whole):
    family = family_of(vary)
    (span,) = family.ranges
    assert span.is_whole == is_whole == isinstance(family.at((exact(2),)).parameters[span.name], int)
    assert read_ranges(MADE_UP, str(span)) == (span,)


@given(st.floats(-100, 100), st.floats(1e-3, 1e4), st.floats(-1, 2))
def test_values_are_short_decimals_within_the_range(low, width, share):
    (span,) = family_of({"x": (low, low + width)}).ranges
    value = span.rounded(low + share * width)
    assert span.low <= value <= span.high and length(value) <= 9
    assert float(value) == pytest.approx(low + min(max(share, 0), 1) * width, abs=width / 400)


def test_at_most_six_parameters_vary():
    many = replace(MADE_UP, parameters=dict.fromkeys("abcdefg", 1))
    with pytest.raises(InputError, match="at most 6"):
        family_of(dict.fromkeys("abcdefg", (0, 1)), many)


@pytest.mark.parametrize("name", ["plateau", "chain of 14"])
def test_the_opened_reroute_is_reroute_at_its_defaults(name):
    instance = REROUTE.problem.instance(known_rows(name))
    opened = resolve_algorithm("examples/open_reroute.py:open_reroute")
    best = resolve_algorithm("reroute", {"beta": "(19*sqrt(2)-12)/17"})
    assert evaluate(instance, opened).run.completions == evaluate(instance, best).run.completions
