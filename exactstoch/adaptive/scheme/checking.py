"""Checking a trace of Section 5. Any structure, rounding of logarithms and sparsification may be right."""

from exactstoch.adaptive import lemmas
from exactstoch.adaptive.lemmas.blocks import BlockPolicy
from exactstoch.adaptive.lemmas.parameters import Parameters
from exactstoch.adaptive.lemmas.ties import program_flaw
from exactstoch.adaptive.problem import AdaptiveProbeMax
from exactstoch.adaptive.scheme.outputs import assigned_blocks
from exactstoch.adaptive.scheme.program import santa_instance
from exactstoch.adaptive.scheme.record import AdaptiveTrace, read_given
from exactstoch.core.budget import Budget
from exactstoch.errors import require
from exactstoch.guessing.audit import Audit, Tracing
from exactstoch.santa.paper import Parameters as SantaParameters
from exactstoch.santa.proof.checker import CHECKER
from exactstoch.santa.scheme.trace import check_steps


def check(problem: AdaptiveProbeMax, trace: AdaptiveTrace, audit: Audit) -> None:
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
    with audit.step("solution", "lemma-5.1"):
        require(
            {node.probe for node in trace.solution.policy} <= kept, "it probes a variable that is in no block"
        )
        lemmas.expansion_keeps_value(ledger, instance, final, trace.solution)


TRACING = Tracing(AdaptiveTrace, check)
