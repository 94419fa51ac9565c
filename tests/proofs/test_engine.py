"""Each method must be able to fail."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactstoch.arithmetic import grid
from exactstoch.arithmetic.rational import Rational
from exactstoch.errors import InternalError, InvalidProof
from proofs_check.engine.attack import attack
from proofs_check.engine.check import Depth
from proofs_check.engine.erratum import Pair, Statement, compare, erratum
from proofs_check.engine.fault import fault
from proofs_check.engine.inequality import inequality
from proofs_check.engine.planting import Edit
from proofs_check.engine.provers import at_most


def bounded_by(limit, *, vacuous=False, cases=60):
    @attack("p1", cases=cases)
    def case(draw, ledger):
        ledger.at_most("p1", "x <= limit", draw(st.integers(1, 10**6)), limit, vacuous=vacuous)

    return case


def test_an_attack_reports_the_smallest_counterexample():
    finding = bounded_by(1000).run(Depth())
    assert (finding.outcome, finding.violated) == ("violated", "p1")
    assert "1001 <= 1000 is false" in finding.details[0]


def test_an_attack_that_is_only_vacuous_fails():
    finding = bounded_by(10**6, vacuous=True).run(Depth())
    assert finding.outcome == "never held"
    assert finding.evidence["p1"].tally.vacuous == 60


def test_the_budget_scales_an_attack_and_the_seed_fixes_it():
    first, again, other = (bounded_by(10**7).run(Depth(Rational(1, 4), seed)) for seed in (1, 1, 2))
    assert first == again != other
    assert first.evidence["p1"].tally.held == 15


def test_an_attack_draws_the_same_after_another_search_as_in_a_new_thread():
    numbers = st.integers(1, 987_654)

    def drawn():
        seen = []

        @attack("p1", cases=20)
        def case(draw, ledger):
            seen.extend(draw(numbers) for _ in range(20))

        case.run(Depth())
        return seen

    @settings(max_examples=20)
    @given(st.tuples(*[numbers] * 20))
    def another_search(_):
        """It leaves the literals of the loaded modules in this thread's cache."""

    another_search()
    with ThreadPoolExecutor(1) as new:
        assert drawn() == new.submit(drawn).result()


def test_steering_finds_a_violation_that_sampling_would_miss():
    @attack("p1", cases=400)
    def needle(draw, ledger):
        distance = abs(draw(st.integers(0, 10**6)) - 654_321)
        ledger.at_least("p1", "far from the needle", 10**6 + distance, 10**6 + 20)

    assert needle.run(Depth()).outcome == "violated"


@pytest.mark.parametrize(
    ("printed", "repaired", "outcome"),
    [(1, True, "confirmed"), (2, True, "not confirmed"), (1, False, "not confirmed")],
)
def test_an_erratum_needs_a_false_statement_and_a_true_repair(printed, repaired, outcome):
    pair = Pair(printed=compare("x >= 2", printed, ">=", 2), repaired=Statement("the repair", repaired))
    assert erratum(1, "p1")(lambda: pair).run(Depth()).outcome == outcome


@pytest.mark.parametrize(("sides", "outcome"), [([1], "proved"), ([1, 3], "not proved"), ([], "not proved")])
def test_an_inequality_needs_steps_that_all_hold(sides, outcome):
    check = inequality("p1")(lambda: (at_most(side, 2) for side in sides))
    assert check.run(Depth()).outcome == outcome


def round_seven_halves(ledger):
    half = grid.floor(Rational(7, 2))
    ledger.at_most("p1", "floor(x) <= x", half, Rational(7, 2))
    ledger.at_most("p2", "floor(x) <= 4", half, 4)


@pytest.mark.parametrize(
    ("new", "catcher", "outcome"),
    [
        ("dividend // divisor + 1", "p1", "caught"),
        ("dividend // divisor + 1", "p2", "not caught"),
        ("dividend // divisor + 2", "p2", "caught"),
        ("dividend // divisor + 2", "checker", "not caught"),
        ("dividend // divisor - 1", "p1", "not caught"),
    ],
)
def test_a_fault_is_caught_only_by_the_claim_that_it_names(new, catcher, outcome):
    check = fault(grid.floor_quotient, "dividend // divisor", new, caught_by=catcher)(round_seven_halves)
    assert check.run(Depth()).outcome == outcome
    assert grid.floor_quotient(7, 2) == 3


def test_a_trial_that_fails_without_the_fault_catches_nothing():
    @fault(grid.floor_quotient, "dividend // divisor", "0", caught_by="checker")
    def always_refused(ledger):
        raise InvalidProof("no")

    with pytest.raises(InvalidProof):
        always_refused.run(Depth())


def test_a_crash_is_not_a_catch():
    check = fault(grid.floor_quotient, "// divisor", "// 0", caught_by="checker")(round_seven_halves)
    with pytest.raises(ZeroDivisionError):
        check.run(Depth())
    assert grid.floor_quotient(7, 2) == 3


@pytest.mark.parametrize("old", ["dividend % divisor", "divisor"])
def test_a_target_that_is_gone_or_ambiguous_is_an_error(old):
    with pytest.raises(InternalError, match="has moved"), Edit(grid.floor_quotient, old, "0").planted():
        pass


class Base:
    def size(self):
        return 1


class Derived(Base):
    def size(self):
        return super().size() + 10


def test_a_method_that_calls_super_can_be_edited():
    with Edit(Derived.size, "+\n   10", "+ 20").planted():
        assert Derived().size() == 21
    assert Derived().size() == 11
