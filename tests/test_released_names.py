"""The names of release 0.1.0 that scripts rely on. Add to these lists, and never take from them."""

import gzip
import inspect
import shutil
from pathlib import Path
from pkgutil import resolve_name

import pytest

import adversary
import solvers

DATA = Path(__file__).parent / "data"

FUNCTIONS = {
    "adversary:algorithms": "algorithm * parameters",
    "adversary:bound": "beta * xi phases parts optimise refined",
    "adversary:duel": "algorithm * beta parameters output",
    "adversary:evaluate": "instance algorithm * beta parameters case output time memory progress",
    "adversary:export": "instance * output study storage top simplify loss algorithm beta parameters "
    "progress",
    "adversary:plot_diagram": "case ax * scale",
    "adversary:report": "output * study storage top algorithm progress",
    "adversary:search": "algorithm * beta parameters study storage time trials target jobs scheduler seed "
    "max_requests start simplify loss progress",
    "adversary:simplify": "source algorithm * beta parameters loss output",
    "adversary:slack": "source * beta xi case progress",
    "adversary:studies": "storage *",
    "adversary:sweep": "betas * first last steps storage time trials jobs scheduler seed max_requests output "
    "progress",
    "adversary:verify": "paths * algorithm time memory progress",
    "solvers:heaviest_interval": "pending side T *",
    "solvers.instance:make_instance": "rows *",
    "solvers.offline.optimum:solve_offline": "instance * hint budget progress",
    "adversary.pictures.diagram:plot_diagram": "case ax * scale",
    "adversary.sweeping.plot:plot_sweep": "points ax *",
}
ATTRIBUTES = {
    "adversary:AlgorithmInfo": "name summary parameters upper_bound citation max_requests",
    "adversary:BoundResult": "beta upper_bound phases paper dual_solution programs refined certificate cases",
    "adversary:EvaluationResult": "algorithm ratio ratio_at_most online_cost offline_cost certified optimal "
    "requests completions offline_completions offline_order exact notices of",
    "adversary:ExportResult": "cases output notices",
    "adversary:InputError": "args",
    "adversary:Notice": "text",
    "adversary:Progress": "compiling seconds seconds_left new_trials candidates trials best_ratio "
    "candidates_per_second",
    "adversary:ReportResult": "output study trials evaluation cases notices ratio",
    "adversary:SearchResult": "evaluation found closed_form unbounded study storage trials new_trials "
    "candidates seconds seed stopped_by candidates_per_second interrupted ratio",
    "adversary:SimplifyResult": "cases loss notices evaluation ratio",
    "adversary:SlackResult": "evaluation slack notices",
    "adversary:StudyListing": "storage studies other_studies",
    "adversary:SweepResult": "points missing storage interrupted best_by_found best_by_paper best_by_refined",
    "adversary:Verification": "cases notices verified",
    "solvers:ALPHA": "rational root2",
    "solvers:SQRT2": "rational root2",
    "solvers:Number": "",
    "solvers:Request": "position release weight",
    "solvers:Server": "go go_until_release note pending position released running time wait_for_first_phase "
    "wait_for_release wait_until wait_until_release",
    "solvers:Surd": "bit_length rational root2 sign",
    "solvers.offline.optimum:Budget": "seconds megabytes",
}
FLAGS = {
    "algorithms": "algorithm beta param",
    "bound": "beta xi phases parts optimise optimize refined",
    "duel": "algorithm beta param output",
    "evaluate": "algorithm beta param case explain output time memory",
    "export": "study storage output top loss no-simplify algorithm beta param",
    "report": "study storage output top algorithm",
    "search": "algorithm beta param study storage time trials target jobs scheduler seed max-requests start "
    "loss no-simplify",
    "simplify": "algorithm beta param loss output",
    "slack": "beta xi case",
    "studies": "storage",
    "sweep": "from to steps beta time trials storage jobs scheduler seed max-requests output",
    "verify": "algorithm time memory",
}
CASE = (
    "algorithm parameters.beta ratio online_cost offline_cost certified optimal lower_bound upper_bound "
    "requests.position requests.release requests.weight completions offline_completions offline_order "
    "exact.ratio exact.online_cost exact.offline_cost"
)
JSON_KEYS = {
    "algorithms": "algorithms.name algorithms.summary algorithms.parameters.beta algorithms.upper_bound "
    "algorithms.citation algorithms.max_requests",
    "bound --refined --phases 1": "upper_bound exact label source published beta xi phases paper_bound "
    "lp_applies programs.phases programs.primal programs.dual programs.floor certificate.beta "
    "certificate.ramps.start certificate.ramps.cap certificate.cases.phase certificate.cases.waiting",
    "duel": CASE,
    "evaluate a.json --explain": f"{CASE} explanation",
    "export a.json": f"{CASE} format cases.ratio cases.requests.position",
    "report --storage s.db --top 1": "output study trials ratio certified lower_bound upper_bound",
    "search --storage new.db --trials 1 --jobs 1 --seed 1 --max-requests 2": f"{CASE} found_ratio "
    "closed_form_guess unbounded study storage trials new_trials candidates seconds candidates_per_second "
    "seed stopped_by",
    "simplify a.json": f"{CASE} format original_ratio loss closed_form_guess finished roles.original_index "
    "roles.share roles.phases_waited roles.ratio_without roles.summary cases.roles",
    "slack a.json": "ratio upper_bound optimal beta xi f phases A O slack.5 slack.6 slack.7 online_cost "
    "online_estimate offline_cost offline_estimate losses.online_estimate losses.offline_estimate losses.5 "
    "losses.6 losses.7 losses.cheap_parts",
    "studies --storage s.db": "storage other_studies studies.name studies.algorithm studies.parameters.beta "
    "studies.trials studies.running studies.failed studies.ratio studies.last_trial studies.certified "
    "studies.problem",
    "sweep --storage new.db --beta 0.9 --trials 1 --jobs 1 --seed 1 --max-requests 2": "points.beta "
    "points.beta_exact points.found points.paper_bound points.refined_bound points.request_count "
    "points.study points.above_a_bound best_beta.found best_beta.paper_bound best_beta.refined_bound missing "
    "storage interrupted",
    "verify a.json": "verified ratio cases.file cases.case cases.verified cases.problems cases.ratio "
    "cases.certified cases.optimal",
}


