"""What the results of all commands have in common."""

from functools import cached_property

from adversary.files.words import algorithm_text, counted, ratio_text
from solvers.evaluation import Evaluation
from solvers.exact import Surd
from solvers.simulation.escorts import Help


class Result:
    """Can be passed to any function that takes an instance, and shows itself in a notebook.

    A subclass is a dataclass with one `evaluation`, or else defines `evaluations`. `ratio` and `requests`
    are those of the first.
    """

    notices: tuple[str, ...]  # what the user should read once

    def __init_subclass__(cls) -> None:
        # Or `dataclass` writes one that spells out every exact number of both routes.
        cls.__repr__ = Result.__repr__  # type: ignore[method-assign]

    @property
    def evaluations(self) -> tuple[Evaluation, ...]:
        return (vars(self)["evaluation"],)

    @cached_property
    def ratio(self) -> Surd:
        return self.evaluations[0].ratio

    @cached_property
    def requests(self) -> tuple[tuple[float, ...], ...]:
        """Rows (position, release, weight), rounded to floats."""
        return tuple(tuple(map(float, request)) for request in self.evaluations[0].instance)

    @property
    def driven_home(self) -> tuple[Help, ...]:
        """When the simulator drives the server for the algorithm: "waits", "wait_for_release" or "return"."""
        return tuple(help for help in Help if any(help in case.run.helps for case in self.evaluations))

    @cached_property
    def explanation(self) -> str:
        """The run on the first case, phase by phase, as `--explain` tells it."""
        from adversary.views.explanation import explain

        return "\n".join(explain(self.evaluations[0]))

    def _remark(self) -> str:
        """What no view of the result may leave out."""
        return ""

    def __repr__(self) -> str:
        first, *others = self.evaluations
        case = f"ratio {ratio_text(first, 9)} on {counted(len(first.instance), 'request')}"
        more = f", and {counted(len(others), 'more case')}" if others else ""
        more += f"; {remark}" if (remark := self._remark()) else ""
        more += "; driven home by the simulator" if self.driven_home else ""
        return f"<{type(self).__name__}: {algorithm_text(first.algorithm)} has {case}{more}>"

    def _repr_html_(self) -> str:
        from adversary.views.notebook import result_html

        return result_html(self.evaluations, [*filter(None, [self._remark()]), *self.notices])
