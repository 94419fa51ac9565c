"""The checker of prophets who take several values: its file format, results and answers.

docs/certificates/multi.md has its three rules.
"""

from exactstoch.arithmetic.display import between, readable
from exactstoch.arithmetic.interval import Enclosure
from exactstoch.arithmetic.rational import Rational
from exactstoch.core.maximisation import Maximisation, Snap
from exactstoch.core.outcome import Details
from exactstoch.core.records import Count, Record
from exactstoch.core.variables import VariableRecord, read_variables, write_variable
from exactstoch.errors import InvalidProof, require
from exactstoch.prophets.proof.orders import Prophet, Recursion, require_at_most
from exactstoch.prophets.proof.rules import Level
from exactstoch.related.prophets_multi.problem import MultiUnitProphets, UnitPolicy
from exactstoch.related.prophets_multi.problem.table import Arrival


class UnitsRecord(Record, frozen=True, omit_defaults=False):
    variables: tuple[VariableRecord, ...]
    units: Count
    arrival: Arrival = "fixed"


class UnitsProof(Record, frozen=True):
    argument: Recursion | Prophet | Level


def level_bound(problem: MultiUnitProphets, level: Rational) -> Rational:
    """Each value taken is at most the level plus its excess over it, and an unused unit is worth 0."""
    return sum((x.excess(level) for x in problem.variables), problem.units * level)


class UnitsChecker(Maximisation[MultiUnitProphets, UnitsRecord, UnitPolicy, UnitsProof]):
    record_type = UnitsRecord
    solution_type = UnitPolicy
    proof_type = UnitsProof

    def read(self, record: UnitsRecord, normalize: bool) -> MultiUnitProphets:
        return MultiUnitProphets(
            read_variables(record.variables, normalize), int(record.units), record.arrival
        )

    def write(self, problem: MultiUnitProphets) -> UnitsRecord:
        return UnitsRecord(
            tuple(map(write_variable, problem.variables)), Count(problem.units), problem.arrival
        )

    def value(self, problem: MultiUnitProphets, solution: UnitPolicy) -> Rational:
        return problem.value(solution)

    def snapped(self, problem: MultiUnitProphets, solution: UnitPolicy, snap: Snap) -> UnitPolicy:
        if (rows := problem._rows(solution)) is None:
            return solution
        pairs = zip(problem.variables, rows, strict=True)
        return UnitPolicy(([t if t is None else snap(x, t) for t in row] for x, row in pairs), solution.order)

    def check_bound(self, problem: MultiUnitProphets, bound: Rational, proof: UnitsProof) -> None:
        argument = proof.argument
        if isinstance(argument, Recursion):
            require_at_most("the recursion gives", problem.value(UnitPolicy("best")), bound)
        elif isinstance(argument, Prophet):
            require_at_most("the prophet gets at least", _prophet_against(problem, bound).low, bound)
        else:
            require(argument.level >= 0, "the level must not be negative")
            require_at_most("the level gives", level_bound(problem, argument.level), bound)

    def confirm_details(self, problem: MultiUnitProphets, details: Details) -> tuple[str, ...]:
        if details.prophet is not None and details.prophet != problem._prophet:
            raise InvalidProof(
                f"the prophet gets {readable(problem._prophet)}, not {readable(details.prophet)}"
            )
        if details.prophet_bounds is not None:
            low, high = details.prophet_bounds
            known = _prophet_against(problem, low, high)
            if not low <= known.low <= known.high <= high:
                raise InvalidProof(f"the prophet gets {between(*known)}, which is outside prophet_bounds")
        return "prophet", "prophet_bounds"


def _prophet_against(problem: MultiUnitProphets, *numbers: Rational) -> Enclosure:
    """An enclosure of the prophet's value that is exact, or else holds none of these numbers."""
    known = problem._prophet_enclosure
    if known.low < known.high and any(known.low <= number <= known.high for number in numbers):
        return Enclosure(problem._prophet, problem._prophet)
    return known


CHECKER = UnitsChecker()
