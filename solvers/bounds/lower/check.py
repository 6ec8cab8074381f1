"""Decides in exact arithmetic that a chain forces its ratio. studies/proof/Checker.v is its twin in Coq."""

from fractions import Fraction

from solvers.bounds.failure import ProofError
from solvers.bounds.lower.chain import Chain


def check_chain(chain: Chain) -> int:
    """Returns how many endings of the game it checked. Raises ProofError if the argument has a gap."""
    _check_checkpoints(chain)
    ratio, cone = chain.ratio, chain.cone
    # Online cost − ratio × offline cost so far; the weight that cannot be completed yet; all the weight.
    gained = pending = released = Fraction(0)
    for j, (checkpoint, weight) in enumerate(zip(chain.checkpoints, chain.weights, strict=True)):
        behind = chain.weights[j - chain.lead] if j >= chain.lead else 0
        # The gain is linear in the time of this checkpoint, so an edge of the cone is the server's best.
        slope = 2 * behind - (ratio - 1) * weight
        time = checkpoint / (1 + cone if slope >= 0 else 1 - cone)
        gained += slope * time - behind * checkpoint
        pending += weight - behind
        released += weight

        end = max(1 / cone, checkpoint + 1)  # the earliest time at the bait
        online = gained + (end + 1) * pending + end
        # The first condition of each says that a later end is no better for the server.
        wins_with_bait_first = pending >= 0 and online > ratio * (1 + 2 * released)
        wins_with_bait_last = pending + 1 >= 2 * ratio and online > ratio * (2 * end + 1)
        if not (wins_with_bait_first or wins_with_bait_last):
            raise ProofError(f"the chain does not force {float(ratio)} if the game ends after checkpoint {j}")
    return len(chain.checkpoints)


def _check_checkpoints(chain: Chain) -> None:
    checkpoints, count = chain.checkpoints, len(chain.checkpoints)
    if not 2 < chain.ratio < 3:
        raise ProofError(f"the argument needs a ratio between 2 and 3, not {float(chain.ratio)}")
    if not 0 < checkpoints[0] < 1 / chain.cone - 1:
        raise ProofError(
            "the first checkpoint must be positive, and come before the server can be at the bait"
        )
    for j, weight in enumerate(chain.weights):
        if j + 1 < count and checkpoints[j] >= checkpoints[j + 1]:
            raise ProofError(f"checkpoint {j + 1} does not lie after checkpoint {j}")
        if weight < 0:
            raise ProofError(f"request {j} has a negative weight")
        if weight and chain.cone * checkpoints[j + chain.lead] >= checkpoints[j]:
            raise ProofError(f"request {j} could be completed before checkpoint {j + chain.lead}")
