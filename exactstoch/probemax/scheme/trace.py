"""One run of Section 4: its objects, their records, and the check of anyone's run.

The paper leaves the preprocessing and the rounding of logarithms open, and so does the check.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

from exactstoch.arithmetic.display import readable
from exactstoch.arithmetic.grid import round_down
from exactstoch.arithmetic.rational import Rational
from exactstoch.claims import NO_REFERENCE, Ledger, Promise
from exactstoch.core.records import Record
from exactstoch.core.run import Run
from exactstoch.distribution import Distribution
from exactstoch.errors import InputError, located, require
from exactstoch.guessing.audit import Audit, Tracing
from exactstoch.guessing.best import Output
from exactstoch.probemax import lemmas
from exactstoch.probemax.lemmas import false_program
from exactstoch.probemax.paper import Guess, Parameters, Preprocessed, assigned, preprocess, santa_instance
from exactstoch.probemax.problem import ProbeMax, Subset, probed
from exactstoch.santa.problem import SantaClaus
from exactstoch.santa.proof.checker import CHECKER as SANTA
from exactstoch.santa.scheme.trace import (
    SantaSteps,
    check_steps,
    meets_demands,
    output_of,
    outputs_of,
    write_steps,
)
from exactstoch.santa.scheme.trace import Trace as SantaTrace

_TOO_COARSE = "a draw is not known to meet the demands to within eps^3 / 6"


@dataclass(frozen=True)
class Trace:
    """One run. `santa.types.problem` is the instance of Section 4.4, over `guess.dimensions`."""

    instance: Preprocessed
    guess: Guess
    santa: SantaTrace
    subset: Subset


def finish(problem: ProbeMax, instance: Preprocessed, guess: Guess, solved: SantaTrace, run: Run) -> Trace:
    """Section 4.5, for a guess that describes no known set."""
    trace = Trace(instance, guess, solved, assigned(solved.assignment))
    check_cover(run.ledger, problem, trace)
    run.ledger.skip("lemma-4.1", lemmas.PRINTED_LOSS, NO_REFERENCE)
    return trace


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
        ledger.skip("corollary-4.3", lemmas.ENOUGH_LOAD, _TOO_COARSE)
    return applies


def checked_promise(ledger: Ledger, trace: Trace, levels: Sequence[Rational] | None = None) -> Promise:
    """What the draw's loads promise, once the bounds on the CDF that it rests on are checked."""
    instance, santa = trace.instance, trace.santa
    ceilings = lemmas.cdf_ceilings(instance, trace.guess, santa.types.problem, santa.assignment, levels)
    lemmas.keeps_ceilings(ledger, ceilings, instance.maximum(trace.subset))
    return lemmas.promise(instance, ceilings)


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


def as_output(trace: Trace, ledger: Ledger, reference: Subset | None = None) -> Output[Subset]:
    record = partial(_record, trace, reference)
    return output_of(trace.subset, trace.santa, record, checked_promise(ledger, trace))


def outputs_for(
    problem: ProbeMax, instance: Preprocessed, guess: Guess, draws: Iterable[SantaTrace], run: Run
) -> Iterator[Output[Subset] | None]:
    return outputs_of(
        draws, lambda drawn: as_output(finish(problem, instance, guess, drawn, run), run.ledger)
    )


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


def stated_guess(record: GuessRecord, instance: Preprocessed) -> Guess:
    """Raises `InputError` unless each critical value is on the support, once, with a probability."""
    estimates = {entry.value: entry.cdf for entry in record.critical}
    if len(estimates) < len(record.critical):
        raise InputError("a critical value is listed twice; keep one")
    for value, cdf in estimates.items():
        if not instance.on_support(value):
            raise InputError(f"the value {readable(value)} must be a multiple of eps E from 0 to E / eps")
        if not 0 < cdf <= 1:
            raise InputError(f"the cdf at {readable(value)} must be above 0 and at most 1")
    if record.light is not None and record.light != min(estimates, default=None):
        raise InputError("light must be the lowest critical value")
    return Guess(estimates, record.light)


