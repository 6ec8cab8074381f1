"""Carries an instance to other values of the parameters, so that the algorithm still decides the same.

A bad instance lies just beside the algorithm's thresholds, and is harmless once they have moved past it.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from adversary.engine.method.polish.program import Program
from adversary.engine.method.polish.region import NotTraceableError, Region
from adversary.engine.method.polish.tape import LINEAR, Traced
from solvers.instance import Rows
from solvers.simulation.algorithm import Algorithm
from solvers.simulation.run import led_home

# The relative distance kept from an edge: well above the solver's tolerance. The polish closes it.
_MARGIN = 1e-7
_TIE, _ROOM, _PRICE = 1e-12, 1e-3, 100.0
# How far a time or a place may move, in its own size.
_REACH = 3.0


def carry(rows: Rows, stops: Sequence[int], source: Algorithm, target: Algorithm) -> Rows | None:
    """The worst rows of the same weights on which `target` decides as `source` does on these, or nearly.

    Most algorithms are linear in times and places, so one linear program finds them, however far they lie.
    """
    try:
        region = Region(rows, stops, _deciding_as(source, target))
    except NotTraceableError:
        return None
    point, units = region.start, region.units(region.start)
    reach = _REACH * ~region.is_weight
    with np.errstate(all="ignore"):
        here = region.linearise(point, units, reach)
        room = np.nan_to_num([(region.least - point) / units, (region.most - point) / units])
        live = here.norms > 0
        sides, limits = here.gradients[live] / here.norms[live, None], here.limits[live] / here.norms[live]
        gain, growth = here.online_gradient / here.online, here.offline_gradient / here.offline
    if not all(np.isfinite(each).all() for each in (sides, limits, gain, growth)):
        return None
    is_decision = region.is_decision[live]
    margins = _MARGIN * (is_decision & (np.abs(limits) > _TIE))
    # Many comparisons change nothing, and may fence the target off. So those with room may give, at a price.
    gives = np.flatnonzero(is_decision & (limits < -_ROOM))
    giving = np.arange(len(limits))[:, None] == gives
    scale = np.append(growth, np.zeros(len(gives)))  # The offline cost stays as it is.
    step = Program(
        np.append(gain, np.full(len(gives), -_PRICE)),
        np.vstack([np.hstack([sides, -1.0 * giving]), scale, -scale]),
        np.append(-limits - margins, [0, 0]),
        np.append(np.clip(room[0], -reach, 0), np.zeros(len(gives))),
        np.append(np.clip(room[1], 0, reach), np.full(len(gives), np.inf)),
    ).solve()
    if step is None:
        return None
    return region.rows(np.clip(point + step[: len(point)] * units, region.least, region.most))


def _deciding_as(source: Algorithm, target: Algorithm) -> Algorithm:
    """Its parameters compare as the source's, but go on the tape as the target's."""

    def drive(server: Any) -> None:
        tape = server.time.tape
        parameters = [
            old
            if isinstance(old, int)
            else Traced(float(old), 1.0, tape.node(LINEAR, float(new), 0, 0.0, 0), tape)
            for old, new in zip(source.parameters.values(), target.parameters.values(), strict=True)
        ]
        source.fresh_drive()(server, *parameters)

    return Algorithm(
        source.name,
        drive,
        fingerprint=source.fingerprint,
        problem=source.problem,
        comes_home=not led_home(source),
    )
