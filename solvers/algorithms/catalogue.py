"""The built-in algorithms by name."""

from solvers.algorithms.abort import ABORT, ABORT_AND_WAIT
from solvers.algorithms.ignore import IGNORE
from solvers.algorithms.interval import INTERVAL, RANDOM_INTERVAL
from solvers.algorithms.lazy import LAZY
from solvers.algorithms.mimic import MIMIC, RANDOM_MIMIC
from solvers.algorithms.mrin import MRIN
from solvers.algorithms.plan_at_home import PLAN_AT_HOME
from solvers.algorithms.predicting import FARFIRST, NEARFIRST
from solvers.algorithms.reopt import REOPT
from solvers.algorithms.replan import REPLAN
from solvers.algorithms.reroute import RANDOM_REROUTE, REROUTE
from solvers.algorithms.returnfirst import RETURNFIRST
from solvers.algorithms.smarterstart import SMARTERSTART
from solvers.algorithms.smartstart import SMARTSTART
from solvers.algorithms.wait_smartly import WAIT_SMARTLY
from solvers.algorithms.zigzag import RANDOM_ZIGZAG, ZIGZAG
from solvers.simulation.algorithm import Algorithm

BUILT_IN: dict[str, Algorithm] = {
    algorithm.name: algorithm
    for algorithm in (
        REROUTE,
        RETURNFIRST,
        INTERVAL,
        ZIGZAG,
        MIMIC,
        REOPT,
        MRIN,
        WAIT_SMARTLY,
        IGNORE,
        REPLAN,
        SMARTSTART,
        SMARTERSTART,
        LAZY,
        ABORT,
        ABORT_AND_WAIT,
        PLAN_AT_HOME,
        FARFIRST,
        NEARFIRST,
        RANDOM_REROUTE,
        RANDOM_INTERVAL,
        RANDOM_ZIGZAG,
        RANDOM_MIMIC,
    )
}
