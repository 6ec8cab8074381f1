import pytest

pytest.importorskip("cmaes", reason="the baselines need the extra `benchmark`")
from studies.benchmarks.baselines import BASELINES


@pytest.mark.parametrize("baseline", BASELINES, ids=lambda baseline: baseline.name)
def test_a_baseline_reaches_an_easy_target_repeatably(baseline):
    first, second = (baseline(3, seed=1, seconds=600, target=3.5) for _ in range(2))
    assert [ratio for _, ratio in first.trace] == [ratio for _, ratio in second.trace]
    assert 3.5 <= first.best(600) <= 5.1456  # the most that three requests can do
    assert first.seconds_to(3.5) == first.trace[-1][0]
