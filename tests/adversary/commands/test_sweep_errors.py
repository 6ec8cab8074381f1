"""A sweep along the error of the predictions."""

import csv
import math
import random
from dataclasses import replace
from pathlib import Path

import optuna
import pytest

from adversary import plot_sweep, sweep, tune
from adversary.commands.sweep import sweep_values
from adversary.engine.keeping.history import TrialRecord, result_attributes
from adversary.engine.keeping.study import Subject, claim, default_name, read_study
from adversary.engine.method.tasks import Find, TrialResult, TrialTask
from adversary.engine.tuning.attack import Attack, Loan
from adversary.engine.tuning.family import Family, read_ranges
from adversary.engine.tuning.sweeping import Sweeping
from solvers.algorithms.predicting import FARFIRST
from solvers.evaluation import evaluate
from solvers.exact import exact
from solvers.restrictions.predictions import prediction_error
from studies.catalogue import STUDIES
from studies.published import farfirst

QUICK = {"jobs": 1, "seed": 1, "max_requests": 2, "trials": 1}
TRUSTING = f"{STUDIES.parent}/examples/trusting.py:trusting"
HALF_LINE = {"objective": "closed-makespan", "half_line": True}
HARMLESS = ((1.0, 0.0, 1.0, 1.0),)


def worst(error):
    return tuple(tuple(map(float, row)) for row in farfirst(error).rows)


def store(instances):
    """A study of farfirst for each error, which holds just that instance."""
    storage = optuna.storages.RDBStorage("sqlite:///s.db")
    for error, rows in instances.items():
        algorithm = FARFIRST.with_problem(predictions=error)
        ratio = evaluate(algorithm.problem.instance(rows), algorithm).ratio
        attributes = result_attributes(0, TrialResult(rows, ratio, True, (), 0, 0))
        study = claim(storage, default_name(algorithm), Subject.of(algorithm))
        study.add_trial(optuna.create_trial(value=float(ratio), user_attrs=attributes))


def read(*errors):
    return sweep(errors, algorithm="farfirst", storage="s.db", time=0)


def test_the_curve_meets_the_published_one_and_all_its_files_hold(cli):
    outputs = [word for name in ("t.csv", "p.svg", "p.pdf", "i.json") for word in ("--output", name)]
    flags = ("--algorithm", "farfirst", "--vary", "predictions", "--at", 0.5, "inf")
    quick = [word for name, value in QUICK.items() for word in (f"--{name.replace('_', '-')}", value)]
    points = cli("sweep", *flags, *quick, "--storage", "s.db", "--json", *outputs).json["points"]
    assert [point["predictions"] for point in points] == [0.5, math.inf]
    assert [point["paper_bound"] for point in points] == [2.25, 3]
    assert all(0 <= point["paper_bound"] - point["found"] < 1e-3 for point in points)
    rows = csv.DictReader(Path("t.csv").read_text().splitlines())
    assert [row["predictions_exact"] for row in rows] == ["0.5", "inf"]
    assert "2 of 2 cases verified" in cli("verify", "i.json").out
    assert "prediction error η" in Path("p.svg").read_text()
    assert "--predictions" not in read_study(points[0]["study"], "s.db").commands[0]
    text = cli("sweep", *flags, "--storage", "s.db", "--time", 0).out
    assert "Robustness, the ratio at the error inf: at least" in text and "best" not in text


def test_an_instance_counts_at_every_larger_error_also_from_another_grid(cli):
    store({"0": HARMLESS, "0.25": worst("0.25"), "0.3": HARMLESS, "inf": HARMLESS})
    result = read("0", "0.3", "0.4", "inf")
    least, middle, most = (point.found for point in result.points)
    assert least == 1 and 1.875 - 1e-7 <= middle <= most
    assert [point.value for point in result.points] == [0, exact(0.3), math.inf]
    assert result.missing == (exact(0.4),)


def test_the_default_range_is_from_0_to_1():
    assert sweep_values(FARFIRST, steps=3)[1] == [0, exact(0.5), 1]


def test_simplifying_does_not_make_the_curve_fall(cli):
    """Only the larger error leaves room to round the numbers, at a loss."""
    rows = ((-0.75000001, 0.0, 1.0, -0.5), (0.24999999, 1.75000001, 1.0, 0.5))
    store({"0.25000001": rows, "0.3": rows})
    first, second = read("0.25000001", "0.3").points
    assert 1.875 - 1e-7 <= first.found <= second.found


