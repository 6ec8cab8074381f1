"""The built-in algorithms by name."""

from solvers.algorithms.interval import INTERVAL
from solvers.algorithms.mimic import MIMIC
from solvers.algorithms.reopt import REOPT
from solvers.algorithms.reroute import REROUTE
from solvers.algorithms.returnfirst import RETURNFIRST
from solvers.algorithms.zigzag import ZIGZAG
from solvers.simulation.algorithm import Algorithm

BUILT_IN: dict[str, Algorithm] = {
    algorithm.name: algorithm for algorithm in (REROUTE, RETURNFIRST, INTERVAL, ZIGZAG, MIMIC, REOPT)
}
