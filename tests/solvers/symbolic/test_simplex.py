from hypothesis import given
from hypothesis import strategies as st

from solvers.exact import Surd
from solvers.fields import Range
from solvers.symbolic import vectors
from solvers.symbolic.cases import Space
from solvers.symbolic.simplex import Polyhedron, axis, sign_at, value_at

SMALL = st.builds(Surd, st.integers(-3, 3), st.integers(-1, 1))
SLOPES = st.lists(SMALL, min_size=3, max_size=3)
ONE = axis(3, 4)


def function(slopes, constant):
    return vectors.from_surds([*slopes, Surd(constant)])[0]


@given(st.lists(st.tuples(SLOPES, st.integers(0, 2)), max_size=6), SLOPES, st.booleans())
def test_the_highest_point_is_the_best_corner(sides, slopes, hidden):
    """All walls hold the origin, and many pass through it. The corners come from the double description."""
    box = [function([Surd(way * (i == j)) for j in range(3)], 2) for i in range(3) for way in (1, -1)]
    walls, objective = [function(*side) for side in sides], function(slopes, 0)
    space = Space(dict.fromkeys("xyz", Range(-2, 2)))

    def is_inside(x, y, z):
        return all(a * x + b * y + c * z + constant >= 0 for (a, b, c), constant in sides)

    corners = [corner for case, inside in space.cases(is_inside) if inside for corner in case.corners()]
    best = max(
        sum(slope * corner[name] for slope, name in zip(slopes, "xyz", strict=True)) for corner in corners
    )

    def most_violated(point):
        return min([ONE, *walls], key=lambda wall: value_at(wall, point))

    listed, unlisted = (box, most_violated) if hidden else (box + walls, None)
    top = Polyhedron(listed, [], ONE, ONE, lambda work: None, unlisted).highest(objective)
    assert value_at(objective, top) / value_at(ONE, top) == best


def test_walls_that_hold_the_whole_polyhedron_are_found():
    x, y, z = (axis(index, 4) for index in range(3))
    against_both = function([Surd(-1), Surd(-1), Surd(0)], 0)
    inner, stuck = Polyhedron([x, y, z, against_both], [], ONE, ONE, lambda work: None).away_from([x, y, z])
    assert stuck == [x, y] and sign_at(z, inner) == vectors.POSITIVE
