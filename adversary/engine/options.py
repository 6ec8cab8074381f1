"""What a search, a tuning or a sweep is asked to do, checked, and as a command that asks for it again."""

import secrets
import shlex
from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from adversary.engine.method.limits import MAX_REQUESTS
from adversary.engine.running.stopping import Limits, check_count, check_jobs
from adversary.files.spelling import spell
from solvers.duel import duel_instance, duel_objection
from solvers.errors import InputError
from solvers.instance import Instance
from solvers.problem import DEFAULT_PROBLEM
from solvers.simulation.algorithm import Algorithm

if TYPE_CHECKING:
    from optuna import Study
    from optuna.samplers import BaseSampler

    from adversary.engine.keeping.storage import Database, Storage
    from adversary.engine.running.loop import Callback


@dataclass(frozen=True)
class SearchOptions:
    algorithm: Algorithm  # with the defaults of what varies
    limits: Limits
    seed: int
    study: "str | Study | None" = None
    storage: "Storage" = None
    jobs: int | None = None
    scheduler: str | None = None
    max_requests: int | None = None
    starts: tuple[Instance, ...] = ()
    start_files: tuple[str, ...] = ()
    sampler: "BaseSampler | None" = None
    callbacks: "Sequence[Callback]" = ()
    varied: Sequence[str] = ()  # the parameters that a tuning or a sweep varies
    varying: Sequence[tuple[str, object]] = ()  # the flags that say how

    def __post_init__(self) -> None:
        check_jobs(self.jobs)
        check_count("--max-requests", self.max_requests, MAX_REQUESTS)
        if (largest := max(map(len, self.starts), default=0)) > MAX_REQUESTS:
            raise InputError(f"a start has {largest} requests, but a search takes at most {MAX_REQUESTS}")
        if self.sampler is not None:
            from optuna.samplers import BaseSampler  # slow, unless the caller has loaded it

            if not isinstance(self.sampler, BaseSampler):
                raise InputError(f"sampler must be an instance of an Optuna sampler, not {self.sampler!r}")

    @property
    def size_limit(self) -> int:
        return size_limit(self.algorithm, self.max_requests)

    def command(self, name: str, study: str | None, database: "Database", jobs: int | None = None) -> str:
        """`jobs` is how many there turned out to be."""
        target = self.limits.target
        options = [
            *algorithm_options(self.algorithm, without=self.varied),
            *self.varying,
            ("--study", study),
            ("--storage", database.name if database.location else None),
            ("--time", self.limits.seconds),
            ("--trials", self.limits.trials),
            ("--target", None if target is None else float(target)),
            ("--max-requests", self.max_requests),
            *(("--start", path) for path in self.start_files),
            ("--scheduler", self.scheduler),
            ("--jobs", jobs or self.jobs),
            ("--seed", self.seed),
        ]
        return spell_command(["adversary", name], options)


def seed_or_random(seed: int | None) -> int:
    return secrets.randbelow(10**9) if seed is None else seed


def size_limit(algorithm: Algorithm, max_requests: int | None) -> int:
    """The most requests to which a search may grow an instance."""
    return max_requests or min(MAX_REQUESTS, algorithm.size_limit or MAX_REQUESTS)


def first_instance(algorithm: Algorithm) -> Instance:
    """What every search starts from: the duel's instance, or one request if the problem has no duel."""
    has_duel = duel_objection(algorithm.problem, algorithm.random) is None
    return algorithm.problem.instance(duel_instance(algorithm) if has_duel else [(1, 0, 1)])


def algorithm_options(algorithm: Algorithm, without: Container[str] = ()) -> list[tuple[str, object]]:
    """The flags that name the algorithm, its problem, and its parameters but for some."""
    parameters = [
        ("--beta", spell(value)) if name == "beta" else ("--param", f"{name}={spell(value)}")
        for name, value in algorithm.parameters.items()
        if name not in without
    ]
    problem, default = algorithm.problem.to_json(), DEFAULT_PROBLEM.to_json()
    choices = {name: choice for name, choice in problem.items() if choice != default[name]}
    return [("--algorithm", algorithm.name), *parameters, *problem_options(choices)]


def problem_options(choices: Mapping[str, object]) -> list[tuple[str, object]]:
    """The flags for these fields of a problem."""
    flags = {name.replace("_", "-"): choice for name, choice in choices.items()}
    return [
        (f"--no-{flag}", True) if choice is False else (f"--{flag}", choice) for flag, choice in flags.items()
    ]


def spell_command(words: Iterable[str], options: Iterable[tuple[str, object]]) -> str:
    """A line for a shell, without the options that are None. True stands for a flag alone."""
    line = list(words)
    for flag, value in options:
        if value is True:
            line.append(flag)
        elif value is not None:
            text = str(value).removesuffix(".0") if isinstance(value, float) else str(value)
            line += [f"{flag}={text}"] if text.startswith("-") else [flag, text]
    return shlex.join(line)
