import numpy as np
from matplotlib.figure import Figure

from adversary import plot_sweep
from adversary.results.curves import SweepPoint
from solvers.algorithms.lazy import LAZY
from solvers.algorithms.reroute import DEFAULT_BETA, REROUTE
from solvers.evaluation import evaluate
from tests.support.worst_cases import evaluated, known_rows


def test_the_plot_shows_the_points_and_does_not_bridge_the_jump_in_the_papers_bound():
    algorithms = [REROUTE.with_parameters(beta=beta) for beta in (0.84, 0.95)]
    points = [SweepPoint.of(evaluated(known_rows("plateau"), a), "beta") for a in algorithms]
    ax = Figure().add_subplot()
    assert plot_sweep(points, ax) is ax
    without_lp, with_lp, refined, found = ax.lines
    assert found.get_xydata().tolist() == [[float(point.beta), float(point.found)] for point in points]
    assert max(without_lp.get_xdata()) < min(with_lp.get_xdata()) == float(DEFAULT_BETA)
    assert np.interp(0.95, *with_lp.get_data()) == float(points[1].paper_bound)
    assert np.interp(0.84, *refined.get_data()) == float(points[0].refined_bound)
    assert "not peer reviewed" in refined.get_label()


def test_a_published_curve_is_drawn_only_where_it_holds():
    ride = LAZY.problem.instance([(1, 0, 1, 2)])
    points = [SweepPoint.of(evaluate(ride, LAZY.with_parameters(alpha=alpha)), "alpha") for alpha in (0, 2)]
    assert [point.paper_bound for point in points] == [None, 3]
    alphas, bounds = plot_sweep(points).lines[0].get_data()
    assert min(alphas) == 1.45743
    assert np.allclose(bounds, np.add(alphas, 1))
