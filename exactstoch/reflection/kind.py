"""The row of a problem on variables, under a sense and a fallback."""

from dataclasses import replace
from typing import Any, TypeAlias

import msgspec

from exactstoch.arithmetic.display import magnitude, plain_number
from exactstoch.arithmetic.grid import round_down, round_up
from exactstoch.arithmetic.rational import ONE, Rational
from exactstoch.core.budget import Budget
from exactstoch.core.kind import Kind
from exactstoch.core.outcome import Details, Outcome
from exactstoch.core.phrases import figures_in_words
from exactstoch.core.run import Run
from exactstoch.errors import InputError
from exactstoch.reflection.problem import Reflection
from exactstoch.reflection.proof.rules import ReflectedProof, reflection_in

AnyOutcome: TypeAlias = Outcome[Any, ReflectedProof[Any, Any]]


class ReflectedKind(Kind[Any, Any, ReflectedProof[Any, Any]]):
    """The solvers of the `plain` row, run on the reflected and shifted instance."""

    def __init__(self, plain: Kind[Any, Any, Any]) -> None:
        self.plain, self.title = plain, plain.title
        self.scheme_parameters = plain.scheme_parameters

    def search(self, problem: Any, run: Run) -> AnyOutcome:
        from exactstoch.reflection.search import search

        return search(problem, run, self.plain.search).outcome(run.epsilon)

    def scheme(self, problem: Any, run: Run) -> AnyOutcome:
        """A share of the plain optimum is at least that share of ours only if the shift is a gain."""
        from exactstoch.reflection.search import is_gain, solved

        reflection = problem._reflection
        if self.scheme_parameters and not is_gain(reflection):
            raise InputError(
                "the paper's guarantee is a share of a gain that is never negative, "
                f"and does not carry over to {_beyond_the_paper(problem)}; use --method search"
            )
        if self.scheme_parameters and (run.trace or run.guess):
            raise InputError("traces and guesses take no sense or fallback; leave out --trace and --guess")
        # The lemmas hold the ledger's instance to be the one that the scheme was given.
        run.ledger.instance = reflection.plain
        return solved(reflection, run, run.epsilon, self.plain.scheme)[1].outcome(run.epsilon)

    def trivial(self, problem: Any, run: Run) -> AnyOutcome:
        from exactstoch.reflection.search import first_reflection, solved

        return solved(first_reflection(problem), run, run.epsilon, self.plain.trivial)[1].outcome(run.epsilon)

    def annotated(self, problem: Any, outcome: AnyOutcome, budget: Budget) -> AnyOutcome:
        reflection, size = reflection_in(problem, outcome.proof), abs(outcome.bound or ONE)
        plain: Outcome[Any, Any] = Outcome(
            status="undecided",
            proof=outcome.proof.reduced,
            epsilon=outcome.epsilon * size / max(reflection.total_inward(outcome.bound or ONE), size),
            details=Details(),
        )
        facts = self.plain.annotated(reflection.plain, plain, budget).details
        prophet = None if facts.prophet is None else reflection.total_outward(facts.prophet)
        bounds = facts.prophet_bounds and _prophet_bounds(reflection, *facts.prophet_bounds)
        details = msgspec.structs.replace(outcome.details, prophet=prophet, prophet_bounds=bounds)
        return replace(outcome, details=details)

    def summarise(self, problem: Any) -> str:
        fallback = "no fallback" if problem.fallback is None else f"fallback {plain_number(problem.fallback)}"
        return ", ".join(
            [self.plain.summarise(problem), *["least cost"] * (problem.sense == "min"), fallback]
        )

    def figures(self, problem: Any, outcome: AnyOutcome) -> list[str] | None:
        """A value is only a bound itself where it is so on the plain instance."""
        reflection, value, bound = problem._reflection, outcome.value, outcome.bound
        plain = replace(outcome, value=ONE, bound=2 * ONE)
        return self.plain.figures(reflection.plain, plain) and figures_in_words(value, bound)

    def describe(self, problem: Any, outcome: AnyOutcome) -> list[str]:
        from exactstoch.reflection.wording import describe

        return describe(problem, outcome, self.plain)


def _prophet_bounds(reflection: Reflection, low: Rational, high: Rational) -> tuple[Rational, Rational]:
    """With no fallback on infinite laws, the checker has a stand-in of its own, and needs room for it."""
    problem = reflection.problem
    if problem.fallback is None and not problem._is_finite:
        room = high - low + 2 * reflection.loss(256) or high / 2**64 or Rational(1, 2**64)
        digit = Rational(10) ** (magnitude(room) - 1)
        low, high = round_down(low - room, digit), round_up(high + room, digit)
    one, other = sorted(map(reflection.total_outward, (low, high)))
    return one, other


def _beyond_the_paper(problem: Any) -> str:
    if problem.sense == "min":
        return "costs"
    return "a negative fallback" if problem.fallback is not None else "a choice that may be forced to lose"


def find_view(problem: Any, solution: Any, run: Run) -> Any:
    """The search's help to the checker on infinite laws. It is loaded late, as is the next."""
    from exactstoch.reflection.stand_ins import view_for

    return view_for(problem, solution, run)


def find_reflection(problem: Any, tolerance: Rational) -> Reflection:
    from exactstoch.reflection.stand_ins import within

    return within(problem, tolerance)
