"""What a search, a tuning or a sweep is asked to do, checked, and as a command that asks for it again."""

import secrets
import shlex
from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from adversary.engine.method.first import first_instance
from adversary.engine.method.limits import MAX_REQUESTS
from adversary.engine.running.stopping import Limits, check_count, check_jobs
from adversary.files.spelling import spell
from solvers.algorithms.catalogue import BUILT_IN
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

    @cached_property
    def first(self) -> Instance:
        return first_instance(self.algorithm, self.size_limit, self.starts)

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
    return max_requests or min(
        most_requests(algorithm), algorithm.problem.minimised.max_requests or MAX_REQUESTS
    )


def most_requests(algorithm: Algorithm) -> int:
    """What --max-requests may be at most."""
    return min(MAX_REQUESTS, algorithm.size_limit or MAX_REQUESTS)


def algorithm_options(algorithm: Algorithm, without: Container[str] = ()) -> list[tuple[str, object]]:
    """The flags that name the algorithm, its problem and its parameters, but for those that vary."""
    parameters = [
        ("--beta", spell(value)) if name == "beta" else ("--param", f"{name}={spell(value)}")
        for name, value in algorithm.parameters.items()
        if name not in without
    ]
    # A built-in algorithm's own choices must be taken back where they do not hold.
    own = BUILT_IN[algorithm.name].problem.choices if algorithm.name in BUILT_IN else {}
    choices = {name: getattr(DEFAULT_PROBLEM, name) for name in own} | algorithm.problem.choices
    choices = {name: "none" if choice is None else choice for name, choice in choices.items()}
    choices = {name: choices[name] for name in choices if name not in without or name in algorithm.parameters}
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
