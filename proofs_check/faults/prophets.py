"""Faults in the scheme of Section 3."""

from exactstoch.arithmetic.rational import Rational
from exactstoch.claims import Ledger
from exactstoch.core.run import Run
from exactstoch.distribution import Distribution
from exactstoch.prophets import lemmas, paper, scheme
from exactstoch.prophets.problem import Prophets
from exactstoch.prophets.scheme import guesses
from proofs_check.engine.fault import fault, run_scheme

# The long shots must come before the sure prize: the other way round is worth about half.
OFFERS = Prophets(
    [
        Distribution({100: 1}),
        Distribution({0: "99/100", 5000: "1/100"}),
        Distribution({0: "199/200", 9000: "1/200"}),
        Distribution({0: "999/1000", 700: "1/1000"}),
    ]
)


def solve_offers(ledger: Ledger) -> None:
    run_scheme(OFFERS, ledger, Rational(1, 10))


@fault(paper.guess_for, "round_down(rise, unit)", "-round_down(-rise, unit)", caught_by="lemma-3.2")
def rise_rounded_up(ledger: Ledger) -> None:
    """DeltaGuess is rounded the unsafe way, and demands more than its bucket gives."""
    solve_offers(ledger)


@fault(scheme.santa_instance, "variable.excess(base)", "variable.excess(2 * base)", caught_by="lemma-3.2")
def load_at_the_wrong_level(ledger: Ledger) -> None:
    """A load is measured above twice the BaseGuess."""
    solve_offers(ledger)


@fault(scheme.place, "members[bucket or 0]", "members[(bucket or 1) - 1]", caught_by="corollary-3.3")
def bucket_off_by_one(ledger: Ledger) -> None:
    """Each variable lands in the bucket below its machine."""
    solve_offers(ledger)


@fault(scheme.santa_instance, "1 if is_jump(i) else None", "None", caught_by="corollary-3.3")
def capacity_dropped(ledger: Ledger) -> None:
    """A jump's machine takes any number of variables, so two constants pass for their sum."""
    bases, deltas = (tuple(map(Rational, row)) for row in ((0, 0, 2), (0, 2, 0)))
    guess = scheme.Guess(Rational(1, 10), Rational(2), bases, deltas)
    scheme.from_guess(Prophets([Distribution({1: 1})] * 2), guess, Run(ledger=ledger))


@fault(
    scheme.partition, "worth >= next_multiple", "worth >= next_multiple + 20 * step", caught_by="claim-3.4"
)
def jump_overlooked(ledger: Ledger) -> None:
    """A variable must cross many multiples of eps OPT to count as a jump."""
    solve_offers(ledger)


@fault(scheme.partition, "worth >= next_multiple", "worth >= next_multiple - step", caught_by="claim-3.5")
def every_variable_jumps(ledger: Ledger) -> None:
    """The interval is closed, as in erratum 4, so K outgrows 1 / eps."""
    problem = Prophets([Distribution({1: 1})] * 12)
    scheme.from_reference(problem, range(12), scheme.Parameters("1/10"), Run(ledger=ledger))


@fault(scheme.final_order, "reversed(placement)", "placement", caught_by="theorem-3.1")
def buckets_seen_in_the_wrong_order(ledger: Ledger) -> None:
    """The first bucket is seen first."""
    solve_offers(ledger)


@fault(guesses._Tree._extensions, "jumps * self.eps > 1", "jumps > 1", caught_by="theorem-3.1")
def grid_cut_after_one_jump(ledger: Ledger) -> None:
    """An unsound pruning rule drops every guess with two jumps, and only one long shot gets ahead."""
    problem = Prophets([Distribution({100: 1}), *[Distribution({0: "999/1000", 10000: "1/1000"})] * 10])
    run = Run(epsilon=Rational(2, 5), guesses="exhaustive", ledger=ledger)
    scheme.approximate(problem, run, scheme.Parameters("1/10"))


@fault(scheme.final_order, "reversed(placement)", "placement", caught_by="theorem-3.1")
def wrong_order_with_no_reference(ledger: Ledger) -> None:
    """The first bucket is seen first, on a run from the relaxation, where only the promise can tell."""
    run_scheme(OFFERS, ledger, Rational(1, 10), "relaxation")


@fault(lemmas.promise_of_loads, "min(least, base) + load", "base + 2 * load", caught_by="theorem-3.1")
def promise_too_great(ledger: Ledger) -> None:
    """A jump is promised twice its load."""
    run_scheme(OFFERS, ledger, Rational(1, 10), "relaxation")
