"""Instances for testing upper bounds: random ones that keep requests waiting, and the worst ones known."""

from fractions import Fraction

from hypothesis import strategies as st

from solvers.algorithms.reroute import DEFAULT_BETA, LEAST_BETA
from solvers.exact import ALPHA, Surd, exact
from solvers.instance import make_instance

EPSILON = exact(1e-9)


def betas(least=LEAST_BETA):
    spread = st.integers(0, 12).map(lambda step: least + (1 - least) * step / 12)
    return st.just(DEFAULT_BETA) | spread


# Shares of a power of α hit the phases' boundaries and reach exactly, and a hair to either side.
_LENGTHS = st.builds(
    lambda power, share, nudge: ALPHA**power * share * (1 + nudge * EPSILON),
    st.integers(0, 4),
    st.just(1) | st.integers(1, 12).map(lambda twelfths: Fraction(twelfths, 12)),
    st.sampled_from([0, 1, -1]),
)
_REQUESTS = st.tuples(
    st.builds(lambda side, length: side * length, st.sampled_from([1, -1, 1, -1, 1, -1, 0]), _LENGTHS),
    st.just(0) | _LENGTHS,
    st.sampled_from([1, 1 + EPSILON, 2, 5, EPSILON]),
)
# The first request keeps f at 1, unless a nearer one lowers it.
instances = st.lists(_REQUESTS, min_size=2, max_size=8).map(lambda rows: make_instance([(1, 0, 1), *rows]))


def schedule(instance, order):
    """The completion times when the requests are served in this order, each as early as it can be."""
    completions, time, here = [Surd(0)] * len(instance), Surd(0), Surd(0)
    for index in order:
        request = instance[index]
        time, here = max(time + abs(request.position - here), request.release), request.position
        # A request at the origin at time 0 is completed before any move.
        completions[index] = time if request.position or request.release else Surd(0)
    return completions


@st.composite
def scheduled_instances(draw):
    """An instance and an offline schedule: by earliest completion, which is quick, or in any order."""
    instance = draw(instances)
    indices = range(len(instance))
    quick = sorted(indices, key=lambda index: max(abs(instance[index].position), instance[index].release))
    return instance, schedule(instance, draw(st.just(quick) | st.permutations(indices)))


def worst_families(beta, blockers=24):
    """The three families of docs/refined-bound.md, each listed in the order of a good schedule."""
    m = (ALPHA - (beta * ALPHA**2 - 2 * ALPHA) - 1) / 3
    unit = ALPHA ** (blockers - 1)
    far_first = [(-m, 1 + EPSILON, 1), (1, 0, EPSILON), (ALPHA - 2 * m, 2, EPSILON)]
    near_first = [(1, 0, EPSILON), (1 + EPSILON, 0, 1), (EPSILON - m, 2, EPSILON)]
    chain = [
        (-1, 0, 1),
        *((ALPHA**power, 0, 1 + EPSILON) for power in range(blockers)),
        ((ALPHA - 2 * m) * unit, ALPHA * unit, EPSILON),
        (-m * unit, ALPHA * unit, EPSILON),
    ]
    return [make_instance(rows) for rows in (far_first, near_first, chain)]
