"""Finds chance that a user's algorithm takes from elsewhere than its server: a generator, or the clock.

No run can be trusted to show it: a seed repeats the same draw, and a draw may be rare. So the code is read,
from the algorithm's function through all that it names, and the verdict depends on no instance.
"""

from adversary.plugins.chance.survey import Survey, Variables
from solvers.simulation.output import printing
from solvers.simulation.run import DRAW_FROM_THE_SERVER

_EXAMPLES = "server.coin() for a choice between two, or server.uniform(0, 1) for random.random()"


def outside_chance(algorithm: object, scope: Variables, name: str) -> str:
    """The message that refuses a function or class, or "" if it takes no chance from elsewhere.

    `scope` holds the global variables of its file, if it is from one, and `name` is its name there.
    """
    with printing():  # an import inside a function is carried out
        finding = Survey().first_finding(algorithm, scope, name)
    if finding is None:
        return ""
    where, source = finding
    if source.is_clock:
        cause = f"reads the clock with {source.name}"
        advice = f"The time of the game is server.time. {DRAW_FROM_THE_SERVER}"
    else:
        cause = f"takes random numbers from {source.name}"
        advice = f"A seed only hides that. {DRAW_FROM_THE_SERVER}: for example {_EXAMPLES}"
    return (
        f"{where}: the algorithm {cause}, so it can take two different routes on one instance, "
        f"and no ratio of it can be certified. {advice}"
    )
