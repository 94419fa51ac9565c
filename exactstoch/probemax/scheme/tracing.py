"""Checking a trace of Section 4. The paper leaves the preprocessing and the rounding of logarithms open."""

from dataclasses import replace

from exactstoch.arithmetic.display import readable
from exactstoch.arithmetic.grid import round_down
from exactstoch.distribution import Distribution
from exactstoch.errors import InputError, located, require
from exactstoch.guessing.audit import Audit, Tracing
from exactstoch.probemax import lemmas
from exactstoch.probemax.lemmas.objects import Guess, Preprocessed, Trace
from exactstoch.probemax.lemmas.parameters import Parameters
from exactstoch.probemax.lemmas.ties import false_program
from exactstoch.probemax.problem import ProbeMax, probed
from exactstoch.probemax.scheme.outputs import GuessRecord, Law, ProbeMaxTrace, check_cover
from exactstoch.probemax.scheme.preprocessing import preprocess
from exactstoch.probemax.scheme.program import assigned, santa_instance
from exactstoch.santa.problem import SantaClaus
from exactstoch.santa.proof.checker import CHECKER as SANTA
from exactstoch.santa.scheme.trace import check_steps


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
        if not check_cover(ledger, problem, Trace(instance, guess, solved, chosen)) or reference is None:
            ledger.skip("lemma-4.1", lemmas.PRINTED_LOSS)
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
