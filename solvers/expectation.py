"""A random algorithm's expected cost on one instance, between two exact numbers.

The algorithm runs with an unknown for its continuous draw, once for each way that its coins can fall. Its
comparisons cut the draw's range into pieces, on each of which all times are linear in the draw.
"""

import decimal
import functools
import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from solvers.errors import TooLargeError
from solvers.exact import Number, Surd, exact, watch_rounding
from solvers.fields import Range
from solvers.instance import Instance
from solvers.simulation.algorithm import Algorithm
from solvers.simulation.draws import LOG_UNIFORM, NO_DRAW, TYPICAL, Distribution, Luck
from solvers.simulation.escorts import Help
from solvers.simulation.inexact import attempt
from solvers.simulation.run import ZERO, Run, helps_in, simulate
from solvers.simulation.server import checked_number
from solvers.symbolic.cases import Case, NonlinearError, Space
from solvers.symbolic.unknown import Unknown
from solvers.symbolic.vectors import to_surds

MAX_REQUESTS = 100
MAX_PIECES = 2_000
# An estimate takes this many draws for each way that the coins fall.
ESTIMATE_DRAWS = 200
DIGITS = 24  # of an enclosure's ends
_WEIGHT_UNIT = 2**160
_LOGARITHM_PLACES = 70  # well beyond that unit
ONE = Surd(1)


@dataclass(frozen=True)
class Piece:
    """The runs with these coins and a draw between two places of its range. Their times are linear in it."""

    coins: tuple[bool, ...]
    distribution: Distribution | None
    places: tuple[Surd, Surd]
    # At both places: the cost, the run's end, the completions, and the pickups.
    numbers: tuple[Sequence[Surd], Sequence[Surd]]
    exact: bool
    helps: frozenset[Help] = frozenset()

    @property
    def costs(self) -> tuple[Surd, Surd]:
        return self.numbers[0][0], self.numbers[1][0]

    @property
    def probability(self) -> Surd:
        return sum((low for low, _ in self.weights), ZERO)

    @property
    def luck(self) -> Luck:
        """That of the run in the middle."""
        return Luck(sum(coin << bit for bit, coin in enumerate(self.coins)), sum(self.places, ZERO) / 2)

    @functools.cached_property
    def weights(self) -> list[tuple[Surd, Surd]]:
        """Enclosures of what a linear function's values at the two places count for in its expectation."""
        chance, (start, end) = ONE / 2 ** len(self.coins), self.places
        if self.distribution is None or not self.distribution.logarithmic:
            return [(chance * (end - start) / 2,) * 2] * 2
        ends = map(self.distribution.value, (ZERO, ONE, start, end))
        return [(chance * low, chance * high) for low, high in _logarithmic_weights(*ends)]


@dataclass(frozen=True, kw_only=True)
class ExpectedRun(Run):
    """Its times are means, and `cost` is the enclosure's lower end. The route and its log are `typical`'s."""

    upper_end: Surd
    pieces: tuple[Piece, ...]
    typical: Run
    # If so, each piece is one run that stands for its neighbours, and the enclosure is a guess.
    estimated_because: str | None

    @property
    def cost_at_most(self) -> Surd:
        return self.upper_end


class _Stretch(NamedTuple):
    """A piece whose numbers are still unknowns."""

    coin_count: int
    start: Surd
    end: Surd
    numbers: tuple[Unknown, ...]
    exact: bool
    helps: frozenset[Help]


def expected_run(instance: Instance, algorithm: Algorithm) -> Run:
    """An ExpectedRun, or a deterministic algorithm's only run. It raises what `simulate` does."""
    if not algorithm.random:
        return simulate(instance, algorithm)
    if len(instance) > MAX_REQUESTS:
        raise TooLargeError(
            f"a random algorithm handles up to {MAX_REQUESTS} requests, not {len(instance):,}"
        )
    typical, reason, error = simulate(instance, algorithm, TYPICAL), None, ZERO
    try:
        pieces = _for_all_coins(_Splitter(instance, algorithm).pieces)
    except NonlinearError as refusal:
        pieces = _for_all_coins(functools.partial(_sampled, instance, replace(algorithm, replays=0)))
        reason, error = str(refusal), _sampling_error(pieces)
    low, high = _mean(pieces, 0, 0), _mean(pieces, 0, 1)
    end, *times = (_mean(pieces, index, 0) for index in range(1, len(pieces[0].numbers[0])))
    if error or low != high:
        low, high = _rounded(max(ZERO, low - error), math.floor), _rounded(high + error, math.ceil)
        end, *times = (_rounded(time, round) for time in (end, *times))
    return ExpectedRun(
        completions=tuple(times[: len(instance)]),
        cost=low,
        route=typical.route,
        phases=typical.phases,
        exact=reason is None and all(piece.exact for piece in pieces),
        end=end,
        pickups=tuple(times[len(instance) :]),
        escorts=typical.escorts,
        helps=typical.helps.union(*(piece.helps for piece in pieces)),
        upper_end=high,
        pieces=tuple(pieces),
        typical=typical,
        estimated_because=reason,
    )