def test_an_instance_from_a_larger_error_is_fitted_to_the_smaller_one():
    family, error = Family.of(FARFIRST, read_ranges(FARFIRST, "predictions=0:1"), 2), exact(0.1)
    loan = Loan(Find(worst("0.5"), 2.25, 0), (exact(0.5),), 0.4)
    task = TrialTask(family.algorithm, 1, 2)
    attack = Attack(family, (error,), task, [loan])
    parents, (start,) = attack._fit(replace(task, algorithm=family.at((error,))), random.Random(0))
    assert not parents
    assert [row[:3] for row in start] == [row[:3] for row in loan.find.rows]
    assert 0.099 < prediction_error(FARFIRST.problem.requests(start)) <= error


def test_the_plot_has_the_whole_published_curve_and_infinity_beyond_it(cli):
    store({error: worst(error) for error in ("0", "0.5", "inf")})
    ax = plot_sweep(read(0, 0.5, math.inf).points)
    curve, at_infinity, found = ax.lines
    errors, bounds = curve.get_data()
    assert len(errors) > 100 and min(errors) == 0
    assert list(bounds) == pytest.approx([1.5 * (1 + error) for error in errors])
    assert list(found.get_ydata()) == [1.5, 2.25, 3] and set(at_infinity.get_ydata()) == {3}
    assert max(errors) < min(at_infinity.get_xdata()) < found.get_xdata()[-1] == ax.get_xticks()[-1]
    assert len(ax.get_legend().get_texts()) == 2
    assert [label.get_text() for label in plot_sweep(read("inf").points).get_xticklabels()] == [r"$\infty$"]


def test_a_users_algorithm_gets_predictions_from_the_sweep_and_is_tuned_at_one_error(cli):
    (point,) = sweep([math.inf], algorithm=TRUSTING, vary="predictions", **HALF_LINE, **QUICK).points
    assert float(point.found) == pytest.approx(1.75, abs=1e-3)
    tuned = tune(TRUSTING, "trust=0:1", predictions=0, **HALF_LINE, **QUICK)
    assert float(tuned.ratio) == pytest.approx((3 - tuned.parameters["trust"]) / 2, abs=1e-3)


def test_a_failure_at_one_error_is_one_at_every_larger_error():

    work = Sweeping(Family.of(FARFIRST, read_ranges(FARFIRST, "predictions=0:1"), 2), None, None)
    settings = [(exact(error),) for error in (0, 0.5, 1)]
    for setting in settings:
        work.history.record(setting).add(TrialRecord(0, None, 0, 0, 1, HARMLESS))
    work.history.record(settings[1]).failure = "it waits for ever"
    assert [work.outcome(setting).is_working for setting in settings] == [True, False, False]


def test_a_parameter_named_predictions_varies_as_any_other_with_a_notice(cli):
    Path("own.py").write_text("def own(server, predictions=1.0):\n    server.go(predictions)\n")
    flags = ("--algorithm", "own.py:own", "--vary", "predictions=-2:-1", "--predictions", 0, "--time", 0)
    outcome = cli("sweep", *flags)
    assert "has a parameter named predictions, so that varies" in outcome.err
    assert "holds no trial" in outcome.err


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("tune --vary predictions=0:1", "tune cannot vary predictions"),
        ("sweep --vary predictions=0:inf", "--at inf"),
        ("sweep --from 0 --to inf", "--at inf"),
        ("sweep --from inf --to 1", "--from must be less"),
        ("sweep --vary predictions=0:1 --predictions 0.2", "--predictions cannot both vary and be set"),
        ("sweep --vary predictions=-2:-1", "an error from 0 on"),
        ("sweep --at none", "an error from 0 on"),
        ("sweep --vary predictions=0:1 --algorithm lazy", "predictions are for visits"),
    ],
)
def test_bad_input_gets_one_line_and_creates_nothing(cli, arguments, cause):
    algorithm = () if "--algorithm" in arguments else ("--algorithm", "farfirst")
    outcome = cli(*arguments.split(), *algorithm, "--trials", 1, "--jobs", 1)
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert cause in outcome.err
    assert not list(Path().iterdir())
