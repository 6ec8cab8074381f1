import pytest

from tests.support.worst_cases import evaluated

pytest.importorskip("cmaes", reason="the baselines need the extra `benchmark`")
from studies.benchmarks.baselines import BASELINES


@pytest.mark.parametrize("baseline", BASELINES, ids=lambda baseline: baseline.name)
def test_a_baseline_reaches_an_easy_target_repeatably_and_its_ratios_are_exact(baseline):
    first, second = (baseline(3, seed=1, seconds=600, target=3.5) for _ in range(2))
    assert first.candidates == second.candidates >= len(first.trace)
    assert first.ratio >= 3.5
    assert first.seconds_to(3.5) == first.trace[-1].seconds <= first.seconds
    assert [step.ratio for step in first.trace] == sorted(
        {float(evaluated(s.rows).ratio) for s in first.trace}
    )
