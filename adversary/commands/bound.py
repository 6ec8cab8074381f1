"""Upper bounds on Reroute's ratio, the paper's and this project's, and the lower bound for all algorithms."""

from __future__ import annotations

from typing import Literal, Unpack, overload

from adversary.commands.posing import ProblemKeywords, choices_from
from adversary.files.numbers import read_option
from adversary.results.bounds import BoundResult, LowerBoundResult, ProgramValues
from solvers.algorithms.reroute import DEFAULT_BETA, check_beta
from solvers.bounds.known import CHAIN_BOUND, EVERY_BETA_BOUND, is_full_latency, paper_bound, refined_bound
from solvers.bounds.lower.chain import PROVED_CHAIN
from solvers.bounds.lower.check import check_chain
from solvers.bounds.reroute.dual_solution import DualSolution, check_dual, lemma_5, lemma_7_floor
from solvers.bounds.reroute.highs import check_size, solve_dual, solve_primal
from solvers.bounds.reroute.partition import (
    PAPER_PARTS,
    Partition,
    check_parts,
    check_xi,
    lp_applies,
    make_partition,
)
from solvers.bounds.reroute.refined.certificate import best_refined_beta, make_certificate
from solvers.bounds.reroute.refined.lemmas import check_certificate
from solvers.bounds.reroute.tuning import SETTLED_L, best_partition
from solvers.errors import InputError
from solvers.exact import Exactable, Surd, exact
from solvers.problem import DEFAULT_PROBLEM, Problem

_SAMPLE_PHASES = (0, 1, 3, 10, SETTLED_L)


@overload
def bound(*, lower: Literal[True], **problem: Unpack[ProblemKeywords]) -> LowerBoundResult: ...
@overload
def bound(
    beta: Exactable | str | None = ...,
    *,
    xi: Exactable | str | None = ...,
    phases: int | None = ...,
    parts: int = ...,
    optimise: bool = ...,
    refined: bool = ...,
    lower: Literal[False] = ...,
    **problem: Unpack[ProblemKeywords],
) -> BoundResult: ...
def bound(
    beta: Exactable | str | None = None,
    *,
    xi: Exactable | str | None = None,
    phases: int | None = None,
    parts: int = PAPER_PARTS,
    optimise: bool = False,
    refined: bool = False,
    lower: bool = False,
    **problem: Unpack[ProblemKeywords],
) -> BoundResult | LowerBoundResult:
    """Bound the ratio of Reroute(beta). `optimise` picks the parameters that make the bound asked for least.

    With `lower`, bound the ratio of every deterministic algorithm from below instead.
    Raises ProofError if a certificate fails its exact check.
    """
    asked = Problem(**choices_from(problem))
    if lower:
        given = {"beta": beta is not None, "xi": xi is not None, "phases": phases is not None}
        given |= {"parts": parts != PAPER_PARTS, "optimise": optimise, "refined": refined}
        if others := [name for name, is_given in given.items() if is_given]:
            raise InputError(
                f"lower is about every algorithm and {others[0]} about Reroute, so give only one"
            )
        return _lower_bound(asked)
    if asked != DEFAULT_PROBLEM:
        raise InputError(f"these proofs are about Reroute for latency on the line, not for {asked}")
    check_parts(parts)
    check_size(phases or 0, parts)
    if optimise and (beta is not None or xi is not None):
        raise InputError("optimise chooses beta and xi itself, so give neither")
    partition: Partition | None
    if optimise and not refined:
        partition = best_partition(parts, SETTLED_L if phases is None else phases)
        chosen = partition.beta
    else:
        default = best_refined_beta() if optimise else DEFAULT_BETA
        chosen = default if beta is None else read_option("beta", beta)
        partition = _partition_if_any(chosen, None if xi is None else read_option("xi", xi), parts)

    solution, programs = _reproduce(partition, phases) if partition else (None, ())
    paper = paper_bound(solution.R) if solution else EVERY_BETA_BOUND
    if refined:
        certificate = make_certificate(chosen)
        cases, ours = check_certificate(certificate), refined_bound(certificate.R)
        return BoundResult(chosen, ours.value, None, paper, solution, programs, ours, certificate, cases)
    limited_to = phases if programs else None
    value = paper.value if limited_to is None else exact(programs[0].primal)
    return BoundResult(chosen, value, limited_to, paper, solution, programs, None, None, None)


def _lower_bound(problem: Problem) -> LowerBoundResult:
    if not (is_full_latency(problem) and problem.lower_bound):
        raise InputError(f"the lower bound is proved for latency on the whole line, not for {problem}")
    return LowerBoundResult(CHAIN_BOUND, problem.lower_bound, PROVED_CHAIN, check_chain(PROVED_CHAIN))


def _partition_if_any(beta: Surd, xi: Surd | None, parts: int) -> Partition | None:
    check_beta(beta)
    if xi is not None:
        check_xi(beta, xi)
    return make_partition(beta, xi, parts) if lp_applies(beta) else None


def _reproduce(partition: Partition, phases: int | None) -> tuple[DualSolution, tuple[ProgramValues, ...]]:
    solution = lemma_5(partition)
    check_dual(solution)
    return solution, tuple(
        ProgramValues(
            L, solve_primal(partition, L), solve_dual(partition, L), float(lemma_7_floor(partition.beta, L))
        )
        for L in (_SAMPLE_PHASES if phases is None else (phases,))
    )
