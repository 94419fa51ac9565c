"""The plain algorithm for small r, beside the pruned one that `solve` runs."""

import pytest

from exactstoch import Budget, Distribution, Rational, Run, Subset, TopR
from exactstoch.topr import paper, reference, scheme
from exactstoch.topr.scheme.guesses import pooled_guesses
from tests.families import FAMILIES, family


def test_the_whole_grid_holds_the_guess_of_every_set():
    laws = [Distribution({0: "2/3", 3: "1/3"}), Distribution({1: 1}), Distribution({0: "9/10", 16: "1/10"})]
    problem = TopR(laws, 1, 1)
    grid = paper.estimate_grid(problem, paper.Parameters("1/2"))
    guesses = set(paper.every_guess(grid))
    assert {tuple(paper.read_guess(problem, grid, Subset([j]))) for j in range(3)} < guesses


@pytest.mark.parametrize("name", FAMILIES)
def test_the_plain_algorithm_and_the_driver_agree_on_the_pooled_grid(name):
    problem, parameters, run = TopR(family(name, 5), 3, 2), paper.Parameters("1/60"), Run()
    guesses = pooled_guesses(problem, paper.estimate_grid(problem, parameters), Budget())
    value = problem.value(paper.paper_algorithm(problem, parameters, run, guesses))
    assert value >= Rational(9, 10) * reference.optimum(problem) and run.ledger.tallies()["lemma-6.4"].held
    assert value == scheme.approximate(problem, Run(guesses="exhaustive"), parameters, whole_grid=True).value
