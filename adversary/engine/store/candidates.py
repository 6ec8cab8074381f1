"""The instances of a study from which its different cases are picked."""

from collections.abc import Sequence

from adversary.engine.store.catalog import all_studies
from adversary.engine.store.location import Storage
from adversary.engine.store.queries import Digest, visit_digests
from adversary.engine.store.reading import StudyContents, open_existing
from adversary.engine.tasks import Find
from solvers.instance import Rows


def ranked_instances(study: StudyContents, finds: Sequence[Find]) -> list[Rows]:
    """The best trial, and then the other trials and the finds by falling ratio."""
    best = max(study.trials, key=lambda trial: trial.ratio).rows
    others = [(trial.ratio, trial.rows) for trial in study.trials]
    others += [(find.ratio, find.rows) for find in finds]
    return [best, *(rows for _, rows in sorted(others, key=lambda other: -other[0]))]


def best_finds(name: str, storage: Storage) -> list[Find]:
    """The best parent of each niche. Trials soon all hold the one worst family, and these have the others."""
    best: dict[tuple[int, int], Find] = {}

    def keep_best(digest: Digest) -> None:
        for find in digest.finds:
            niche = (find.lag, len(find.rows))
            if niche not in best or find.ratio > best[niche].ratio:
                best[niche] = find

    with open_existing(storage) as database:
        database.read(lambda connection: visit_digests(connection, all_studies(connection)[name], keep_best))
    return list(best.values())
