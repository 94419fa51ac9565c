"""Sections 4.4 and 4.5: from a guess to a set, through Santa Claus."""

from exactstoch.core.budget import Budget
from exactstoch.core.run import Run
from exactstoch.probemax import lemmas
from exactstoch.probemax.lemmas.objects import Guess, Preprocessed, Trace
from exactstoch.probemax.problem import ProbeMax, Subset
from exactstoch.probemax.scheme.guesses import read_guess
from exactstoch.probemax.scheme.loads import demand, load_vector
from exactstoch.santa import scheme as santa
from exactstoch.santa.problem import Assignment, Job, Machine, SantaClaus

_BYTES_PER_LOAD = 200


def santa_instance(
    problem: ProbeMax, instance: Preprocessed, guess: Guess, budget: Budget | None = None
) -> SantaClaus:
    """One machine of capacity k. At value v it demands ln(1 / p), and X weighs ln(1 / P(X <= v))."""
    budget = budget or Budget()
    levels, delta = guess.dimensions, instance.parameters.delta
    budget.reserve(_BYTES_PER_LOAD * len(instance.variables) * len(levels))
    jobs = []
    for variable in instance.variables:
        budget.check()
        jobs.append(Job([load_vector(variable, levels, delta)]))
    return SantaClaus([Machine(problem.k, [demand(guess.estimates[v], delta) for v in levels])], jobs)


def from_guess(problem: ProbeMax, instance: Preprocessed, guess: Guess, run: Run) -> Trace | None:
    """A CDF-equivalent set for a guess alone, or `None` if no set meets it. Raises `LimitReached`."""
    program = santa_instance(problem, instance, guess, run.budget)
    solved = santa.exhaustive(program, instance.parameters.delta / 2, run)
    return None if solved is None else _finish(problem, instance, guess, solved, run)


def from_reference(problem: ProbeMax, instance: Preprocessed, reference: Subset, run: Run) -> Trace:
    """A set within 16 eps OPT of `reference`, from the guesses that describe it.

    The reference supplies this scheme's guess and that of the Santa Claus scheme, whose LP and
    rounding see nothing else. Every claim of Section 4 is checked. Raises `LimitReached`.
    """
    ledger, guess = run.ledger, read_guess(problem, instance, reference)
    described = lemmas.describes(instance, guess, instance.maximum(reference))
    ledger.holds("lemma-4.2", "the guess describes the reference", described)
    lemmas.preprocessing_losses(ledger, instance, reference)
    program = santa_instance(problem, instance, guess, run.budget)
    lemmas.lemma_4_2(ledger, instance, guess, reference, program)
    machine_of = dict.fromkeys(reference.subset, 0)
    assignment = Assignment(tuple(map(machine_of.get, range(len(program.jobs)))))
    solved = santa.from_reference(program, assignment, instance.parameters.delta / 2, run)
    trace = _finish(problem, instance, guess, solved, run)
    lemmas.preprocessing_losses(ledger, instance, trace.subset)
    lemmas.guarantee(ledger, instance, guess, reference, trace.subset)
    return trace


def assigned(solution: Assignment) -> Subset:
    """The variables whose jobs have a machine."""
    return Subset(tuple(j for j, machine in enumerate(solution.assignment) if machine is not None))


def _finish(problem: ProbeMax, instance: Preprocessed, guess: Guess, solved: santa.Trace, run: Run) -> Trace:
    subset = assigned(solved.assignment)
    lemmas.corollary_4_3(run.ledger, instance, problem.k, guess, subset)
    return Trace(instance, guess, solved, subset)
