"""How much error to forgive in a sum over an answer's rounded numbers. See docs/certificates/lp.md.

An error must pass two tests. The rounding of the answer's own numbers must be able to explain it. And,
since the answer chooses those numbers, it must stay below a ceiling that the answer has no part in.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.core.tolerance import Tolerance
from exactstoch.lp.problem.model import Sparse


@dataclass(frozen=True)
class Allowances:
    """For sums over the vector `given`.

    No relative error covers a 0 that was computed as 1e-17, so such noise is measured against `unit`.
    """

    tolerance: Tolerance
    given: Sequence[Rational]
    unit: Rational

    def explained(self, form: Sparse) -> Rational:
        """The error in `form . given` if each entry other than 0 is off by the tolerance."""
        sizes = (abs(a) * max(abs(self.given[j]), self.unit) for j, a in form.items() if self.given[j])
        return self.tolerance.allowance(sum(sizes, ZERO))

    def ceiling(self, form: Sparse, target: Rational, exact: Sequence[Rational] | None) -> Rational:
        """The most to forgive in a sum that is held to `target`. `exact` is our own vector, if known."""
        size = abs(target) or self.unit * modest_entry(form)
        return self.tolerance.allowance(size if exact is None else max(size, size_of_terms(form, exact)))

    def allowed(self, form: Sparse, target: Rational, exact: Sequence[Rational] | None) -> Rational:
        return min(self.explained(form), self.ceiling(form, target, exact))


def unit_of(numbers: Iterable[Rational | None]) -> Rational:
    """1, or the largest of the numbers in size if that is less."""
    return min(ONE, max((abs(number) for number in numbers if number), default=ZERO))


def modest_entry(form: Sparse) -> Rational:
    """The number nearest to 1 from the least to the greatest size of an entry."""
    sizes = [abs(entry) for entry in form.values()] or [ZERO]
    return max(min(sizes), min(ONE, max(sizes)))


def size_of_terms(form: Sparse, vector: Sequence[Rational]) -> Rational:
    return sum((abs(entry * vector[j]) for j, entry in form.items()), ZERO)
