"""The selection step of MAP-Elites, as an Optuna sampler."""

import random
import secrets
from collections.abc import Sequence
from typing import Any

from optuna import Study
from optuna.distributions import BaseDistribution, IntDistribution
from optuna.samplers import BaseSampler, RandomSampler
from optuna.trial import FrozenTrial

from adversary.engine.keeping.history import History, history_of
from adversary.engine.method.tactics import TACTICS
from adversary.engine.method.tasks import RESTART, Find


def next_size(elites: Sequence[Find], trial_number: int, restarts: bool = False) -> int:
    """Room for more requests than pay so far. Large instances are slow, so only some trials get much."""
    near = max((elite.ratio for elite in elites), default=0.0) * (1 - TACTICS.size_gain)
    paying = min((len(elite.rows) for elite in elites if elite.ratio >= near), default=0)
    growth: float = TACTICS.size_growth ** (0, 1, 0 if restarts else 1, 0.5)[trial_number % 4]
    return round(max(TACTICS.first_size, paying + 2) * growth)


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
        history = history_of(study, trial.number)
        if not (elites := history.elites(size)):
            return size if is_size else 0
        if self._restarts(trial, history):
            return min(size, next_size(elites, trial.number, restarts=True)) if is_size else RESTART
        if not is_size:
            elites = [elite for elite in elites if len(elite.rows) == size] or elites
        parent = max(elites, key=lambda elite: elite.ratio) if self._leads(trial) else draw.choice(elites)
        return len(parent.rows) if is_size else parent.lag

    def _restarts(self, trial: FrozenTrial, history: History) -> bool:
        """The first good family soon fills all niches, and hides any that takes longer to grow."""
        is_stalled = history.trials_since_rise >= TACTICS.stalled_trials and not self._is_first(trial)
        return is_stalled and self._chance(trial) > 1 - TACTICS.restart_share

    def _leads(self, trial: FrozenTrial) -> bool:
        return self._is_first(trial) or self._chance(trial) < TACTICS.leader_share

    def _is_first(self, trial: FrozenTrial) -> bool:
        """A resumed search begins at the best."""
        if self._first_trial is None:
            self._first_trial = trial.number
        return trial.number == self._first_trial

    def _chance(self, trial: FrozenTrial) -> float:
        return random.Random(f"{self._seed}/{trial.number}").random()
