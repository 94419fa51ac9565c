"""Plans drawn by Hypothesis, as a function of the seed alone."""

from concurrent.futures import ThreadPoolExecutor
from itertools import cycle, islice

from hypothesis import HealthCheck, Phase, Verbosity, currently_in_test_context, given, seed, settings
from hypothesis import strategies as st

from exactstoch.core.problem import ProblemName
from exactstoch.fuzzing.generation import Plan, draw_plan
from exactstoch.fuzzing.generators.base import Dice
from exactstoch.fuzzing.shape import Shape

# Hypothesis takes longer to start an example than we take to judge a case, so each holds several plans.
_PLANS_PER_EXAMPLE = 8


def draw_plans(problem: ProblemName, shape: Shape, count: int, seed_value: int) -> list[Plan]:
    """Exactly `count` plans, which repeat if the shape allows fewer."""
    if currently_in_test_context():
        # Hypothesis refuses a search inside the user's own `@given`. To another thread there is none.
        with ThreadPoolExecutor(1) as apart:
            return apart.submit(draw_plans, problem, shape, count, seed_value).result()
    plans: list[Plan] = []

    # Every setting is given, so that no profile of the user's changes the result.
    @seed(seed_value)
    @settings(
        max_examples=count // _PLANS_PER_EXAMPLE + 2,
        database=None,
        deadline=None,
        derandomize=False,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
        verbosity=Verbosity.quiet,
        backend="hypothesis",
    )
    @given(_plans(problem, shape))
    def collect(example: list[Plan]) -> None:
        # The first example is the simplest, in which all plans are alike.
        plans.extend(example if plans else example[:1])

    collect()
    return list(islice(cycle(plans), count))


@st.composite
def _plans(draw: st.DrawFn, problem: ProblemName, shape: Shape) -> list[Plan]:
    # Hypothesis mixes constants from whatever modules are loaded into every type but booleans.
    bit = st.booleans()

    def below(bound: int) -> int:
        return sum(draw(bit) << place for place in range((bound - 1).bit_length())) % bound

    return [draw_plan(Dice(below), problem, shape) for _ in range(_PLANS_PER_EXAMPLE)]
