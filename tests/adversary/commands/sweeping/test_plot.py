import numpy as np
from matplotlib.figure import Figure

from adversary.commands.sweeping.plot import plot_sweep
from adversary.commands.sweeping.points import SweepPoint, paper_and_refined
from solvers.algorithms.reroute import DEFAULT_BETA, REROUTE
from tests.support.worst_cases import evaluated, known_rows


def test_the_plot_shows_the_points_and_does_not_bridge_the_jump_in_the_papers_bound():
    algorithms = [REROUTE.with_parameters(beta=beta) for beta in (0.84, 0.95)]
    points = [SweepPoint(evaluated(known_rows("plateau"), a), "", *paper_and_refined(a)) for a in algorithms]
    ax = Figure().add_subplot()
    assert plot_sweep(points, ax) is ax
    without_lp, with_lp, refined, found = ax.lines
    assert found.get_xydata().tolist() == [[float(point.beta), float(point.found)] for point in points]
    assert max(without_lp.get_xdata()) < min(with_lp.get_xdata()) == float(DEFAULT_BETA)
    assert np.interp(0.95, *with_lp.get_data()) == float(points[1].paper_bound)
    assert np.interp(0.84, *refined.get_data()) == float(points[0].refined_bound)
    assert "not peer reviewed" in refined.get_label()
