"""Making a failure small with few questions, since each may start a process.

Parts are left out and numbers rounded, as long as the verdict stays the same. That takes a few hundred runs
of the suspect at most, so the result is small but need not be the smallest.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from math import gcd, lcm
from operator import mul

from exactstoch.arithmetic.display import magnitude
from exactstoch.arithmetic.grid import log_size
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.formats.json_text import dump_json
from exactstoch.fuzzing.asking import try_case
from exactstoch.fuzzing.evidence import CONFIRMATIONS
from exactstoch.fuzzing.generation import is_allowed, with_traits
from exactstoch.fuzzing.generators.base import Case
from exactstoch.fuzzing.shape import Shape
from exactstoch.fuzzing.suspects import Suspect
from exactstoch.fuzzing.trial import Standard, Trial

SMALL = 4
QUESTIONS = 200
# A large case, such as a user's own, gets more.
QUESTIONS_PER_PART = 20
MOST_QUESTIONS = 5000
FRESH_STARTS = 200
PLAIN_STARTS = 60
MODEST_BITS = 16
# While a hang is shrunk, the suspect gets this share of its time, so all attempts cost one timeout.
HANGS = 10


@dataclass(frozen=True)
class Shrunk:
    """`repeats` says that a newly started suspect failed in the same way."""

    trial: Trial
    repeats: bool


class Shrinker:
    """Looks for ever simpler cases that get the same verdict."""

    def __init__(self, suspect: Suspect, standard: Standard, shape: Shape, case: Case, trial: Trial) -> None:
        self._suspect, self._standard, self._shape = suspect, standard, shape
        self._verdict = trial.verdict.verdict
        self._case, self._trials = case, [trial]
        self._seen: set[str] = set()
        self._questions = min(max(QUESTIONS, QUESTIONS_PER_PART * case.size), MOST_QUESTIONS)
        hung = self._verdict == "timed-out"
        self._hangs = HANGS if hung else 1
        self._hurried = replace(standard, timeout=standard.timeout / HANGS) if hung else standard

    def shrink(self, fresh: Iterable[Case]) -> Shrunk:
        """`fresh` are new small cases, for when a failure stays large or keeps its long numbers."""
        self._drop_parts()
        if self._case.size > SMALL and self._start_afresh(fresh):
            self._drop_parts()
        self._simplify()
        # A gross fault that is first seen in the 20th digit would pass for a rounding error.
        if not _is_plain(self._case) and self._start_plainly(fresh):
            self._drop_parts()
            self._simplify()
        return self._confirmed()

    def _simplify(self) -> None:
        while self._sweep(_all_rounded) | self._sweep(_one_rounded) | self._drop_parts():
            pass

    def _start_plainly(self, fresh: Iterable[Case]) -> bool:
        self._questions = QUESTIONS
        return any(map(self._replaces, filter(_is_plain, islice(fresh, PLAIN_STARTS))))

    def _drop_parts(self) -> bool:
        improved = False
        while self._sweep(lambda case: case.smaller()):
            improved = True
        return improved

    def _start_afresh(self, fresh: Iterable[Case]) -> bool:
        left = self._questions
        found = any(map(self._improves, islice(fresh, FRESH_STARTS)))
        self._questions = max(left, QUESTIONS)
        return found

    def _sweep(self, simplify: Callable[[Case], Iterator[Case]]) -> bool:
        """After a success, go on from the same place: what failed before mostly fails again."""
        improved, position, candidates = False, 0, simplify(self._case)
        while self._questions and self._hangs and (candidate := next(candidates, None)) is not None:
            if self._improves(candidate):
                improved, candidates = True, islice(simplify(self._case), position, None)
            else:
                position += 1
        return improved

    def _improves(self, candidate: Case) -> bool:
        if candidate is self._case:
            return False
        candidate = with_traits(candidate, self._shape)
        return _complexity(candidate) < _complexity(self._case) and self._replaces(candidate)

    def _replaces(self, candidate: Case) -> bool:
        """Make the candidate the current failure, if it fails alike."""
        instance = candidate.to_json()
        text = dump_json(instance)
        if text in self._seen or not self._hangs:
            return False
        self._seen.add(text)
        if not is_allowed(candidate, self._case, self._shape, self._standard.form):
            return False
        trial = try_case(self._suspect, instance, self._hurried, hasty=True)
        if self._verdict == "suboptimal" and self._standard.repeats and self._fails(trial):
            # Or the search would drift to cases that fail only by luck, and could not be confirmed.
            trial = try_case(self._suspect, instance, self._hurried, hasty=True)
        self._questions -= 1
        self._hangs -= trial.verdict.verdict == "timed-out"
        if not self._fails(trial):
            return False
        self._case = candidate
        self._trials.append(trial)
        return True

    def _fails(self, trial: Trial) -> bool:
        return trial.mark == "failed" and trial.verdict.verdict == self._verdict

    def _confirmed(self) -> Shrunk:
        """The simplest of a few failures that a new process repeats when it has its full time."""
        last = len(self._trials) - 1
        for position in sorted({last * i // (CONFIRMATIONS - 1) for i in range(CONFIRMATIONS)}, reverse=True):
            if position == 0 and self._verdict == "timed-out":  # It had its full time already.
                return Shrunk(self._trials[0], repeats=True)
            self._suspect.close()
            again = try_case(self._suspect, self._trials[position].instance, self._standard)
            if self._fails(again):
                return Shrunk(again, repeats=True)
        return Shrunk(self._trials[0], repeats=False)


def _complexity(case: Case) -> tuple[int, int, int]:
    """Fewer parts, then a shorter text, then smaller digits."""
    text = dump_json(case.to_json())
    return case.size, len(text), sum(digit * text.count(str(digit)) for digit in range(10))


def _is_plain(case: Case) -> bool:
    return all(len(str(amount)) < 10 for amount in case.amounts())


def _all_rounded(case: Case) -> Iterator[Case]:
    """Every amount at once: on a coarse scale, near 1, to a few digits, or in its own unit."""
    amounts = [amount for amount in case.amounts() if amount]
    if not amounts:
        return
    largest = max(map(abs, amounts))
    for top in (1, 4, 10, 100, 1000):
        yield _in_units(case, largest / top)
    # A fault that needs fractions, such as a rounding error, seldom needs their scale.
    for places in (0, 1):
        yield case.mapped(partial(mul, Rational(10) ** (-places - magnitude(largest))))
    # A fault that needs very large or very small numbers may do with less extreme ones.
    if abs(bits := log_size(largest)) > MODEST_BITS:
        for share in (2, 4, 8):
            yield case.mapped(partial(mul, Rational(2) ** -(bits // share)))
    for digits in (1, 2, 3):
        yield case.mapped(partial(_to_digits, digits))
    yield _in_units(
        case, Rational(gcd(*(a.numerator for a in amounts)), lcm(*(a.denominator for a in amounts)))
    )


def _one_rounded(case: Case) -> Iterator[Case]:
    for position, amount in enumerate(case.amounts()):
        whole = _nearest(amount)
        for plainer in (ZERO, ONE, _to_digits(1, amount), _to_digits(2, amount), whole, _nearest(whole / 2)):
            yield case if plainer == amount else case.with_amount(position, plainer)


def _in_units(case: Case, unit: Rational) -> Case:
    return case.mapped(lambda amount: _nearest(amount / unit))


def _to_digits(digits: int, amount: Rational) -> Rational:
    unit = Rational(10) ** (magnitude(amount) + 1 - digits) if amount else ONE
    return _nearest(amount / unit) * unit


def _nearest(amount: Rational) -> Rational:
    return Rational((2 * amount + 1) // 2)
