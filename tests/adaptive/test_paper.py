"""The plain algorithm of Section 5, beside the pruned one that `solve` runs."""

from exactstoch import AdaptiveProbeMax, Distribution, Rational, Run, solve
from exactstoch.adaptive import paper, scheme
from tests.adaptive.instances import KNOWN_GAP


def test_the_whole_grid_holds_the_guess_of_the_optimum():
    laws = [Distribution({0: "1/2", 4: "1/2"}), Distribution({0: "1/4", 4: "3/4"}), Distribution({0: 1})]
    coarse = paper.Parameters(
        eps=Rational(1, 2), theta=Rational(0), delta_squared=Rational(1, 8), phi=Rational(1, 8)
    )
    instance = paper.discretise(AdaptiveProbeMax(laws, 2), coarse)
    best = scheme.block_adaptive(instance, solve(instance.problem).solution).monotone
    assert best.blocks and paper.read_guess(instance, best) in paper.every_guess(instance)


def test_the_plain_algorithm_and_the_driver_agree_on_the_pruned_grid():
    parameters, run = paper.Parameters.for_epsilon("1/10"), Run()
    guesses = scheme.grid_guesses(paper.discretise(KNOWN_GAP, parameters))
    value = KNOWN_GAP.value(paper.paper_algorithm(KNOWN_GAP, parameters, run, guesses))
    assert value == Rational(8, 5) and run.ledger.tallies()["corollary-5.3"].held
    assert (
        value == scheme.approximate(KNOWN_GAP, Run(guesses="exhaustive"), parameters, whole_grid=True).value
    )


def test_with_a_reference_the_plain_algorithm_checks_every_claim_of_the_section():
    parameters, run = paper.Parameters.for_epsilon("1/10"), Run()
    instance = paper.discretise(KNOWN_GAP, parameters)
    best = scheme.block_adaptive(instance, solve(KNOWN_GAP).solution).monotone
    paper.paper_algorithm(KNOWN_GAP, parameters, run, [paper.read_guess(instance, best)], reference=best)
    assert run.ledger.statements("lemma-5.1")["V(T~) >= (1 - g) V(T*)"].held
    assert run.ledger.tallies()["lemma-5.2"].held and not run.ledger.unchecked()
