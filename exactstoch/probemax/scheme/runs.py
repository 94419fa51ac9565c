"""Sections 4.4 and 4.5: from a guess to a set, through Santa Claus."""

from exactstoch.core.run import Run
from exactstoch.probemax import lemmas
from exactstoch.probemax.lemmas.objects import Guess, Preprocessed, Trace
from exactstoch.probemax.problem import ProbeMax, Subset
from exactstoch.probemax.scheme.guesses import read_guess
from exactstoch.probemax.scheme.outputs import check_cover, finish
from exactstoch.probemax.scheme.program import assigned, santa_instance
from exactstoch.santa import scheme as santa
from exactstoch.santa.problem import Assignment


def from_guess(problem: ProbeMax, instance: Preprocessed, guess: Guess, run: Run) -> Trace | None:
    """A CDF-equivalent set for a guess alone, or `None` if no set meets it.

    Parameters
    ----------
    problem : ProbeMax
    instance : Preprocessed
    guess : Guess
    run : Run
        It carries the seed, the budget and the ledger.

    Returns
    -------
    Trace or None

    Raises
    ------
    LimitReached
        If the budget ends.
    ClaimViolation
        If a claim of the paper is false on this run.

    Examples
    --------
    >>> problem = ProbeMax([Distribution({0: "1/2", 8: "1/2"}), Distribution({2: 1})], k=1)
    >>> instance = preprocess(problem.variables, Rational(4), Parameters("1/10"))
    >>> guess = read_guess(problem, instance, Subset([0]))
    >>> from_guess(problem, instance, guess, Run()).subset.subset
    (0,)
    """
    program = santa_instance(problem, instance, guess, run.budget)
    solved = santa.exhaustive(
        program, instance.parameters.violation, run, delta=instance.parameters.santa_delta
    )
    return None if solved is None else finish(problem, instance, guess, solved, run)


def from_reference(problem: ProbeMax, instance: Preprocessed, reference: Subset, run: Run) -> Trace:
    """A set within 16 eps OPT of `reference`, from the guesses that describe it.

    The reference supplies this scheme's guess and that of the Santa Claus scheme, whose LP and
    rounding see nothing else. Every claim of Section 4 is checked.

    Parameters
    ----------
    problem : ProbeMax
    instance : Preprocessed
    reference : Subset
    run : Run
        It carries the seed, the budget and the ledger.

    Returns
    -------
    Trace
        Every intermediate object, and the `subset`.

    Raises
    ------
    LimitReached
        If the budget ends.
    ClaimViolation
        If a claim of the paper is false on this run.

    Examples
    --------
    >>> problem = ProbeMax([Distribution({0: "1/2", 8: "1/2"}), Distribution({2: 1})], k=1)
    >>> instance = preprocess(problem.variables, Rational(4), Parameters("1/10"))
    >>> from_reference(problem, instance, Subset([0]), Run()).subset.subset
    (0,)
    """
    ledger, guess = run.ledger, read_guess(problem, instance, reference)
    lemmas.preprocessing_losses(ledger, instance, reference)
    described = lemmas.describes(instance, guess, instance.maximum(reference))
    ledger.holds("lemma-4.2", "the guess describes the reference", described)
    program = santa_instance(problem, instance, guess, run.budget)
    lemmas.lemma_4_2(ledger, instance, guess, reference, program, problem.k)
    machine_of = dict.fromkeys(reference.subset, 0)
    assignment = Assignment(tuple(map(machine_of.get, range(len(program.jobs)))))
    solved = santa.from_reference(
        program, assignment, instance.parameters.violation, run, delta=instance.parameters.santa_delta
    )
    trace = Trace(instance, guess, solved, assigned(solved.assignment))
    check_cover(ledger, problem, trace)
    lemmas.preprocessing_losses(ledger, instance, trace.subset)
    lemmas.guarantee(ledger, instance, guess, reference, trace.subset)
    return trace
