"""Section 6.1 of the paper: Pandora's Box with Commitment is Free-Order Prophets in disguise.

Box i costs c to open, and holds a prize X, which must be taken at once or lost.

1. Its *Weitzman index* kappa solves E[(X - kappa)+] = c, so the part of X above kappa just repays the cost.
2. Its *capped* prize is Y = min(X, kappa). No policy for the boxes beats the best for Y (Claim 6.2).
3. A policy for Y, at no cost, becomes one for the boxes that is worth as much (Claim 6.3).

So any ratio that is reached for prophets is reached for the boxes (Theorem 6.1). Certificates rest on the
indices and on Y too, so those are in `problem.py`: `weitzman_index` and `Pandora.capped`. The paper smooths
the laws to make kappa unique. A finite law needs no smoothing, and its index is rational.

Examples
--------
>>> boxes = Pandora([Distribution({3: 1}), Distribution({0: "1/2", 10: "1/2"})], [1, 1])
>>> print(*boxes.indices)
2 8
>>> parameters, run = prophets.Parameters("1/10"), Run()
>>> guess = prophets.read_guess(prophets.partition(boxes.capped, [1, 0], parameters.eps), parameters.eps)
>>> policy = paper_algorithm(boxes, parameters, run, [guess])
>>> print(policy.order, boxes.value(policy), run.ledger.tallies()["theorem-6.1"].held > 0)
(1, 0) 5 True

References
----------
D. Segev and S. Singla, "Efficient Approximation Schemes for Stochastic Probing and Selection-Stopping
Problems", arXiv:2007.13121, Section 6.1. The errata are in docs/errata.md, and the constants are derived in
docs/schemes/prophets.md.
"""

from bisect import bisect_left
from collections.abc import Iterable, Sequence

from exactstoch.core.run import Run
from exactstoch.pandora.problem import Pandora
from exactstoch.prophets import paper as prophets
from exactstoch.prophets.problem import Prophets
from exactstoch.prophets.problem.stopping import StoppingPolicy, require_comparable


def free_boxes(problem: Prophets) -> Pandora:
    """The easy direction: the same variables as boxes that cost nothing. Every policy keeps its value."""
    return Pandora(problem.variables, [0] * len(problem.variables))


def to_capped_policy(problem: Pandora, policy: StoppingPolicy) -> StoppingPolicy:
    """A policy for `problem.capped` that is worth at least as much as one for the boxes (Claim 6.2)."""
    return problem.capped.best_policy(policy.order)


def to_box_policy(problem: Pandora, capped_policy: StoppingPolicy) -> StoppingPolicy:
    """A policy for the boxes that is worth exactly as much as one for `problem.capped` (Claim 6.3).

    A step that can accept nothing is left out, because its box would be paid for in vain (erratum 12).
    Any other has a threshold of at most kappa, which X and Y reach together, and X - Y repays the cost.
    """
    if capped_policy.thresholds is None:
        capped_policy = problem.capped.best_policy(capped_policy.order)
    require_comparable(capped_policy.thresholds or ())
    order, thresholds = [], []
    for box, threshold in zip(capped_policy.order, capped_policy.thresholds or (), strict=True):
        if threshold is not None and threshold <= problem.indices[box]:
            values = problem.variables[box].values
            order.append(box)
            thresholds.append(values[bisect_left(values, threshold)])
    return StoppingPolicy(tuple(order), tuple(thresholds))


def paper_algorithm(
    problem: Pandora,
    parameters: prophets.Parameters,
    run: Run,
    guesses: Iterable[prophets.Guess] | None = None,
    *,
    reference: Sequence[int] | None = None,
) -> StoppingPolicy:
    """Theorem 6.1, around the algorithm of Section 3, to which the other arguments go."""
    # The lemmas load late, as in the other sections.
    from exactstoch.pandora import lemmas
    from exactstoch.prophets.lemmas import optimum_range

    capped_policy = prophets.paper_algorithm(problem.capped, parameters, run, guesses, reference=reference)
    _, bound = optimum_range(problem.capped)  # OPT(Y), or with many boxes a bound on it.
    policy = to_box_policy(problem, capped_policy)
    lemmas.claim_6_2(run.ledger, problem, policy, bound)
    lemmas.claim_6_3(run.ledger, problem, capped_policy, policy)
    alpha, capped_value = 1 - prophets.LOSS * parameters.eps, problem.capped.value(capped_policy)
    lemmas.theorem_6_1(run.ledger, alpha, capped_value, bound, problem.value(policy), problem, policy)
    return policy