def _check(problem: ProbeMax, record: ProbeMaxTrace, audit: Audit) -> None:
    ledger, stated, reference = audit.ledger, record.parameters, record.reference
    with audit.step("parameters", "corollary-4.3"):
        parameters = Parameters(stated.eps, santa_delta=stated.delta, violation=stated.violation)
    with audit.step("guess.estimate", "lemma-4.1"):
        instance = ours = preprocess(problem.variables, record.guess.estimate, parameters)
        require(instance.estimate_is_possible, "the estimate is above the value of every set")
    if record.preprocessed is not None:
        with audit.step("preprocessed", "lemma-4.1"):
            instance = replace(ours, variables=_laws(record.preprocessed))
            require(instance.fault is None, instance.fault or "")
    if reference is not None:
        with audit.step("reference", "lemma-4.2"):
            probed(problem, reference)
    with audit.step("guess", "lemma-4.2"):
        guess = stated_guess(record.guess, instance)
        if reference is None:
            _require_on_grid(instance, guess)
        else:
            fault = lemmas.misdescription(instance, guess, instance.maximum(reference))
            require(fault is None, fault or "")
            lemmas.lemma_4_2(ledger, instance, guess, reference, santa_instance(problem, instance, guess))
    with audit.step("santa.instance", "lemma-4.2"):
        program = _stated_program(problem, instance, guess, record)
    solved = check_steps(program, stated.violation, stated.delta, record.santa, audit)
    with audit.step("solution", "corollary-4.3"):
        chosen = assigned(solved.assignment)
        require(sorted(record.solution.subset) == list(chosen.subset), "it is not the set of the last draw")
        trace = Trace(instance, guess, solved, chosen)
        promise = checked_promise(ledger, trace, record.dimensions)
        audit.keep(promise, problem.value(chosen))
        if not check_cover(ledger, problem, trace) or reference is None:
            ledger.skip("lemma-4.1", lemmas.PRINTED_LOSS, NO_REFERENCE if reference is None else _TOO_COARSE)
        elif instance == ours:
            lemmas.guarantee(ledger, instance, guess, reference, chosen)
        else:
            lemmas.lemma_4_1(ledger, instance, guess, instance.maximum(reference), instance.maximum(chosen))


def _laws(records: tuple[Law, ...]) -> tuple[Distribution, ...]:
    laws = []
    for j, law in enumerate(records):
        require(len(law.values) == len(law.probabilities), f"variable {j} needs a probability for each value")
        with located(f"variable {j}"):
            laws.append(Distribution(zip(law.values, law.probabilities, strict=True)))
    return tuple(laws)


def _require_on_grid(instance: Preprocessed, guess: Guess) -> None:
    """With no set to describe, a guess is right if the paper would try it."""
    unit = instance.eps**2
    for value, cdf in guess.estimates.items():
        if value == guess.light:
            require(cdf < 4 * unit, "the cdf at the light value must be below 4 eps^2")
        else:
            on_grid = 2 * unit <= round_down(cdf, unit) == cdf
            require(on_grid, f"the cdf at {readable(value)} must be a multiple of eps^2 from 2 eps^2 up")
    for level in instance.levels if guess.heavy is not None else ():
        between = (guess.light or 0) <= level <= (guess.heavy or 0)
        require(not between or level in guess.estimates, f"the critical value {readable(level)} is missing")


def _stated_program(
    problem: ProbeMax, instance: Preprocessed, guess: Guess, record: ProbeMaxTrace
) -> SantaClaus:
    levels = record.dimensions
    if levels is not None:
        needed = set(guess.dimensions) <= set(levels) <= set(guess.estimates)
        require(needed, "dimensions must be critical values, among them the highest with each cdf")
        require(list(levels) == sorted(set(levels)), "dimensions must increase")
    if record.santa.instance is None:
        return santa_instance(problem, instance, guess, levels=levels)
    program = SANTA.read(record.santa.instance, False)
    fault = false_program(instance, guess, program, problem.k, levels)
    require(fault is None, fault or "")
    return program


TRACING = Tracing(ProbeMaxTrace, _check)
