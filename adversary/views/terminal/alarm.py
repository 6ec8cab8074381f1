"""A certified ratio above a proved upper bound: a bug here, or in the proof."""

import hashlib
import tempfile
from pathlib import Path

from adversary.files.atomic import write_atomically
from adversary.files.spelling import rounded_down, rounded_up
from adversary.views.terminal.output import messages_console
from adversary.views.writing import cases_as_json
from solvers.bounds.known import upper_bounds
from solvers.errors import InputError
from solvers.evaluation import Evaluation


def alarm_text(evaluation: Evaluation) -> str | None:
    """What to say if the ratio exceeds a bound. Of several it names the greatest."""
    exceeded = [bound for bound in upper_bounds(evaluation.algorithm) if evaluation.ratio > bound.value]
    if not exceeded or not evaluation.certified:
        return None
    bound = exceeded[-1]
    return (
        f"ALARM: the certified ratio {rounded_down(evaluation.ratio, 12)} is ABOVE the upper bound "
        f"{rounded_up(bound.value, 12)}, {bound.label}. Either this program or the proof has a bug."
    )


def sound_alarm(evaluation: Evaluation) -> bool:
    """Whether the ratio exceeds a bound. If so, say it on standard error, and save the instance."""
    text = alarm_text(evaluation)
    if text is None:
        return False
    export = cases_as_json([evaluation])
    path = _save(export.encode())
    kept = (
        f"The instance is saved as {path}." if path else f"No folder takes a file, so here it is:\n{export}"
    )
    messages_console().print(f"{text}\n{kept} Please report it.", style="bold red", soft_wrap=True)
    return True


def _save(export: bytes) -> Path | None:
    # Named by content, so that no earlier find is overwritten.
    name = f"above-bound-{hashlib.sha256(export).hexdigest()[:12]}.json"
    for folder in (Path, tempfile.gettempdir):
        try:
            write_atomically(path := Path(folder(), name), export)
        except (InputError, OSError):
            continue
        return path
    return None
