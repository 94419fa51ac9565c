"""The rounds: solve the plain instance, see how large the optimum is, and solve it as finely as that asks.

Epsilon is a share of the instance's own optimum, which may be far smaller than the shifted one.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, TypeAlias

import msgspec

from exactstoch.arithmetic.display import magnitude
from exactstoch.arithmetic.grid import log_size, round_down
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.core.maximisation import stated_bracket
from exactstoch.core.outcome import Bracket, Details, Outcome
from exactstoch.core.run import Run
from exactstoch.core.terms import sign_of
from exactstoch.reflection.problem import Reflection, exact_value
from exactstoch.reflection.proof.rules import ReflectedProof
from exactstoch.reflection.raising import raised

Found: TypeAlias = Bracket[Any, ReflectedProof[Any, Any]]
SolvePlain: TypeAlias = Callable[[Any, Run], Outcome[Any, Any]]

_FIRST_EPSILON = Rational(1, 20)
# A rough answer to these takes about as long as the exact one.
_BY_TABLE = ("prophets-random", "prophets-multi")
# While the size of the optimum is in doubt, each round aims at a gap this many times smaller than the last.
_STRIDE = 64
_NEAR_ZERO = "the optimum is too near 0 for any share of it to be proved"
_NO_GAIN = "closer bounds on the shifted instance no longer narrow the gap"


def is_gain(reflection: Reflection) -> bool:
    """Whether the shift adds to the value, so that the plain optimum is at most our optimal gain."""
    problem = reflection.problem
    return reflection.sign * reflection.origin >= 0 and (problem.fallback is not None or problem._is_finite)


def search(problem: Any, run: Run, solve_plain: SolvePlain) -> Found:
    reflection = first_reflection(problem)
    rough = (
        run.epsilon
        and not is_gain(reflection)
        and not (problem._is_finite and problem.problem_name in _BY_TABLE)
    )
    epsilon, best = max(run.epsilon, _FIRST_EPSILON) if rough else run.epsilon, None
    while True:
        plain, best = solved(reflection, run, epsilon, solve_plain, best)
        run.budget.report("solving the shifted instance", best.value, best.bound)
        run.offer(problem, partial(_joined, problem, best, None))
        if run.satisfied(*_gains(problem, best)):
            return _stopped(best, None)
        if plain.status(epsilon) == "undecided" or not epsilon or run.budget.expired():
            return _stopped(best, plain.details.stopped or run.budget.limit or _NO_GAIN)
        if problem._is_finite:
            gap, most = run.epsilon * abs(best.value) / (1 + run.epsilon), epsilon / 2
            if plain.value == plain.bound:
                return _stopped(best, _NO_GAIN)
        else:
            from exactstoch.reflection.stand_ins import NEAR_ZERO, spreads_of, within

            width, least = _gap(best), max(min(best.value, best.bound), -max(best.value, best.bound), ZERO)
            if not least and width <= run.epsilon * min(spreads_of(problem)) * NEAR_ZERO:
                return _stopped(best, _NEAR_ZERO)
            if width > 4 * epsilon * plain.bound + 2 * reflection.loss(256):
                return _stopped(best, _NO_GAIN)
            gap = run.epsilon * least if width <= least else max(run.epsilon * least, width / _STRIDE)
            gap = min(gap, width / 2)
            reflection, most = within(problem, gap / 8), ONE / 2
            if reflection.loss(256) > width / 2:
                return _stopped(best, "a tail is too heavy for the gap to be narrowed")
            gap = 3 * gap / 4
        epsilon = min(_short(gap / (reflection.total_inward(best.bound) or ONE)), most)


def first_reflection(problem: Any) -> Reflection:
    if problem._is_finite or problem.fallback is not None:
        reflection: Reflection = problem._reflection
        return reflection
    from exactstoch.reflection.stand_ins import spreads_of, within

    return within(problem, max(spreads_of(problem)) / 64)


def solved(
    reflection: Reflection, run: Run, epsilon: Rational, solve_plain: SolvePlain, best: Found | None = None
) -> tuple[Bracket[Any, Any], Found]:
    """One run on the plain instance, and the best that is known after it."""
    problem, sign = reflection.problem, reflection.sign

    def known(plain: Bracket[Any, Any]) -> Found:
        return _joined(problem, _in_own_terms(reflection, plain), best)

    def decisive(value: Rational, bound: Rational) -> bool:
        return run.satisfied(sign * reflection.total_outward(value), sign * reflection.total_outward(bound))

    inner = replace(run, epsilon=epsilon, decisive=run.decisive and decisive)
    with run.budget.without_figures():
        plain = stated_bracket(solve_plain(reflection.plain, inner.through(problem, reflection.plain, known)))
    return plain, known(plain)


def _in_own_terms(reflection: Reflection, plain: Bracket[Any, Any]) -> Found:
    problem, solution = reflection.problem, raised(reflection, plain.solution)
    bound, stand_in = reflection.total_outward(plain.bound), reflection.origin
    proof: ReflectedProof[Any, Any] = ReflectedProof(
        plain.proof, stand_in if problem.fallback is None else None
    )
    if not problem._is_finite:
        proof, value = _valued_on_laws(reflection, plain, solution, proof)
    elif problem.fallback is None and reflection.lowered(solution).solution != plain.solution:
        # Completing the solution may have changed its value.
        value = exact_value(problem, solution)
    else:
        value = reflection.total_outward(plain.value)
    return Bracket(solution, value, bound, proof, _details(reflection, plain.details))


def _valued_on_laws(
    reflection: Reflection, plain: Bracket[Any, Any], solution: Any, proof: ReflectedProof[Any, Any]
) -> tuple[ReflectedProof[Any, Any], Rational]:
    """A short decimal that the checker will find the solution to be no worse than."""
    from exactstoch.reflection.proof.on_laws import View, gain_at_least

    lowered = reflection.lowered(solution)
    if lowered.instance is reflection.plain and reflection.problem.fallback is not None:
        return proof, reflection.total_outward(plain.value)
    if _is_best_rule(solution) and solution != plain.solution:
        proof = msgspec.structs.replace(proof, witness=plain.solution)
        lowered = lowered._replace(solution=plain.solution)
    gain = gain_at_least(lowered, View(reflection, plain.proof.fineness))
    if gap := reflection.sign * reflection.total_outward(plain.bound) - gain:
        # The margin is for other versions of Arb, whose enclosures may differ in the last place.
        digit = Rational(10) ** (magnitude(gap) - 2)
        gain = round_down(gain - digit, digit)
    return proof, reflection.sign * gain


def _details(reflection: Reflection, details: Details) -> Details:
    if details.fixed_subset == () and reflection.problem.fallback is None:
        details = msgspec.structs.replace(details, fixed_subset=None, fixed_value=None)
    fixed, promised = (
        x if x is None else reflection.total_outward(x) for x in (details.fixed_value, details.promised)
    )
    return msgspec.structs.replace(details, fixed_value=fixed, promised=promised)


def _joined(problem: Any, new: Found, old: Found | None) -> Found:
    """On finite laws a proof is of the bound alone, so it may go with another round's solution."""
    if old is None or not problem._is_finite:
        return new if old is None or _gap(new) <= _gap(old) else old
    (value, bound), (old_value, old_bound) = _gains(problem, new), _gains(problem, old)
    if old_value > value:
        new = replace(new, solution=old.solution, value=old.value)
    return replace(new, bound=old.bound, proof=old.proof) if old_bound < bound else new


def _is_best_rule(solution: object) -> bool:
    return getattr(solution, "thresholds", None) == "best"


def _gains(problem: Any, found: Found) -> tuple[Rational, Rational]:
    return sign_of(problem) * found.value, sign_of(problem) * found.bound


def _gap(found: Found) -> Rational:
    return abs(found.bound - found.value)


def _short(epsilon: Rational) -> Rational:
    """Rounded down to a few bits, since proofs hold numbers that are made from it."""
    return round_down(epsilon, Rational(2) ** (log_size(epsilon) - 6)) if epsilon else ZERO


def _stopped(found: Found, why: str | None) -> Found:
    return replace(found, details=msgspec.structs.replace(found.details, stopped=why))
