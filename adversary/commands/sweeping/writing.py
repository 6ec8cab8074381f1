"""Writes a sweep: its table as CSV, its plot, or its instances for `verify`."""

import io
from collections.abc import Sequence
from csv import DictWriter
from pathlib import Path

from adversary.commands.sweeping.points import SweepPoint
from adversary.files.atomic import PathLike, check_destination, write_atomically
from adversary.views.terminal.sweep import point_row
from adversary.views.writing import write_cases
from solvers.errors import InputError

EXTENSIONS = (".csv", ".json", ".svg", ".png", ".pdf")


def check_sweep_output(path: PathLike) -> None:
    if Path(path).suffix.lower() not in EXTENSIONS:
        raise InputError(f"cannot write {path}: the extension must be one of {', '.join(EXTENSIONS)}")
    check_destination(path)


def write_sweep(path: PathLike, points: Sequence[SweepPoint]) -> None:
    extension = Path(path).suffix.lower()
    if extension == ".json":
        write_cases(path, [point.evaluation for point in points])
    elif extension == ".csv":
        write_atomically(path, _as_csv(points).encode())
    else:
        from adversary.commands.sweeping.plot import plot_bytes  # matplotlib is slow to import

        write_atomically(path, plot_bytes(points, extension[1:]))


def _as_csv(points: Sequence[SweepPoint]) -> str:
    rows = [point_row(point) for point in points]
    text = io.StringIO()
    writer = DictWriter(text, list(rows[0]), lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()
