import re
from itertools import pairwise

from hypothesis import given, settings

from adversary.views.explanation import MOST_LISTED, explain, passages
from adversary.views.routes import offline_tour, online_tour
from solvers.simulation.algorithm import Algorithm
from tests.support.pictured import evaluated, gallery, position_at, runs


def named(entries, wanted):
    return [int(n) - 1 for label, text in entries if label == wanted for n in re.findall(r"#(\d+)", text)]


def test_the_plateau_is_told_with_its_interval_route_and_reason():
    lines = explain(gallery("plateau"))
    second = "\n".join(lines[lines.index("Phase 2 starts at time 2.414214 and position 1") :])
    assert "pending  #2 at 1.0000001 (weight 1), #3 at -0.3656853 (weight 1e-9)" in second
    assert "x = -0.3656853 and y = 1.0000001" in second
    assert "x first" in second
    assert "route    left to -0.3656853 (time 3.779899), right to 1.0000001\n" in second
    assert "most on #2: time 1.0000001 against the algorithm's 5.145584" in second


@settings(max_examples=40)
@given(runs())
def test_each_phase_lists_what_was_pending_and_each_request_is_served_once(case):
    *online, optimum = passages(case)
    phases = [passage for passage in online if passage.heading.startswith(("Phase", "Decision"))]
    for phase, passage in zip(case.run.phases, phases, strict=True):
        waits = enumerate(zip(case.instance, case.one_run.completions, strict=True))
        pending = [index for index, (request, done) in waits if request.release <= phase.start < done]
        assert sorted(named(passage.entries, "pending") + named(passage.entries, "carries")) == pending
    served = [index for passage in online for index in named(passage.entries, "serves")]
    assert sorted(served) == sorted(named(optimum.entries, "serves")) == list(range(len(case.instance)))
    loaded = set()
    for passage in online if case.algorithm.problem.rides else ():
        assert loaded.issuperset(named(passage.entries, "carries"))
        loaded.update(named(passage.entries, "loads"))
        assert loaded.issuperset(named(passage.entries, "serves"))
    assert [case.one_run.completions[index] for index in served] == sorted(case.one_run.completions)


@settings(max_examples=40)
@given(runs())
def test_both_routes_keep_the_speed_limit_and_pass_every_completion(case):
    for route, _, completions in (online_tour(case), offline_tour(case)):
        assert route[0] == (0, 0)
        assert (
            route[-1].position == 0 if case.algorithm.problem.closed else route[-1].time == max(completions)
        )
        assert all(abs(b.position - a.position) <= b.time - a.time for a, b in pairwise(route))
        assert [position_at(route, time) for time in completions] == [r.destination for r in case.instance]


def test_a_users_notes_stay_text_whatever_they_hold():
    def drive(server):
        while server.running():
            server.note("a {set} of {} and {}\x1b[31m", server.time)
            server.note("extra:", "word", float("inf"), 3)
            server.go(2)

    text = "\n".join(explain(evaluated([(2, 0, 1)], Algorithm("mine", drive))))
    assert "a {set} of 0 and {} [31m" in text
    assert "extra: word inf 3" in text


def test_long_lists_are_cut_and_say_so():
    case = gallery("crowd")
    pending = dict(list(passages(case))[1].entries)["pending"]
    assert pending.endswith(f"and {sum(time > 0 for time in case.one_run.completions) - MOST_LISTED} more")
    assert max(map(len, explain(case))) <= 100


def test_reroute_s_threshold_is_given_and_differs_visibly_from_what_it_is_compared_with():
    lines = explain(evaluated([(1, 0, 1e-9), (1.0000001, 0, 1), (-0.3656853, 2, 1e-9)]))
    assert "  decides  |p| + 3|x| = 2.0970559 < (α − c)·T/α = 2.0970563" in lines
    assert max(map(len, lines)) <= 80