def test_the_public_names_are_still_listed():
    listed = {f"{package.__name__}:{name}" for package in (adversary, solvers) for name in package.__all__}
    assert {name for name in FUNCTIONS | ATTRIBUTES if "." not in name} <= listed


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_takes_its_arguments(name):
    positional, keywords = map(str.split, FUNCTIONS[name].split("*"))
    signature = inspect.signature(resolve_name(name))
    assert (
        list(signature.bind(*positional, **dict.fromkeys(keywords)).arguments)[: len(positional)]
        == positional
    )
    assert set(keywords) <= set(signature.parameters)


@pytest.mark.parametrize("name", ATTRIBUTES)
def test_a_class_has_its_attributes(name):
    found = resolve_name(name)
    assert set(ATTRIBUTES[name].split()) <= {*dir(found), *getattr(found, "__dataclass_fields__", ())}


@pytest.mark.parametrize("command", FLAGS)
def test_a_command_has_its_flags(cli, command):
    offered = cli(command, "--help").out.replace(",", " ").split()
    assert {f"--{name}" for name in ("json", *FLAGS[command].split())} <= set(offered)


def key_paths(value, start=""):
    if isinstance(value, list) and value:
        yield from key_paths(value[0], start)
    elif isinstance(value, dict):
        for key, member in value.items():
            yield start + key
            yield from key_paths(member, f"{start}{key}.")


@pytest.mark.parametrize("command", JSON_KEYS)
def test_a_command_prints_its_json_keys(cli, command):
    shutil.copy(DATA / "export_format_1.json", "a.json")
    Path("s.db").write_bytes(gzip.decompress((DATA / "study_format_1.db.gz").read_bytes()))
    outcome = cli(*command.split(), "--json")
    assert outcome.status == 0, outcome.err
    assert set(JSON_KEYS[command].split()) <= set(key_paths(outcome.json))


def test_a_problem_still_charges_by_weight():
    assert [solvers.Problem(name).charge(5, 2, 3) for name in ("latency", "makespan")] == [11, 5]
