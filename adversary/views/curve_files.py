"""Writes a sweep or a tuning: its table as CSV, its plot, or its instances for `verify`."""

import io
import os
from collections.abc import Iterable, Mapping, Sequence
from csv import DictWriter
from pathlib import Path
from typing import TypeAlias

from adversary.files.atomic import PathLike, check_destination, write_atomically
from adversary.files.spelling import float_above, float_below, spell
from adversary.results.curves import SweepPoint, TuneResult
from adversary.views.writing import write_cases
from solvers.errors import InputError
from solvers.evaluation import Evaluation

Outputs: TypeAlias = PathLike | Iterable[PathLike]

EXTENSIONS = (".csv", ".json", ".svg", ".png", ".pdf")


def checked_outputs(output: Outputs) -> list[PathLike]:
    paths = [output] if isinstance(output, str | os.PathLike) else list(output)
    for path in paths:
        if Path(path).suffix.lower() not in EXTENSIONS:
            raise InputError(f"cannot write {path}: the extension must be one of {', '.join(EXTENSIONS)}")
        check_destination(path)
    return paths


def point_row(point: SweepPoint) -> dict[str, float | int | str | None]:
    """A line of the CSV file, and an entry of `--json`. Ratios are rounded down, and bounds up."""
    paper, refined = point.paper_bound, point.refined_bound
    return {
        point.parameter: float(point.value),
        f"{point.parameter}_exact": spell(point.value),
        "found": float_below(point.found),
        "paper_bound": None if paper is None else float_above(paper),
        "refined_bound": None if refined is None else float_above(refined),
        "request_count": len(point.evaluation.instance),
        "study": point.study,
    }


def write_sweep(paths: Sequence[PathLike], points: Sequence[SweepPoint]) -> None:
    _write(paths, [point_row(point) for point in points], [point.evaluation for point in points], points)


def write_tuning(paths: Sequence[PathLike], result: TuneResult) -> None:
    rows = [{**each.parameters, "found": each.ratio, "trials": each.trials} for each in result.settings]
    _write(paths, rows, result.evaluations, result)


def _write(
    paths: Sequence[PathLike],
    rows: Sequence[Mapping[str, object]],
    cases: Sequence[Evaluation],
    plotted: Sequence[SweepPoint] | TuneResult,
) -> None:
    for path in paths:
        extension = Path(path).suffix.lower()
        if extension == ".json":
            write_cases(path, cases)
        elif extension == ".csv":
            writer = DictWriter(text := io.StringIO(), list(rows[0]), lineterminator="\n")
            writer.writeheader()
            writer.writerows(rows)
            write_atomically(path, text.getvalue().encode())
        else:
            from adversary.views.pictures.curves import plot_bytes  # matplotlib is slow to import

            write_atomically(path, plot_bytes(plotted, extension[1:]))
