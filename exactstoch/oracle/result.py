"""What `solve` returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Generic, cast

from exactstoch.arithmetic.rational import Rational
from exactstoch.claims import ClaimId, Tally
from exactstoch.core.outcome import Details, Outcome, Status
from exactstoch.core.problem import Problem, S_co, V_co
from exactstoch.core.records import Json
from exactstoch.formats.json_text import dump_json
from exactstoch.formats.notebook import result_html
from exactstoch.formats.output import write_atomically
from exactstoch.formats.report import report
from exactstoch.formats.results import write_certificate, write_result
from exactstoch.formats.text import FilePath
from exactstoch.interop.frozen import FrozenDict
from exactstoch.interop.reprs import short_repr


@dataclass(frozen=True, repr=False)
class Result(Generic[S_co, V_co]):
    """A result that its checker has passed. `str` gives it as the command line words it."""

    problem: Problem[S_co, V_co]
    claims: Mapping[ClaimId, Tally] = field(hash=False)
    _outcome: Outcome[object, object] = field(hash=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "claims", FrozenDict(self.claims))

    @property
    def status(self) -> Status:
        return self._outcome.status

    @property
    def solution(self) -> S_co:
        return cast(S_co, self._outcome.solution)

    @property
    def value(self) -> V_co:
        """The exact value of `solution`."""
        return cast(V_co, self._outcome.value)

    @property
    def bound(self) -> V_co:
        """A proved bound on the optimum."""
        return cast(V_co, self._outcome.bound)

    @property
    def epsilon(self) -> Rational:
        return self._outcome.epsilon

    @property
    def details(self) -> Details:
        return self._outcome.details

    def to_json(self) -> dict[str, Json]:
        """What `solve --json` prints."""
        return write_result(self.problem, self._outcome, self.claims)

    def certificate(self) -> dict[str, Json]:
        """The instance, the result and its proof, as JSON data that `verify` accepts."""
        return write_certificate(self.problem, self._outcome, self.claims)

    def save_certificate(self, path: FilePath) -> None:
        write_atomically(path, dump_json(self.certificate()))

    def __str__(self) -> str:
        return "\n".join(report(self.problem, self._outcome, self.claims))

    def __repr__(self) -> str:
        return short_repr(self)

    def _repr_arguments(self) -> list[tuple[str, object]]:
        return [(name, getattr(self, name)) for name in ("status", "value", "bound", "solution")]

    def _repr_html_(self) -> str:
        return result_html(self.problem, self._outcome, self.claims)