def _for_all_coins(pieces_with: Callable[[int], Iterator[Piece]]) -> list[Piece]:
    """Each run has all later coins come up False, and shows which of them could have come up True."""
    found, waiting = list[Piece](), [0]
    for coins in waiting:
        # A run that tosses fewer coins than are set has been seen with fewer.
        pieces = [piece for piece in pieces_with(coins) if len(piece.coins) >= coins.bit_length()]
        tossed = max((len(piece.coins) for piece in pieces), default=0)
        waiting += [coins | 1 << bit for bit in range(coins.bit_length(), tossed)]
        found += pieces
    return sorted(found, key=lambda piece: (piece.coins, piece.places))


def _tosses(coins: int, count: int) -> tuple[bool, ...]:
    return tuple(coins >> bit & 1 == 1 for bit in range(count))


class _Splitter:
    def __init__(self, instance: Instance, algorithm: Algorithm) -> None:
        self._instance, self._algorithm = instance, algorithm
        self._space = Space({"place": Range(0, 1)})
        self._requests = [algorithm.problem.request_type(*map(self._number, each)) for each in instance]
        self._distribution: Distribution | None = None  # the same in all runs with the same coins
        self._runs = 0

    def pieces(self, coins: int) -> Iterator[Piece]:
        found = (stretch for _, stretch in self._space.cases(functools.partial(self._run, coins)) if stretch)
        stretches = sorted(found, key=lambda stretch: stretch.start)
        # Most comparisons change nothing. Equal unknowns are one object.
        for _, alike in itertools.groupby(stretches, lambda each: (each.coin_count, *map(id, each.numbers))):
            first, *_ = group = list(alike)
            start, end = first.start, group[-1].end
            at_start, at_end = ([each.at({"place": at}) for each in first.numbers] for at in (start, end))
            is_exact = all(stretch.exact for stretch in group)
            tosses = _tosses(coins, first.coin_count)
            helps = first.helps.union(*(stretch.helps for stretch in group))
            piece = Piece(tosses, self._distribution, (start, end), (at_start, at_end), is_exact, helps)
            if self._algorithm.fingerprint and self._algorithm.replays:
                self._compare_with_simulator(coins, first)
            yield piece

    def _run(self, coins: int, place: Unknown) -> _Stretch | None:
        start, end = self._ends()
        if start == end:  # a tie, which has no probability
            return None
        self._runs += 1
        if self._runs > MAX_PIECES:
            raise NonlinearError(f"the draws fall into more than {MAX_PIECES:,} pieces, the limit")
        problem = self._algorithm.problem
        with watch_rounding() as watch:
            state, log, finished, _ = attempt(
                self._algorithm, self._requests, self._number, luck=Luck(coins, place)
            )
        if not finished:
            self._simulate(coins, sum(self._ends(), ZERO) / 2)  # a real fault is best told of on real numbers
            raise NonlinearError(f"{self._algorithm.name} fails when its draw is an unknown")
        self._distribution = None
        if state.drawn != NO_DRAW:
            self._distribution = Distribution(state.low.value, state.high.value, state.drawn == LOG_UNIFORM)
        cost = problem.cost(state.requests, state.completions, state.count, state.end)
        times = max(state.end, *state.completions), *state.completions, *state.pickups * problem.rides
        return _Stretch(
            state.coin_count, *self._ends(), (cost, *times), not watch.rounded, helps_in(state, log)
        )

    def _ends(self) -> tuple[Surd, Surd]:
        """Of what is left of the range in the present run."""
        case = self._space.judge
        assert isinstance(case, Case)
        places = [place / one for place, one in (to_surds(ray.vector) for ray in case.cones[0].rays)]
        return min(places), max(places)

    def _compare_with_simulator(self, coins: int, stretch: _Stretch) -> None:
        """It shows up code that unknowns cannot keep watch on."""
        middle = (stretch.start + stretch.end) / 2
        if self._simulate(coins, middle).cost != stretch.numbers[0].at({"place": middle}):
            raise NonlinearError(f"{self._algorithm.name} takes another route when its draw is an unknown")

    def _simulate(self, coins: int, place: Surd) -> Run:
        return simulate(self._instance, replace(self._algorithm, replays=0), Luck(coins, place))

    def _number(self, value: Number) -> Number:
        return value if type(value) is Unknown else self._space.constant(checked_number(value))


