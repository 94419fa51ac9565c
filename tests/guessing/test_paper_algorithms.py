"""Each `paper_algorithm` does plainly what its pruned scheme does."""

from itertools import islice

import pytest

from exactstoch import Distribution, Pandora, ProbeMax, Prophets, Rational, Run, Subset, solve
from exactstoch.pandora import paper as pandora
from exactstoch.probemax import paper as probemax
from exactstoch.probemax import scheme as probemax_scheme
from exactstoch.prophets import paper as prophets
from exactstoch.prophets import scheme as prophets_scheme

OFFERS = [Distribution({4: 1}), Distribution({0: "1/2", 10: "1/2"}), Distribution({0: "9/10", 30: "1/10"})]


def held(run):
    return {claim for claim, tally in run.ledger.tallies().items() if tally.held}


def test_the_plain_grid_of_prophets_has_the_stated_size(monkeypatch):
    problem, eps = Prophets(OFFERS), Rational(1, 2)
    for module in (prophets, prophets_scheme.guesses):
        monkeypatch.setattr(module, "last_point", lambda eps: 1)
    guesses = list(prophets.all_guesses(problem, eps))
    assert len(set(guesses)) == len(guesses) == prophets_scheme.grid_size(problem, eps)


def test_prophets_keeps_the_best_order_and_checks_every_claim():
    problem, parameters, run = Prophets(OFFERS), prophets.Parameters("1/20"), Run()
    eps, best = parameters.eps, solve(problem).solution.order
    orders = [(0, 1, 2), best, (1, 0, 2)]
    guesses = [prophets.read_guess(prophets.partition(problem, order, eps), eps) for order in orders]
    impossible = prophets.Guess(eps, Rational(8), (Rational(0),), (Rational(99),))
    plain = [impossible, *islice(prophets.all_guesses(problem, eps), 3)]
    policy = prophets.paper_algorithm(problem, parameters, run, [*plain, *guesses], reference=best)
    assert policy.order == best == prophets_scheme.from_guess(problem, guesses[1], Run()).order
    assert {"lemma-3.2", "corollary-3.3", "claim-3.4", "claim-3.5", "theorem-3.1"} <= held(run)


def test_pandora_reaches_the_optimum_from_its_guess():
    boxes, parameters, run = Pandora(OFFERS, [1, 1, 2]), prophets.Parameters("1/20"), Run()
    best = solve(boxes)
    guess = prophets.read_guess(
        prophets.partition(boxes.capped, best.solution.order, parameters.eps), parameters.eps
    )
    assert boxes.value(pandora.paper_algorithm(boxes, parameters, run, [guess])) == best.value
    assert {"claim-6.2", "claim-6.3", "theorem-6.1"} <= held(run)


@pytest.mark.parametrize("k", [1, 2])
def test_the_plain_grid_of_probemax_holds_all_that_the_pruned_one_tries(k):
    problem, parameters, run = ProbeMax(OFFERS, k), probemax.Parameters("1/3"), Run()
    chosen = probemax.paper_algorithm(problem, parameters, run)
    pruned = probemax_scheme.approximate(problem, Run(guesses="exhaustive"), parameters, whole_grid=True)
    assert 0 < pruned.value <= problem.value(chosen) == solve(problem).value
    assert {"lemma-4.1", "lemma-4.2", "corollary-4.3"} <= held(run)


def test_an_optimum_of_0_leaves_nothing_to_guess():
    nothing = [Distribution({0: 1})]
    assert prophets.paper_algorithm(Prophets(nothing), prophets.Parameters("1/2"), Run()).order == ()
    assert probemax.paper_algorithm(ProbeMax(nothing, 1), probemax.Parameters("1/2"), Run()) == Subset(())
