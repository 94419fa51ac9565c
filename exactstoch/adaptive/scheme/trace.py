"""A run of Section 5 as a trace: the way from Santa Claus's draws to it, its records, and their checker."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial

from exactstoch.adaptive import lemmas
from exactstoch.adaptive.lemmas import Blocking, guess_flaw, program_flaw
from exactstoch.adaptive.paper import (
    BlockPolicy,
    Discretised,
    Guess,
    Parameters,
    Quota,
    Structure,
    expand,
    santa_instance,
    sparsify,
    to_assignment,
    to_blocks,
    violation,
)
from exactstoch.adaptive.problem import AdaptivePolicy, AdaptiveProbeMax
from exactstoch.arithmetic.rational import Rational
from exactstoch.claims import Ledger, Promise
from exactstoch.core.budget import Budget
from exactstoch.core.records import Record
from exactstoch.core.run import Run
from exactstoch.errors import InputError, require
from exactstoch.guessing.audit import Audit, Tracing
from exactstoch.guessing.best import Output
from exactstoch.santa.paper import Parameters as SantaParameters
from exactstoch.santa.proof.checker import CHECKER
from exactstoch.santa.scheme.trace import (
    SantaSteps,
    check_steps,
    output_of,
    outputs_of,
    write_steps,
)
from exactstoch.santa.scheme.trace import Trace as SantaTrace

TOO_COARSE = "a draw missed a demand by more than the proofs allow"


@dataclass(frozen=True)
class Trace:
    """One run. `assigned` is what Santa Claus gave, and `draws` is empty if that was feasible.

    `blocking` is present when the guess was read off a reference.
    """

    instance: Discretised
    guess: Guess
    santa: SantaTrace
    assigned: BlockPolicy
    draws: tuple[BlockPolicy, ...]
    policy: AdaptivePolicy
    blocking: Blocking | None = None

    @property
    def final(self) -> BlockPolicy:
        """T~, after any variables have been dropped."""
        return self.draws[-1] if self.draws else self.assigned

    @property
    def promise(self) -> Promise:
        """What the guess and the loads of `final` guarantee."""
        kept = to_assignment(self.instance, self.guess, self.final)
        ceilings = lemmas.cdf_ceilings(self.guess, self.santa.types.problem, kept)
        return lemmas.promise(self.instance, self.guess, ceilings)


def assigned_blocks(instance: Discretised, guess: Guess, solved: SantaTrace, ledger: Ledger) -> BlockPolicy:
    """T~. A draw at coarse parameters may miss a demand, and Corollary 5.3 then promises nothing."""
    assigned = to_blocks(guess, solved.assignment)
    if solved.types.problem.coverage(solved.assignment) >= 1 - violation(guess):
        lemmas.corollary_5_3(ledger, instance, guess, assigned)
    else:
        ledger.skip("corollary-5.3", "T~ is CDF-equivalent", TOO_COARSE)
    return assigned


def finish(instance: Discretised, guess: Guess, solved: SantaTrace, run: Run) -> Trace | None:
    """Section 5.5, or `None` if every sparsification fails."""
    assigned = assigned_blocks(instance, guess, solved, run.ledger)
    draws = sparsify(instance, assigned, run)
    if draws is None:
        return None
    final = draws[-1] if draws else assigned
    lemmas.feasible_on_every_path(run.ledger, instance, final)
    lemmas.keeps_promise(run.ledger, instance, guess, solved.types.problem, final)
    policy = expand(instance, final, run.budget)
    lemmas.expansion_keeps_value(run.ledger, instance, final, policy)
    return Trace(instance, guess, solved, assigned, tuple(draws), policy)


def as_output(trace: Trace) -> Output[AdaptivePolicy]:
    return output_of(trace.policy, trace.santa, partial(_record, trace), trace.promise)


def outputs_for(
    instance: Discretised, guess: Guess, draws: Iterable[SantaTrace], run: Run
) -> Iterator[Output[AdaptivePolicy] | None]:
    def output(drawn: SantaTrace) -> Output[AdaptivePolicy]:
        lemmas.without_reference(run.ledger)
        trace = finish(instance, guess, drawn, run)
        return Output(AdaptivePolicy(())) if trace is None else as_output(trace)

    return outputs_of(draws, output)


class AdaptiveParameters(Record, frozen=True):
    """Those of Section 5, and then the violation and the largest small share of Santa Claus."""

    eps: Rational
    theta: Rational
    delta_squared: Rational
    phi: Rational
    violation: Rational
    delta: Rational


class ConfigurationRecord(Record, frozen=True):
    """A set of blocks, the most variables that it may get, and their CDF at each critical level."""

    blocks: tuple[int, ...]
    count: int
    cdf: dict[int, Rational]


class AdaptiveGuess(Record, frozen=True):
    """After block B, a best value at `levels[v]` leads to block `branches[B][v]`, or stops at null.

    `step` is the paper's delta^2, which is a configuration's share of the parameter `delta_squared`.
    """

    estimate: Rational
    levels: tuple[Rational, ...]
    branches: tuple[tuple[int | None, ...], ...]
    configurations: tuple[ConfigurationRecord, ...]
    step: Rational


class AdaptiveTrace(Record, frozen=True, kw_only=True):
    """One run of Section 5. `blocks` holds the variables of each block, after any have been dropped."""

    parameters: AdaptiveParameters
    guess: AdaptiveGuess
    santa: SantaSteps
    blocks: tuple[tuple[int, ...], ...]
    solution: AdaptivePolicy


def _record(trace: Trace) -> AdaptiveTrace:
    outer, inner = trace.instance.parameters, trace.santa.types.parameters
    return AdaptiveTrace(
        parameters=AdaptiveParameters(
            outer.eps, outer.theta, outer.delta_squared, outer.phi, inner.violation, inner.delta
        ),
        guess=write_guess(trace.instance, trace.guess),
        santa=write_steps(trace.santa),
        blocks=trace.final.blocks,
        solution=trace.policy,
    )


def write_guess(instance: Discretised, guess: Guess) -> AdaptiveGuess:
    records = (ConfigurationRecord(blocks, q.count, dict(q.cdf)) for blocks, q in guess.quotas.items())
    return AdaptiveGuess(
        instance.estimate, instance.levels, guess.structure.branches, tuple(records), guess.delta_squared
    )


def read_given(
    problem: AdaptiveProbeMax, parameters: Parameters, record: AdaptiveGuess, budget: Budget
) -> tuple[Discretised, Guess]:
    """Raises `InputError` unless the record is a guess for this instance."""
    instance = Discretised.of(problem, parameters, record.estimate, record.levels, budget)
    quotas = {c.blocks: Quota(c.count, c.cdf) for c in record.configurations}
    if len(quotas) < len(record.configurations):
        raise InputError("a configuration is listed twice; keep one")
    guess = Guess(Structure(record.branches), quotas, record.step)
    if (flaw := guess_flaw(instance, guess)) is not None:
        raise InputError(f"a guess needs that {flaw}")
    return instance, guess


def check(problem: AdaptiveProbeMax, trace: AdaptiveTrace, audit: Audit) -> None:
    """Any structure, rounding of logarithms and sparsification may be right."""
    given, stated, ledger = trace.parameters, trace.santa.instance, audit.ledger
    with audit.step("parameters", "lemma-5.1"):
        parameters = Parameters(
            eps=given.eps, theta=given.theta, delta_squared=given.delta_squared, phi=given.phi
        )
        SantaParameters(given.violation / 2, given.delta)
    with audit.step("guess", "lemma-5.2"):
        instance, guess = read_given(problem, parameters, trace.guess, Budget())
    with audit.step("santa.instance", "lemma-5.2"):
        program = santa_instance(instance, guess) if stated is None else CHECKER.read(stated, False)
        flaw = program_flaw(instance, guess, program)
        require(flaw is None, f"the program needs that {flaw}")
    solved = check_steps(program, given.violation, given.delta, trace.santa, audit)
    with audit.step("blocks", "corollary-5.3"):
        assigned = assigned_blocks(instance, guess, solved, ledger)
        kept = {j for members in trace.blocks for j in members}
        expected = [[j for j in members if j in kept] for members in assigned.blocks]
        require(
            list(map(sorted, trace.blocks)) == expected,
            "a block must hold its configurations' variables, less any that are dropped from all blocks",
        )
        final = BlockPolicy(guess.structure, trace.blocks)
        lemmas.feasible_on_every_path(ledger, instance, final)
        promise = lemmas.keeps_promise(ledger, instance, guess, program, final)
    with audit.step("solution", "lemma-5.1"):
        require(
            {node.probe for node in trace.solution.policy} <= kept, "it probes a variable that is in no block"
        )
        lemmas.expansion_keeps_value(ledger, instance, final, trace.solution)
        audit.keep(promise, problem.value(trace.solution))
        lemmas.without_reference(ledger)


TRACING = Tracing(AdaptiveTrace, check)
