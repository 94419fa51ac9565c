"""Inside another program, whose exceptions are none of our business."""

import inspect
import sys

import pytest

from exactstoch import Prophets, dump, load, solve
from exactstoch.laws import Exponential, Normal
from tests.examples import EXAMPLES
from tests.families import family

POINTS = 25
PROBLEMS = {name: (load(data), {}) for name, data in EXAMPLES.items()}
for name, data in EXAMPLES.items():
    if "variables" in data and "weights" not in data:
        for size, laws, options in (
            ("larger", family("equal-means", 12), {}),
            ("laws", [Normal(1, 2), Exponential(1), Normal(2, 1)], {"epsilon": "1/100"}),
        ):
            variables = dump(Prophets(laws))["variables"]
            cost = {"cost": "1/10"} if "cost" in data["variables"][0] else {}
            PROBLEMS[f"{name} {size}"] = load(data | {"variables": [x | cost for x in variables]}), options
for name in ("prophets", "pandora", "probemax", "adaptive-probemax", "top-r", "santa"):
    PROBLEMS[f"{name} scheme"] = PROBLEMS[name][0], {"method": "scheme", "epsilon": "1/10"}


def calls_until(last, error, work):
    """Count our calls in the work, and raise the error at the start of the `last`, as a signal would."""
    calls = 0

    def count(frame, event, _):
        nonlocal calls
        code = frame.f_code
        # Python drops an exception in a generator that is being closed.
        if (
            event == "call"
            and frame.f_globals["__name__"].startswith("exactstoch.")
            and not code.co_flags & inspect.CO_GENERATOR
        ):
            calls += 1
            if calls == last:
                raise error

    sys.setprofile(count)
    try:
        work()
    finally:
        sys.setprofile(None)
    return calls


@pytest.mark.parametrize("name", PROBLEMS)
def test_a_foreign_exception_passes_unchanged_from_anywhere(name):
    problem, options = PROBLEMS[name]
    expected = solve(problem, time_limit=None, **options)

    def work():
        return solve(problem, time_limit=None, **options)

    total = calls_until(0, None, work)
    # The last few calls are left out, since their number depends on the clock.
    for last in range(1, total * 19 // 20, total // POINTS + 1):
        error = TimeoutError(last)
        with pytest.raises(TimeoutError) as raised:
            calls_until(last, error, work)
        assert raised.value is error
    assert work() == expected
