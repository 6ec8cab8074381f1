"""Proposes new settings: Optuna's TPE, on the ratios as they now stand, at every scale around the leader."""

import math
import random
from typing import Any

import numpy as np
import optuna
from numpy.typing import NDArray
from optuna import Study
from optuna.distributions import BaseDistribution, FloatDistribution, IntDistribution
from optuna.samplers import BaseSampler, TPESampler
from optuna.trial import FrozenTrial

from adversary.engine.tuning.family import Family, ParameterRange, Setting
from adversary.engine.tuning.history import SettingRecord, TuningHistory

_RANDOM_SETTINGS_FOR_A_PARAMETER = 6
_RANDOM_SHARE = 0.05
# How far a proposal may lie from the leader, in standard deviations of the best settings.
_REACH = 2.0
_MOST_OBSERVATIONS = 60
_ATTEMPTS = 3


def distribution(of: ParameterRange) -> IntDistribution | FloatDistribution:
    low, high = float(of.low), float(of.high)
    return IntDistribution(int(low), int(high)) if of.is_whole else FloatDistribution(low, high)


class ZoomingSampler(BaseSampler):
    """TPE alone would trust the trials that a setting escaped, and its kernels stay 1% of the range wide.

    The worst ratio is a maximum of smooth functions, so its minimum is the tip of a V, or lies in a crease.
    Each proposal therefore takes the best k settings, for a k at random, and lets TPE work in the coordinates
    in which those form a round cloud about the leader.
    """

    def __init__(self, family: Family, history: TuningHistory, seed: int) -> None:
        self._history, self._family, self._seed = history, family, seed

    def infer_relative_search_space(self, study: Study, trial: FrozenTrial) -> dict[str, BaseDistribution]:
        return {each.name: distribution(each) for each in self._family.ranges}

    def sample_relative(
        self, study: Study, trial: FrozenTrial, search_space: dict[str, BaseDistribution]
    ) -> dict[str, Any]:
        return self._family.plain(self.propose(random.Random(f"{self._seed}/{trial.number}")))

    def sample_independent(
        self, study: Study, trial: FrozenTrial, param_name: str, param_distribution: BaseDistribution
    ) -> Any:
        return self.sample_relative(study, trial, {})[param_name]

    def propose(self, chance: random.Random) -> Setting:
        ranked = sorted(self._history.within, key=lambda record: record.ratio)
        working, varied = sum(record.is_working for record in ranked), len(self._family.ranges)
        if working >= _RANDOM_SETTINGS_FOR_A_PARAMETER * varied and chance.random() > _RANDOM_SHARE:
            fewest = 2 * varied + 1
            for _ in range(_ATTEMPTS):
                count = round(fewest * (working / fewest) ** chance.random() ** 2)
                setting = self._family.rounded(self._near(ranked, count, chance).tolist())
                if setting not in self._history.records and not self._family.refusal(setting):
                    return setting
        return self._family.draw(chance)

    def _near(self, ranked: list[SettingRecord], count: int, chance: random.Random) -> NDArray[np.float64]:
        leader = np.array(ranked[0].point)
        offsets = np.array([record.point for record in ranked]) - leader
        spread = offsets[1:count].T @ offsets[1:count] / (count - 1)
        # Without a least width the cloud could flatten for good.
        ranges = zip(self._family.ranges, ranked[0].point, strict=True)
        least = [0.3 if each.is_whole else float(each.resolution(value)) for each, value in ranges]
        axes = np.linalg.cholesky(spread + np.diag(0.01 * np.diag(spread) + np.square(least)))
        points = np.linalg.solve(axes, offsets.T).T
        inside = points[np.abs(points).max(axis=1) <= _REACH]

        space: dict[str, BaseDistribution] = dict.fromkeys(
            self._family.names, FloatDistribution(-_REACH, _REACH)
        )
        sampler = TPESampler(n_startup_trials=0, multivariate=True, seed=chance.getrandbits(32))
        model = optuna.create_study(sampler=sampler)
        model.add_trials(
            optuna.create_trial(params=dict(zip(space, point, strict=True)), distributions=space, value=rank)
            for rank, point in enumerate(inside[:: math.ceil(len(inside) / _MOST_OBSERVATIONS)].tolist())
        )
        proposed = model.ask(space).params
        near: NDArray[np.float64] = leader + axes @ [proposed[name] for name in space]
        return near
