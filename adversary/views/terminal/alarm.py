"""A certified ratio above a proved upper bound: a bug here, or in the proof."""

from adversary.files.atomic import save_somewhere
from adversary.files.documents import cases_as_json
from adversary.files.spelling import rounded_down, rounded_up
from adversary.views.terminal.output import messages_console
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
    try:
        kept = f"The instance is saved as {save_somewhere('above-bound', export, digits=12)}."
    except InputError:
        kept = f"No folder takes a file, so here it is:\n{export}"
    messages_console().print(f"{text}\n{kept} Please report it.", style="bold red", soft_wrap=True)
    return True
