"""Exact tests of independent draws for wrong marginals and for positive correlation at a vertex.

Each is a one-sided binomial test, in integer arithmetic.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain

from exactstoch.arithmetic.display import decimal
from exactstoch.arithmetic.grid import floor
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.budget import Budget
from exactstoch.core.phrases import counted
from exactstoch.rounding.problem.graph import Graph

FALSE_ALARM_RATE = Rational(1, 10**9)
MOST_PAIRS = 500_000

# Events on two edges, as the outcomes (first chosen, second chosen) that they hold. The probability
# of each grows with the covariance, so none may be likelier than it is for independent edges.
_PAIR_EVENTS = {
    "both chosen": [(1, 1)],
    "neither chosen": [(0, 0)],
    "both or neither chosen": [(0, 0), (1, 1)],
    "anything but only the first chosen": [(0, 0), (0, 1), (1, 1)],
    "anything but only the second chosen": [(0, 0), (1, 0), (1, 1)],
}


class BiasTests:
    """Tests that together reject a correct sampler with probability at most `FALSE_ALARM_RATE`.

    Half of that is shared by the marginals and half by the pairs. Which tests are run depends on
    the graph alone, so the union bound applies. The draws must already be known to keep the degrees.
    Without `pairs`, only the marginals are tested.
    """

    def __init__(
        self, graph: Graph, draws: Sequence[Sequence[int]], budget: Budget, *, pairs: bool = True
    ) -> None:
        self._graph, self._draws, self._budget, self._tests_pairs = graph, draws, budget, pairs
        self._counts = Counter(chain.from_iterable(draws))
        self._stars = [[edge for edge in star if 0 < graph.weights[edge] < 1] for star in graph.stars]
        self._reach = max(map(len, self._stars), default=0)
        self._all_pairs = self._pair_count()
        while self._reach > 1 and self._pair_count() > MOST_PAIRS:
            self._reach = self._reach * 3 // 4

    def first_failure(self) -> str | None:
        """The first test that fails, in words. Raises `LimitReached`."""
        correlated = self._correlated_pairs() if self._tests_pairs else ()
        return next(chain(self._wrong_marginals(), correlated), None)

    def scope(self) -> str:
        """What is tested, in words."""
        marginals = counted(len(self._graph.fractional), "marginal")
        if not self._tests_pairs:
            return f"{marginals}, and of no pairs,"
        pairs = counted(self._all_pairs, "pair")
        if self._pair_count() < self._all_pairs:
            pairs = f"{self._pair_count():,} of {pairs}"
        return f"{marginals} and {pairs} at a vertex"

    def _pair_count(self) -> int:
        """The pairs at a vertex that lie at most `_reach` apart in its list of edges."""
        spans = ((len(star), min(self._reach, len(star))) for star in self._stars)
        return sum(span * size - span * (span + 1) // 2 for size, span in spans)

    def _wrong_marginals(self) -> Iterator[str]:
        graph, trials = self._graph, len(self._draws)
        # A degree is rounded up with a known probability, which exposes small biases that add up.
        summed = [v for v, star in enumerate(self._stars) if len(star) > 1 and graph.degrees[v] % 1]
        level = FALSE_ALARM_RATE / (4 * max(len(graph.fractional) + len(summed), 1))

        def wrong(count: int, chance: Rational) -> bool:
            self._budget.check()
            return too_many(trials, count, chance, level) or too_many(
                trials, trials - count, 1 - chance, level
            )

        for edge, weight in enumerate(graph.weights):
            if wrong(self._counts[edge], weight):
                seen = self._seen(self._counts[edge], weight)
                yield f"the marginal is wrong: {graph.edge_label(edge)} is in {seen}"
        for vertex in summed:
            low, _ = graph.allowed_degrees[vertex]
            raised = sum(self._counts[edge] for edge in graph.stars[vertex]) - low * trials
            if wrong(raised, chance := graph.degrees[vertex] - low):
                seen = self._seen(raised, chance)
                yield f"the marginals are wrong: {graph.vertex_label(vertex)} has degree {low + 1} in {seen}"

    def _correlated_pairs(self) -> Iterator[str]:
        graph, trials = self._graph, len(self._draws)
        level = FALSE_ALARM_RATE / (2 * max(self._pair_count(), 1))
        masks = self._masks()
        for vertex, first, second in self._pairs():
            self._budget.check()
            both = (masks.get(first, 0) & masks.get(second, 0)).bit_count()
            only_first, only_second = self._counts[first] - both, self._counts[second] - both
            table = ((trials - both - only_first - only_second, only_second), (only_first, both))
            event, chance = sharpest_event(graph.weights[first], graph.weights[second])
            count = sum(table[a][b] for a, b in _PAIR_EVENTS[event])
            if too_many(trials, count, chance, level):
                yield (
                    f"edges {first} and {second} at {graph.vertex_label(vertex)} are positively correlated: "
                    f"'{event}' happens in {self._seen(count, chance)} at most"
                )

    def _pairs(self) -> Iterator[tuple[int, int, int]]:
        for vertex, star in enumerate(self._stars):
            for place, first in enumerate(star, start=1):
                for second in star[place : place + self._reach]:
                    yield vertex, first, second

    def _masks(self) -> dict[int, int]:
        """For each edge that was ever chosen, the draws that hold it as the bits of an integer."""
        width = len(self._draws) // 8 + 1
        self._budget.reserve(2 * width * len(self._counts))
        rows: defaultdict[int, bytearray] = defaultdict(lambda: bytearray(width))
        for index, chosen in enumerate(self._draws):
            byte, bit = index >> 3, 1 << (index & 7)
            for edge in chosen:
                rows[edge][byte] |= bit
        return {edge: int.from_bytes(row) for edge, row in rows.items()}

    def _seen(self, count: int, chance: Rational) -> str:
        trials = len(self._draws)
        return f"{count:,} of {counted(trials, 'draw')}, against an expected {decimal(trials * chance)}"


def sharpest_event(first: Rational, second: Rational) -> tuple[str, Rational]:
    """The event that a covariance moves by the most standard deviations, and its chance without one."""
    both = first * second
    neither = 1 - first - second + both
    chances = (both, neither, both + neither, 1 - first + both, 1 - second + both)
    # A covariance c adds 2c to the third chance and c to each of the others.
    noise = [chance * (1 - chance) / shift**2 for chance, shift in zip(chances, (1, 1, 2, 1, 1), strict=True)]
    best = noise.index(min(noise))
    return list(_PAIR_EVENTS)[best], chances[best]


def upper_tail(trials: int, count: int, probability: Rational) -> Rational:
    """At least P(Binomial(trials, probability) >= count), and above it by less than 2^-120.

    Terms are scaled so that the largest, at the mode, is exact. Each step away from the mode multiplies
    by a ratio <= 1 and rounds down, so the term d steps away is low by at most d <= trials. There are
    trials + 1 terms, so (true tail) <= tail + (trials + 1)^2, while (true total) >= total.
    """
    if probability in (0, 1):
        return Rational(1 if count <= trials * probability else 0)
    success = int(probability.numerator)
    failure = int(probability.denominator) - success
    mode = floor((trials + 1) * probability)
    allowance = (trials + 1) ** 2
    largest = allowance << 128
    total, tail = largest, largest if mode >= count else 0
    term, hits = largest, mode
    while term := term * (trials - hits) * success // ((hits + 1) * failure):
        hits += 1
        total += term
        tail += term if hits >= count else 0
    term, hits = largest, mode
    while term := term * hits * failure // ((trials - hits + 1) * success):
        hits -= 1
        total += term
        tail += term if hits >= count else 0
    return Rational(tail + allowance, total)


def too_many(trials: int, count: int, probability: Rational, level: Rational) -> bool:
    """Whether `count` refutes a chance of at most `probability`. It is wrong with probability <= `level`."""
    mean = trials * probability
    # Within four standard deviations no tail is near the levels used here, so the sum is spared.
    if max(count - mean, ZERO) ** 2 <= 16 * mean * (1 - probability):
        return False
    return upper_tail(trials, count, probability) <= level
