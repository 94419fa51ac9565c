import pytest

from exactstoch import Budget, Rational, Run
from exactstoch.core.outcome import Bracket
from exactstoch.guessing.best import Output
from exactstoch.guessing.loop import Scheme, drive


class Listed(Scheme):
    """Solutions are their own values. Reading a guess off a reference loses `loss`."""

    problem = "listed"

    def __init__(self, grid, loss=1):
        self.grid, self.loss = grid, loss

    def nothing(self):
        return 0

    def value(self, solution):
        return Rational(solution)

    def from_reference(self, reference, run):
        return Output(reference - self.loss)

    def from_grid(self, run):
        return (None if solution is None else Output(solution) for solution in self.grid)

    def grid_size(self):
        return str(len(self.grid))


def search(run):
    return Bracket(100, Rational(100), Rational(100), "proof")


def driven(scheme, guesses, budget=None, **options):
    return drive(
        scheme, search, Run(epsilon=Rational(1, 10), guesses=guesses, budget=budget or Budget()), **options
    )


@pytest.mark.parametrize("guesses", ["optimum", "guided"])
def test_the_answer_is_the_schemes_own_not_the_reference(guesses):
    bracket = driven(Listed([95]), guesses)
    assert (bracket.solution, bracket.bound, bracket.details.guesses_tried) == (99, 100, 1)


def test_guided_goes_on_to_the_grid_and_stops_once_proved():
    bracket = driven(Listed([None, 60, 91, 97], loss=50), "guided")
    assert (bracket.solution, bracket.details.guesses_tried) == (91, 4)


def test_exhaustive_announces_the_grid_and_can_run_to_its_end():
    heard = []
    bracket = driven(Listed([91, None, 97]), "exhaustive", Budget(listener=heard.append), whole_grid=True)
    assert (bracket.solution, bracket.details.stopped) == (97, "no guess is left")
    assert heard[0].notice and "3 guesses" in heard[0].activity


def test_a_limit_leaves_the_run_undecided_and_says_why():
    bracket = driven(Listed([10, 97]), "exhaustive", Budget(0))
    assert (bracket.status(Rational(1, 10)), bracket.details.stopped) == ("undecided", "time limit")


def test_a_limit_can_keep_the_schemes_best_output_but_not_the_searchs():
    def offering(run):
        run.offer(Listed.problem, lambda: search(run))
        return search(run)

    offers = []
    run = Run(epsilon=Rational(1, 10)).offering(Listed.problem, lambda offer: offers.append(offer()))
    drive(Listed([60, 95], loss=50), offering, run)
    assert [(offer.solution, offer.bound) for offer in offers] == [(0, 100), (50, 100), (60, 100)]
