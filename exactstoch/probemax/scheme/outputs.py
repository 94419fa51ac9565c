"""From the Santa Claus scheme's draws to sets, and to the record of a run."""

from collections.abc import Iterable, Iterator
from functools import partial

from exactstoch.arithmetic.rational import Rational
from exactstoch.claims import Ledger
from exactstoch.core.records import Record
from exactstoch.core.run import Run
from exactstoch.guessing.best import Output
from exactstoch.probemax import lemmas
from exactstoch.probemax.lemmas.objects import Guess, Preprocessed, Trace
from exactstoch.probemax.problem import ProbeMax, Subset
from exactstoch.probemax.scheme.program import assigned
from exactstoch.santa.scheme.trace import SantaSteps, meets_demands, output_of, outputs_of, write_steps
from exactstoch.santa.scheme.trace import Trace as SantaTrace


class ParametersRecord(Record, frozen=True):
    """The eps of Section 4. The Santa Claus scheme has the largest small share `delta`, and may miss a
    demand by the share `violation`.
    """

    eps: Rational
    delta: Rational
    violation: Rational


class Law(Record, frozen=True):
    values: tuple[Rational, ...]
    probabilities: tuple[Rational, ...]


class Critical(Record, frozen=True):
    """A critical value v, and the guess of P(M(S*) <= v)."""

    value: Rational
    cdf: Rational


class GuessRecord(Record, frozen=True, kw_only=True):
    """The estimate E, v_light if there is one, and the critical values, of which the highest is v_heavy."""

    estimate: Rational
    light: Rational | None = None
    critical: tuple[Critical, ...]


class ProbeMaxTrace(Record, frozen=True, kw_only=True):
    """One run of Section 4.

    `preprocessed` holds the variables on the common support, `reference` the set that the guess was read
    off, and `dimensions` the critical value behind each dimension of the Santa Claus instance.
    """

    parameters: ParametersRecord
    preprocessed: tuple[Law, ...] | None = None
    reference: Subset | None = None
    guess: GuessRecord
    dimensions: tuple[Rational, ...] | None = None
    santa: SantaSteps
    solution: Subset


def check_cover(ledger: Ledger, problem: ProbeMax, trace: Trace) -> bool:
    """Check Corollary 4.3 if the draw was fine enough to promise it, and say whether the set covers."""
    instance, violation = trace.instance, trace.santa.types.parameters.violation
    delta = instance.parameters.delta
    applies = violation <= delta and meets_demands(trace.santa)
    # Rounded logarithms can cost the other half of delta.
    if applies and 2 * violation > delta:
        applies = lemmas.covers(delta, trace.guess, instance.maximum(trace.subset))
    if applies:
        lemmas.corollary_4_3(ledger, instance, problem.k, trace.guess, trace.subset)
    else:
        ledger.skip("corollary-4.3", lemmas.ENOUGH_LOAD)
    return applies


def finish(problem: ProbeMax, instance: Preprocessed, guess: Guess, solved: SantaTrace, run: Run) -> Trace:
    """Section 4.5, for a guess that describes no known set."""
    trace = Trace(instance, guess, solved, assigned(solved.assignment))
    check_cover(run.ledger, problem, trace)
    run.ledger.skip("lemma-4.1", lemmas.PRINTED_LOSS)
    return trace


def as_output(trace: Trace, reference: Subset | None = None) -> Output[Subset]:
    return output_of(trace.subset, trace.santa, partial(_record, trace, reference))


def outputs_for(
    problem: ProbeMax, instance: Preprocessed, guess: Guess, draws: Iterable[SantaTrace], run: Run
) -> Iterator[Output[Subset] | None]:
    return outputs_of(draws, lambda drawn: as_output(finish(problem, instance, guess, drawn, run)))


def _record(trace: Trace, reference: Subset | None) -> ProbeMaxTrace:
    instance, guess = trace.instance, trace.guess
    critical = tuple(Critical(*item) for item in sorted(guess.estimates.items()))
    return ProbeMaxTrace(
        parameters=ParametersRecord(instance.eps, trace.santa.delta, instance.parameters.violation),
        preprocessed=tuple(Law(x.values, x.probabilities) for x in instance.variables),
        reference=reference,
        guess=GuessRecord(estimate=instance.estimate, light=guess.light, critical=critical),
        dimensions=guess.dimensions,
        santa=write_steps(trace.santa),
        solution=trace.subset,
    )
