"""Section 6.1 on any boxes and any policy, not only the ones that our solvers return."""

from hypothesis import strategies as st

from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.claims import Ledger, Promise
from exactstoch.pandora import reference
from exactstoch.pandora.lemmas import claim_6_2, claim_6_3, theorem_6_1
from exactstoch.pandora.paper import to_box_policy
from exactstoch.pandora.problem import Pandora
from exactstoch.prophets import reference as prophets_reference
from exactstoch.prophets.lemmas import promise
from exactstoch.prophets.paper import Guess, final_order, place
from exactstoch.prophets.problem import Prophets
from exactstoch.prophets.problem.stopping import StoppingPolicy
from exactstoch.santa.problem import Assignment
from proofs_check.engine.attack import Draw, attack
from proofs_check.strategies import between, laws


def boxes(draw: Draw) -> Pandora:
    """Prizes may be negative, and a cost may be 0 or more than the box is worth."""
    variables = draw(st.lists(laws(low=-3), min_size=1, max_size=4))
    return Pandora(variables, [draw(between(0, 4)) for _ in variables])


def policy(draw: Draw, problem: Pandora | Prophets) -> StoppingPolicy:
    """Any order of any subset, with the best thresholds or with any."""
    order = draw(st.permutations(range(len(problem.variables))))
    order = order[draw(st.integers(0, len(order))) :]
    if draw(st.booleans()):
        return StoppingPolicy(tuple(order))
    thresholds = (draw(st.sampled_from((*problem.variables[box].values, None))) for box in order)
    return StoppingPolicy(tuple(order), tuple(thresholds))


@attack("claim-6.2", cases=150)
def any_policy_for_the_boxes(draw: Draw, ledger: Ledger) -> None:
    """No policy for the boxes beats the optimum of the capped variables."""
    problem = boxes(draw)
    claim_6_2(ledger, problem, policy(draw, problem), prophets_reference.optimum(problem.capped))


@attack("claim-6.3", "theorem-6.1", cases=200)
def any_policy_for_the_capped_variables(draw: Draw, ledger: Ledger) -> None:
    """A policy for Y keeps its value, and so its ratio to the boxes' own optimum, when converted."""
    problem = boxes(draw)
    capped_policy = policy(draw, problem.capped)
    converted = to_box_policy(problem, capped_policy)
    claim_6_3(ledger, problem, capped_policy, converted)
    capped_value, capped_optimum = (
        problem.capped.value(capped_policy),
        prophets_reference.optimum(problem.capped),
    )
    ledger.equal(
        "theorem-6.1", "OPT(Y) = OPT", capped_optimum, reference.optimum(problem), vacuous=not capped_optimum
    )
    if capped_optimum:
        theorem_6_1(
            ledger, capped_value / capped_optimum, capped_value, capped_optimum, problem.value(converted)
        )


@attack("theorem-6.1", cases=150)
def any_draw_keeps_its_promise(draw: Draw, ledger: Ledger) -> None:
    """What any guess and any draw promise for the capped variables, the boxes pay."""
    problem = boxes(draw)
    guess = Guess(Rational(1, 2), Rational(1), tuple(draw(between(0, 6)) for _ in range(3)), (ZERO,) * 3)
    drawn = Assignment(draw(st.none() | st.integers(0, 2)) for _ in problem.variables)
    converted = to_box_policy(problem, StoppingPolicy(final_order(place(guess, drawn))))
    Promise("theorem-6.1", promise(problem.capped, guess, drawn).value).check(
        ledger, problem.value(converted)
    )
