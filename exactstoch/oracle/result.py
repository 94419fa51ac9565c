"""What `solve` returns."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Generic, cast

from exactstoch.arithmetic.rational import Rational
from exactstoch.claims import ClaimId, Tally
from exactstoch.core.outcome import Details, Outcome, Status
from exactstoch.core.problem import Problem, S_co, V_co
from exactstoch.core.records import Json, write_record
from exactstoch.core.solutions import Solution, Steppable
from exactstoch.formats.json_text import dump_json
from exactstoch.formats.notebook import result_html
from exactstoch.formats.output import write_atomically
from exactstoch.formats.report import report
from exactstoch.formats.results import read_outcome, write_certificate, write_result
from exactstoch.formats.text import FilePath, Notify
from exactstoch.interop.frozen import FrozenDict
from exactstoch.interop.reprs import short_repr
from exactstoch.pickles import public

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@public
@dataclass(frozen=True, repr=False)
class Result(Generic[S_co, V_co]):
    """A result that its checker has passed. `str` gives it as the command line words it.

    Attributes
    ----------
    status : str
        Such as "optimal", "approximate" or "undecided".
    solution, value, bound
        The solution is worth `value`, and no solution is better than `bound`. With a law that is not
        finite, it is worth at least `value`.
    claims : mapping
        For each claim of the paper that the run checked, a `Tally`.
    details : Details

    Examples
    --------
    >>> coin, sure = Distribution({0: "1/2", 200: "1/2"}), Distribution({100: 1})
    >>> result = solve(Prophets([sure, coin]))
    >>> print(result.status, result.value, result.bound)
    optimal 150 150
    """

    problem: Problem[S_co, V_co]
    claims: Mapping[ClaimId, Tally] = field(hash=False)
    _outcome: Outcome[object, object] = field(hash=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "claims", FrozenDict(self.claims))
        if isinstance(self._outcome.solution, Solution):
            self._outcome.solution._mark_as_ours()
        if isinstance(policy := self._outcome.solution, Steppable):
            object.__setattr__(self, "_outcome", replace(self._outcome, solution=policy._under(self.problem)))

    def __reduce__(self) -> tuple[object, tuple[object, ...]]:
        """The outcome goes as in a certificate, whose format is fixed, and not as our private records."""
        return self._from_parts, (
            self.problem,
            self.claims,
            self.to_json(),
            write_record(self._outcome.proof),
        )

    @classmethod
    def _from_parts(
        cls, problem: Problem[S_co, V_co], claims: Mapping[ClaimId, Tally], result: Json, proof: Json
    ) -> "Result[S_co, V_co]":
        """Pickles name this method."""
        return cls(problem, claims, read_outcome(problem, result, proof))

    def __setstate__(self, state: dict[str, object]) -> None:
        """The pickles of 1.0 and 1.1 hold the fields themselves."""
        vars(self).update(state)
        self.__post_init__()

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
        """Write `certificate()` as a JSON file, whole or not at all. Raises `InputError` if it cannot."""
        write_atomically(path, dump_json(self.certificate()))

    def plot(self, *, notify: Notify = warnings.warn) -> "Figure":
        """The picture of the solution that `solve --plot` draws.

        Parameters
        ----------
        notify : callable
            Is given a message if the font lacks some characters of the names.

        Returns
        -------
        matplotlib.figure.Figure
            A notebook shows it, and its `savefig` writes it. pyplot does not manage it.

        Raises
        ------
        InputError
            If matplotlib, which the extra `plot` brings, is not installed.

        Notes
        -----
        What is drawn depends on the problem:

        - prophets, prophets-fixed, pandora: the cut-offs along the order, among each variable's values.
        - prophets-random: the best rule's cut-offs against the number of variables to come, or each
          variable's threshold.
        - prophets-multi: the cut-offs along the order, for some numbers of units left.
        - pandora-recall: the indices in the order of opening, among each box's prizes.
        - probemax: P(the chosen set's maximum exceeds each level), over those of its members. The area is
          the value.
        - probemax-paired: the best chosen value in each scenario, by the variable that gives it.
        - top-r: the expected number of kept values that exceed each level. The area is the value.
        - adaptive-probemax: the first steps of the policy, as a tree.
        - santa: loads against demands.
        - max-min: each ratio of load to demand, with the least marked.
        - lp: the value of each column.
        - rounding: how often each edge was drawn, against its weight.

        Examples
        --------
        >>> from exactstoch import Distribution, Prophets, solve
        >>> solve(Prophets([Distribution({3: 1})])).plot().get_suptitle()
        'Free-Order Prophets: 1 variable (optimal, value 3)'
        """
        from exactstoch.plots.figure import figure_of

        return figure_of(self, notify)

    def __str__(self) -> str:
        return "\n".join(report(self.problem, self._outcome, self.claims))

    def __repr__(self) -> str:
        return short_repr(self)

    def _repr_arguments(self) -> list[tuple[str, object]]:
        return [(name, getattr(self, name)) for name in ("status", "value", "bound", "solution")]

    def _repr_html_(self) -> str:
        return result_html(self.problem, self._outcome, self.claims)
