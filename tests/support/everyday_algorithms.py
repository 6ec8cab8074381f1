"""Algorithms as researchers and students write them. Each text defines `mine`."""

GREEDY = """
import math
from operator import attrgetter

def argmin(items, cost):
    return min(items, key=cost)

def mine(server, *, pull=1.0, label="greedy"):
    while server.running():
        pending = server.pending()
        if not pending:
            server.wait_for_release()
            continue
        here = server.position
        nearest = argmin(pending, lambda r: (abs(r.position - here), -r.weight))
        position, release, weight = max(pending, key=attrgetter("weight"))
        print(f"{label}: {position:.2f}", nearest if here else None, sep="")
        server.note(f"towards {position:.2f}")
        left = max((r.position for r in pending if r.position < here), default=-math.inf)
        right = min((r.position for r in pending if r.position > here), default=float("inf"))
        old = next((r for r in pending if 2 * r.release < server.time), None)
        side = max(pending, key=lambda r: sum(q.weight for q in pending if q.position * r.position > 0))
        if any(r.position < 0 for r in pending) and sum(r.weight for r in pending) > 4 * pull * weight:
            position = nearest.position
        elif old is not None and all(r.weight <= old.weight for r in pending):
            position = old.position
        elif side.weight < weight:
            position = min(left, right, key=lambda x: abs(x - here))
        server.go_until_release(position)
"""

BATCHES = """
import math

def distance(request):
    return abs(request.position)

def mine(server, slack=0.5):
    trips = 0

    def visit(x, back=False):
        nonlocal trips
        trips += 1
        server.go(x)
        if back:
            server.go(0)

    while server.running():
        batch = server.pending()
        if len(batch) == 0:
            server.wait_for_release()
            continue
        batch.sort(key=distance)
        ranked = sorted(batch, key=lambda r: round(r.weight + slack), reverse=True)
        visit(ranked[int(math.log(len(ranked) + 0.5, 2))].position, back=trips % 3 == 0)
        for x in reversed(sorted(r.position for r in batch[:2])):
            visit(x)
        while batch:
            request = batch.pop()
            if request in server.pending():
                visit(request.position)
"""

DATACLASSES = """
from dataclasses import dataclass, field
from typing import NamedTuple
from solvers import ALPHA

@dataclass(frozen=True, slots=True)
class Rules:
    patience: float = ALPHA / 2

RULES = Rules()

class Plan(NamedTuple):
    target: float
    weight: float = 0

    @property
    def position(self):
        return self.target

    def go(self, server):
        server.go(self.position)

@dataclass
class Memory:
    turns: list = field(default_factory=list)
    last: object = None
    count: int = 0

    def __len__(self):
        return len(self.turns)

    @classmethod
    def empty(cls):
        return cls(count=1)

def mine(server):
    memory = Memory.empty()
    while server.running():
        best = Plan(0)
        for r in server.pending():
            if r.weight > best.weight:
                best, memory.last = Plan(r.position, weight=r.weight), r
        if best.weight == 0:
            server.wait_for_release()
            continue
        if len(memory) > 1 and memory.turns[-2].target * best.target < 0:
            server.wait_until(RULES.patience * memory.last.release)
        memory.turns.append(best)
        memory.count += 1
        best.go(server)
"""

SUBCLASS = """
import abc
from solvers import SQRT2

class Driver:
    def __init__(self, server):
        self.server, self.queue = server, []

    def leg(self, end):
        self.queue = [r for r in self.server.pending() if r.position * end < 0]
        self.server.go(end)

class Base(abc.ABC):
    SIGN = -1

    def __init__(self, growth):
        super().__init__()
        self.growth = growth

    @staticmethod
    def bonus(count):
        return 1 if count > 2 else 0

    @property
    def factor(self):
        return self.SIGN * self.growth * SQRT2

class mine(Base):
    def __init__(self, growth=2):
        super().__init__(growth)

    def drive(self, server):
        driver = Driver(server)
        self.turn = 0
        self.turn = server.wait_for_first_phase()
        while server.running():
            driver.leg(self.turn)
            self.turn *= self.factor - self.bonus(len(driver.queue))
"""

KEPT = """
def crowd(server, high):
    return len([q for q in server.pending() if q.position <= high])

def with_growth(growth):
    def mine(server):
        T = server.wait_for_first_phase()
        while server.running():
            todo, best, most = server.pending(), None, 0
            for r in todo:
                if r.weight > 2 and crowd(server, r.position) > most:
                    best, most = r, most + 2
            if best is not None:
                server.go(best.position)
            for r in todo:
                server.go(r.position)
            T = growth * max(T, server.time)
            server.wait_until(T)
    return mine

mine = with_growth(2)
"""

OPTIONS = """
from collections import namedtuple
from dataclasses import dataclass, replace

Tally = namedtuple("Tally", "trips length")

@dataclass(frozen=True, order=True)
class Option:
    score: float
    target: float

def mine(server):
    tally = Tally(0, 0)
    while server.running():
        pending = server.pending()
        idle = not pending
        if idle or pending == []:
            server.wait_for_release()
            continue
        places = sorted({r.position for r in pending})
        gaps = {abs(x - y) for x in places for y in places if x != y}
        if len(gaps) > 3 and all(x > 0 for x in [r.position for r in pending[:2]]):
            places = list(x for x in places if x > 0)
        best = max(Option(r.weight, r.position) for r in pending)
        if tally.trips % 2 and tally.length > 3:
            best = replace(best, target=places[0])
        tally = tally._replace(trips=tally.trips + 1, length=tally.length + abs(best.target))
        server.go(best.target)
"""
