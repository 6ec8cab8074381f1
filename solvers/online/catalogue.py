"""The built-in algorithms by name."""

from solvers.online.algorithm import Algorithm
from solvers.online.interval import INTERVAL
from solvers.online.mimic import MIMIC
from solvers.online.reopt import REOPT
from solvers.online.reroute import REROUTE
from solvers.online.returnfirst import RETURNFIRST
from solvers.online.zigzag import ZIGZAG

BUILT_IN: dict[str, Algorithm] = {
    algorithm.name: algorithm for algorithm in (REROUTE, RETURNFIRST, INTERVAL, ZIGZAG, MIMIC, REOPT)
}
