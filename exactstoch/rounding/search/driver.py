"""Making the draws that an instance asks for."""

from contextlib import suppress

from exactstoch.arithmetic.coins import Coins
from exactstoch.claims import Ledger
from exactstoch.core.outcome import Outcome
from exactstoch.core.run import Run
from exactstoch.errors import LimitReached
from exactstoch.rounding import lemmas
from exactstoch.rounding.problem import Draws, Rounding
from exactstoch.rounding.proof.rules import RoundingProof
from exactstoch.rounding.search.dependent import MOST_EDGES_FOR_LAW, DependentRounding

_BYTES_PER_EDGE = 2500
_BYTES_PER_ENTRY = 150


def search(problem: Rounding, run: Run) -> Outcome[Draws, RoundingProof]:
    """Independent draws from the seed. A limit leaves the draws made so far."""
    draws: list[tuple[int, ...]] = []
    with suppress(LimitReached):
        size = _BYTES_PER_EDGE * len(problem.edges)
        run.budget.reserve(size)
        rounding, coins = DependentRounding(problem.graph), Coins(run.seed, "rounding")
        _check_law(run.ledger, rounding)
        while len(draws) < problem.draws:
            run.budget.check()
            run.budget.reserve(size)
            draws.append(rounding.draw(coins, run.ledger, run.budget))
            size += _BYTES_PER_ENTRY * (len(draws[-1]) + 2)
            run.budget.report(f"{len(draws):,} of {problem.draws:,} draws")
    return Outcome(
        status="feasible" if len(draws) == problem.draws else "undecided",
        solution=Draws(tuple(draws)),
        proof=RoundingProof(),
    )


def _check_law(ledger: Ledger, rounding: DependentRounding) -> None:
    """P1 and P3 speak of the law of a draw, so they can be checked only where it can be listed."""
    graph = rounding.graph
    if len(graph.fractional) > MOST_EDGES_FOR_LAW:
        ledger.skip("p1", "the law of a draw is short enough to list")
        ledger.skip("p3", "the law of a draw is short enough to list")
        return
    law = rounding.remembered_outcomes()
    lemmas.p1(ledger, graph, law)
    lemmas.negative_correlation(ledger, graph, law)
