"""Faults in Weitzman's index and in the reduction to prophets."""

from exactstoch.arithmetic.rational import Rational
from exactstoch.claims import Ledger
from exactstoch.core.run import Run
from exactstoch.distribution import Distribution
from exactstoch.pandora.lemmas import claim_6_2
from exactstoch.pandora.paper import to_box_policy
from exactstoch.pandora.problem import Pandora, weitzman_index
from exactstoch.pandora.scheme import approximate
from exactstoch.prophets.problem.stopping import StoppingPolicy
from exactstoch.prophets.reference import optimum
from proofs_check.engine.fault import fault, run_search


def boxes() -> Pandora:
    """A new instance for each trial, because an instance remembers its indices."""
    return Pandora(
        [
            Distribution({0: "1/2", 20: "1/2"}),
            Distribution({0: "1/4", 6: "1/2", 8: "1/4"}),
            Distribution({2: 1}),
        ],
        [1, 1, 1],
    )


@fault(weitzman_index, "top * mass - cost", "top * mass - cost - cost", caught_by="claim-6.2")
def cost_counted_twice(ledger: Ledger) -> None:
    """The index is too low, so the capped variables no longer bound the boxes."""
    problem = boxes()
    claim_6_2(ledger, problem, StoppingPolicy((0, 1, 2)), optimum(problem.capped))


@fault(weitzman_index, "top * mass - cost", "top * mass - cost - cost", caught_by="checker")
def bound_from_a_low_index(ledger: Ledger) -> None:
    """The index is too low, so the certificate bounds the wrong instance."""
    run_search(boxes(), ledger)


@fault(weitzman_index, "top * mass - cost", "top * mass", caught_by="theorem-6.1")
def cost_forgotten(ledger: Ledger) -> None:
    """Nothing is capped, so the policy for Y promises more than the boxes pay."""
    run_search(boxes(), ledger)


@fault(to_box_policy, "bisect_left(values, threshold)", "0", caught_by="claim-6.3")
def threshold_lost(ledger: Ledger) -> None:
    """The converted policy takes whatever it sees first."""
    run_search(boxes(), ledger)


@fault(to_box_policy, "bisect_left(values, threshold)", "0", caught_by="theorem-6.1")
def threshold_lost_with_no_ratio_proved(ledger: Ledger) -> None:
    """The policy takes the first prize, on a run too coarse to prove a ratio: only the promise can tell."""
    rare = [Distribution({0: 20 + j, 50 + 7 * j: 1}, normalize=True) for j in range(30)]
    coarse = {"eps": Rational(1, 4), "delta": Rational(1)}
    guess = {"guess": {"estimate": "32", "bases": ["0", "0", "20"], "deltas": ["0", "0", "20"]}}
    approximate(
        Pandora(rare, [0] * 30), Run(epsilon=Rational(1, 100), ledger=ledger, parameters=coarse, guess=guess)
    )
