"""The search's constants. None knows an algorithm, and none can make a ratio wrong.

A *leap* changes an instance's structure, a *walk* anneals its numbers, and the *polish* solves linear
programs. An *elite* is the best instance of its niche. A *descent* is a leap and a walk from an elite, and a
*hop* is a leap and the polish. A *round* is about 0.15 s of work. A *restart* is a trial that knows nothing
of the study. docs/methods/benchmarks.md shows what the rules are worth.
"""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Tactics:
    """A share is a probability. A gain, a loss and a heat are shares of the ratio."""

    # Which trial comes next
    leader_share: float = 0.3  # of trials are aimed at the best instance, and the others at any niche
    stalled_trials: int = 3  # without a clear rise, after which restarts begin
    restart_share: float = 0.6  # of the trials from then on
    clear_rise: float = 0.002  # a smaller gain is only polish
    first_size: int = 6  # requests that any trial has room for
    size_gain: float = 1e-4  # more requests pay if they gain so much
    size_growth: float = 4.0  # a trial has room for two more than pay so far, or up to so many times that

    # A trial
    round_seconds: float = 3.0  # end a slow algorithm's round early, unless trials must be repeatable
    hop_work: float = 0.33  # for each of a trial's `polishes`, as a share of the work of its descents
    least_progress: float = 0.003  # of the gap between its niche and the best, a find must close to be stored

    # A restart
    scratch_room: int = 16  # with room for no more requests, it begins with long walks from random instances
    scratch_rounds: float = 3.5  # the work of those walks
    scratch_size: int = 5  # the most requests of a random instance
    scratch_steps: int = 2500  # of such a walk
    scratch_heat: float = 0.035  # its first heat
    scratch_cooling: float = 0.2  # it need not get cold, since the polish follows
    scratch_loss: float = 0.03  # a walk that ends so far below the best of them is not polished
    mild_weight: float = 0.1  # the least weight in such a walk: the easiest plateaus need extreme ones
    restart_rounds: int = 16  # a restart ends after so many rounds, even if its ratio still rises
    patient_size: int = 8  # it waits one more round without a rise for each so many requests

    # A descent
    focus_share: float = 0.15  # of parents come from the trial's own lag
    front_share: float = 0.5  # of the others are the best of their size, and the rest come from any lag
    best_share: float = 0.35  # of parents are the best of their kind, and not of any size
    free_share: float = 0.4  # of the work goes to descents that may grow freely; the rest add three requests
    leap_tries: int = 80  # at most, to find a leap worth walking from
    delay_base: float = 2.5  # a request that waits so many times longer makes a new niche
    long_leg: float = 0.25  # under a makespan, so does one more leg of this share of the optimum

    # A walk
    cooling: float = 1e-4  # its last heat, as a share of its first
    structure_share: float = 0.35  # of steps, at most, add or remove a request
    watch_share: float = 0.8  # of walks under a makespan keep releases just after the algorithm's decisions
    watch_reach: float = 0.15  # a release goes to a decision that is within this share of its time
    watched_size: int = 8  # requests, at most, since each watched decision takes a run of its own

    # A hop
    leap_loss: float = 0.35  # the most that its leap may lose
    least_change: float = 0.02  # of the online cost shows that the leap has changed the run
    hop_steps: int = 30  # of its walk
    hop_heat: float = 1e-3  # of its walk

    # A move
    mostly: float = 0.75  # the chance of a move's usual variant
    rarely: float = 0.15  # the chance of an unusual one

    # The polish
    polish_rounds: float = 4.0  # of work, at most; on dozens of requests each step is costly
    regions: int = 3  # at most; after a clear rise it traces the region in which it has ended
    crossings: int = 12  # edges of its region that it tries to step across
    polish_steps: int = 25  # at most, where weights and places must move together
    polish_patience: int = 3  # it ends after so many steps in a row that gain too little
    polish_gain: float = 1e-5  # too little
    first_radius: float = 0.2  # how far each number may move in the first such step, as a share of it

    # Slow code
    run_lines: int = 60_000  # of Python that one run may take; this limits the size
    compiled_speedup: int = 10  # so many times more if the code compiles, or if the user has set the size

    # The verdict
    least_restarts: int = 12  # since the last clear rise, before a search counts as settled
    least_candidates: int = 400_000  # in those restarts
    agreeing_restarts: int = 3  # must have come near the best ratio by themselves
    agreement: float = 0.001  # how near that is

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if not 0 <= value <= (1 if name.endswith("_share") else math.inf):
                raise ValueError(f"{name} cannot be {value}")


TACTICS = Tactics()
