"""What `lemma` returns."""

from dataclasses import dataclass
from typing import Any

from adversary.files.formulas import PLAIN
from adversary.files.lemmas import lemma_json
from adversary.results.result import Result
from solvers.evaluation import Evaluation
from solvers.lemma.proof import Lemma


@dataclass(frozen=True)
class LemmaResult(Result):
    """The fields are the JSON's keys. As an instance, it stands for the member with a small ε."""

    limit: float | None  # None if the ratio grows without bound
    limit_exact: str
    eps_max: float | None  # None if the family has no ε
    family: list[dict[str, str]]
    online_formula: str
    offline_formula: str
    formula: str | None  # this and the next only if a parameter is varied
    valid: list[float] | None
    lemma: Lemma
    notices: tuple[str, ...] = ()

    @classmethod
    def of(cls, lemma: Lemma, notices: tuple[str, ...] = ()) -> "LemmaResult":
        keys: dict[str, Any] = lemma_json(lemma) | {"lemma": lemma, "notices": notices}
        return cls(*map(keys.get, cls.__dataclass_fields__))  # type: ignore[arg-type]

    @property
    def evaluations(self) -> tuple[Evaluation, ...]:
        return (self.lemma.member,)

    @property
    def statement(self) -> str:
        from adversary.views.lemma.documents import statement

        return statement(self.lemma)

    def __str__(self) -> str:
        return self.statement

    def _remark(self) -> str:
        limit = self.lemma.run.limit
        spelled = "infinite" if limit is None else PLAIN.near(self.lemma.family.setting)(limit)
        return f"its family's limit is proved to be {spelled}"

    def _repr_html_(self) -> str:
        from adversary.views.lemma.documents import lemma_html

        return lemma_html(self.lemma, self.notices)

    def _repr_latex_(self) -> str:
        from adversary.views.lemma.documents import lemma_latex

        return lemma_latex(self.lemma)
