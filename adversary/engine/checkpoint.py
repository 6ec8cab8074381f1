"""A proof's state as one JSON value, with all that it rests on. Reading it runs no stored code."""

import base64
import json
import math
import zlib
from collections.abc import Mapping
from fractions import Fraction
from hashlib import sha256
from typing import Any

from adversary.engine.keeping.study import Subject, name_stem
from adversary.engine.proving import Proof, SizeBound, keyed
from solvers.algorithms.catalogue import BUILT_IN
from solvers.bounds.exhaustive.exploring import OpenRegion
from solvers.bounds.exhaustive.ratios import Worst
from solvers.bounds.exhaustive.runs import Scope
from solvers.errors import InputError
from solvers.evaluation import evaluate
from solvers.exact import Number, Surd, exact
from solvers.jit.cache import solvers_digest
from solvers.simulation.escorts import Help
from solvers.symbolic.cone import Cone, Ray

_FORMAT = 1
_WORDS = {"fingerprint": "code", "max_requests": "--max-requests", "decisions": "--decisions"}
_WORDS |= dict.fromkeys(("format", "solvers"), "version of adversary")


def premises(scope: Scope) -> dict[str, Any]:
    """What a proof rests on. A user's file is known by its text, wherever it lies."""
    algorithm = scope.algorithm
    is_built_in = algorithm.name in BUILT_IN and str(algorithm.drive.__module__).startswith("solvers.")
    if not algorithm.fingerprint and not is_built_in:
        raise InputError(
            f"{algorithm.name} has no fingerprint, so its proof cannot be kept: pass the function"
        )
    fields = {"format": _FORMAT, **Subject.of(algorithm).to_json(), "solvers": solvers_digest()}
    if algorithm.fingerprint:
        del fields["algorithm"]
    as_stored: dict[str, Any] = json.loads(json.dumps(fields))
    return as_stored | {"max_requests": scope.count, "decisions": scope.decisions}


def default_name(scope: Scope) -> str:
    """Such as `prove-reroute-3-1f0c9e`. Other premises give another."""
    return f"prove-{name_stem(scope.algorithm)[:100]}-{scope.count}-{_digest(premises(scope))[:6]}"


def _digest(value: object) -> str:
    return sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


def checkpoint(proof: Proof) -> dict[str, Any]:
    """Regions that workers are busy with count as not begun."""
    rays: dict[object, int] = {}  # Many cones share one.

    def number(ray: Ray) -> int:
        return rays.setdefault(ray.vector, len(rays))

    def plain(cone: Cone) -> list[Any]:
        return [[*map(number, cone.rays)], *cone[1:]]

    worst, found = proof.worst, proof.found
    state = {
        "sizes": [[_plain(size.supremum), size.complete, size.cases] for size in proof.sizes],
        "worst": [_plain(worst.ratio), worst.size, [*map(number, worst.rays)], [*map(plain, worst.cones)]],
        "cases": proof.cases,
        "cut_off": proof.cut_off,
        "helps": sorted(proof.helps),
        "found": found and [[*map(_plain, request)] for request in found.instance],
        "regions": [[[*map(plain, cones)], share] for cones, share in proof.regions.values()],
        "rays": list(rays),
    }
    packed = base64.b64encode(zlib.compress(json.dumps(state).encode(), 1)).decode()
    fields = premises(proof.scope) | {"state": packed}
    return fields | {"checksum": _digest(fields), "algorithm": proof.scope.algorithm.name}


def restore(scope: Scope, held: Mapping[str, Any], study: str) -> Proof:
    """Raises ValueError and the like if it is damaged, and InputError if it is about something else."""
    wanted = premises(scope)
    if differing := {_WORDS.get(key, key): None for key in wanted if held.get(key) != wanted[key]}:
        raise InputError(
            f"study {study!r} holds a proof that differs from this one in its {' and '.join(differing)}; "
            "choose another --study"
        )
    if held["checksum"] != _digest(wanted | {"state": held["state"]}):
        raise ValueError("the proof's checksum is wrong")
    state = json.loads(zlib.decompress(base64.b64decode(held["state"])))
    rays = [Ray((tuple(a), tuple(b))) for a, b in state["rays"]]

    def cones(rows: list[Any]) -> list[Cone]:
        return [Cone([rays[number] for number in numbers], *rest) for numbers, *rest in rows]

    sizes = [SizeBound(size, _exact(top), *rest) for size, (top, *rest) in enumerate(state["sizes"], 1)]
    ratio, size, numbers, around = state["worst"]
    worst = Worst(_exact(ratio), size, tuple(rays[number] for number in numbers), tuple(cones(around)))
    proof = Proof(scope, sizes, worst, state["cases"], state["cut_off"], frozenset(map(Help, state["helps"])))
    proof.regions = keyed(OpenRegion(cones(rows), share) for rows, share in state["regions"])
    if state["found"]:
        instance = scope.algorithm.problem.instance([[*map(_exact, row)] for row in state["found"]])
        proof.found = evaluate(instance, scope.algorithm)
    return proof


def _plain(number: Number) -> tuple[int, int, int] | None:
    return None if number == math.inf else exact(number).as_integers()


def _exact(parts: list[int] | None) -> Number:
    return math.inf if parts is None else Surd(Fraction(parts[0], parts[2]), Fraction(parts[1], parts[2]))