def _sampled(instance: Instance, algorithm: Algorithm, coins: int) -> Iterator[Piece]:
    """Pieces of equal probability, each with the run in its middle."""
    distribution = simulate(instance, algorithm, TYPICAL._replace(coins=coins)).distribution
    shares = [step / ESTIMATE_DRAWS for step in range(1, ESTIMATE_DRAWS)]
    cuts = [distribution.place(share) for share in shares] if distribution else []
    for start, end in itertools.pairwise([ZERO, *cuts, ONE]):
        run = simulate(instance, algorithm, Luck(coins, (start + end) / 2))
        # Sums of quotients with different divisors grow very long.
        numbers = [_rounded(each, round) for each in (run.cost, run.end, *run.completions, *run.pickups)]
        tosses = _tosses(coins, run.coin_count)
        yield Piece(tosses, distribution, (start, end), (numbers, numbers), False, run.helps)


def _sampling_error(pieces: Sequence[Piece]) -> Surd:
    """It bounds the error if the cost makes no excursion between two neighbouring runs."""
    neighbours = (pair for pair in itertools.pairwise(pieces) if pair[0].places[1] == pair[1].places[0])
    return sum((one.probability * abs(one.costs[0] - other.costs[0]) for one, other in neighbours), ZERO) / 2


def _mean(pieces: Sequence[Piece], index: int, side: int) -> Surd:
    """The lower or upper end for one of the pieces' numbers. One that never varies comes out exactly."""
    values = [numbers[index] for piece in pieces for numbers in piece.numbers]
    weights, least = (weight[side] for piece in pieces for weight in piece.weights), min(values)
    return sum((weight * (value - least) for weight, value in zip(weights, values, strict=True)), least)


def _logarithmic_weights(low: Surd, high: Surd, a: Surd, b: Surd) -> list[tuple[Surd, Surd]]:
    """For the piece [a, b] of a density ∝ 1/x on [low, high]. Only the two logarithms are not exact."""
    # A narrow piece divides a logarithm's error by its width, and a narrow range once more.
    places = _LOGARITHM_PLACES + math.floor(b / (b - a)).bit_length() * 2 // 3
    part, whole = _logarithm(b / a, places), _logarithm(high / low, places)
    at_a, at_b = [b * each / (b - a) - 1 for each in part], [1 - a * each / (b - a) for each in part]
    return [
        (
            Surd(math.floor(min(weight) / whole[1] * _WEIGHT_UNIT)) / _WEIGHT_UNIT,
            Surd(math.ceil(max(weight) / whole[0] * _WEIGHT_UNIT)) / _WEIGHT_UNIT,
        )
        for weight in (at_a, at_b)
    ]


@functools.lru_cache(maxsize=16)
def _logarithm(number: Surd, places: int) -> tuple[Surd, Surd]:
    """An enclosure, for a number above 1. `decimal` rounds correctly, and no thread shares this context."""
    context = decimal.Context(places, decimal.ROUND_FLOOR, decimal.MIN_EMIN, decimal.MAX_EMAX, traps=[])
    # Rounding the number down twice takes less than 20 units in the last place off its logarithm.
    logarithm = context.ln(context.scaleb(math.floor(number * 10**places), -places))
    return exact(context.next_minus(logarithm)), exact(context.next_plus(logarithm)) + Surd(20) / 10**places


def _rounded(number: Surd, to_whole: Callable[[Surd], int]) -> Surd:
    """To DIGITS digits. The number is not negative."""
    if not number:
        return number
    exponent = math.log10(math.floor(number)) if number >= 1 else -math.log10(math.floor(1 / number))
    unit = Surd(10) ** (math.floor(exponent) + 1 - DIGITS)
    return to_whole(number / unit) * unit
