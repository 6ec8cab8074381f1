"""The selection step of MAP-Elites, as an Optuna sampler."""

import random
import secrets
from typing import Any

from optuna import Study
from optuna.distributions import BaseDistribution, IntDistribution
from optuna.samplers import BaseSampler, RandomSampler
from optuna.trial import FrozenTrial

from adversary.engine.history import history_of

# The share of trials that work on the best instance so far.
LEADER_SHARE = 0.3


class ArchiveSampler(BaseSampler):
    """Aims each trial at a niche that the study has filled, and draws all other parameters at random.

    A sampler that follows the trials' values alone stays on the first plateau that it finds.
    Draws depend on `seed` and the trial's number, so a resumed study repeats none.
    """

    def __init__(self, seed: int | None = None) -> None:
        self._seed = secrets.randbits(64) if seed is None else seed
        self._first_trial: int | None = None

    def infer_relative_search_space(self, study: Study, trial: FrozenTrial) -> dict[str, BaseDistribution]:
        return {}

    def sample_relative(
        self, study: Study, trial: FrozenTrial, search_space: dict[str, BaseDistribution]
    ) -> dict[str, Any]:
        return {}

    def sample_independent(
        self, study: Study, trial: FrozenTrial, param_name: str, param_distribution: BaseDistribution
    ) -> Any:
        draw = random.Random(f"{self._seed}/{trial.number}/{param_name}")
        if param_name not in ("parent_size", "parent_lag") or not isinstance(
            param_distribution, IntDistribution
        ):
            return RandomSampler(draw.getrandbits(32)).sample_independent(
                study, trial, param_name, param_distribution
            )
        is_size = param_name == "parent_size"
        size = param_distribution.high if is_size else trial.params.get("parent_size", 1)
        elites = history_of(study, trial.number).elites(size)
        if not elites:
            return size if is_size else 0
        if not is_size:
            elites = [elite for elite in elites if len(elite.rows) == size] or elites
        parent = max(elites, key=lambda elite: elite.ratio) if self._leads(trial) else draw.choice(elites)
        return len(parent.rows) if is_size else parent.lag

    def _leads(self, trial: FrozenTrial) -> bool:
        """A resumed search begins at the best."""
        if self._first_trial is None:
            self._first_trial = trial.number
        chance = random.Random(f"{self._seed}/{trial.number}").random()
        return trial.number == self._first_trial or chance < LEADER_SHARE
