"""Judging someone else's answer."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import SupportsIndex, TypeVar, cast

from exactstoch.arithmetic.parsing import Number
from exactstoch.claims import Ledger
from exactstoch.core.budget import Progress
from exactstoch.core.problem import Problem
from exactstoch.core.records import Record, plain, write_record
from exactstoch.core.run import Run
from exactstoch.core.solutions import Solution
from exactstoch.core.tolerance import Against, Tolerance
from exactstoch.core.verdict import Verdict
from exactstoch.core.watchdog import watched
from exactstoch.errors import InputError, LimitReached, located, quoted
from exactstoch.formats.json_text import parse_json
from exactstoch.formats.results import read_answer
from exactstoch.formats.text import FilePath, decode, read_bytes, source_name
from exactstoch.kinds import checker_of
from exactstoch.limits import DEFAULT_MEMORY_LIMIT_MIB, DEFAULT_TIME_LIMIT_SECONDS
from exactstoch.oracle import goals, options
from exactstoch.oracle.allowance import Allowance
from exactstoch.oracle.interrupts import interruptible
from exactstoch.oracle.keeping import within_limits
from exactstoch.oracle.result import Result

S = TypeVar("S")


def check(
    problem: Problem[S, object],
    answer: Record | Result[object, object] | Mapping[str, object] | Number | float | FilePath | bytes | None,
    *,
    epsilon: Number | float = options.OMITTED,
    tolerance: Number | float = 0,
    absolute_tolerance: Number | float = 0,
    no_correlation: bool = False,
    time_limit: Number | float | None = DEFAULT_TIME_LIMIT_SECONDS,
    memory_limit: SupportsIndex = DEFAULT_MEMORY_LIMIT_MIB,
    progress: Callable[[Progress], None] | None = None,
    no_optimality: bool = False,
    exact_indices: bool = False,
    against: Against = "optimum",
) -> Verdict[S]:
    """Prove an answer feasible, rightly valued and within epsilon of the optimum, or refute it.

    A string as the answer is always a path, so give a fraction as `{"value": "101/2"}`.

    Parameters
    ----------
    problem : Problem
    answer
        A solution, a `Result`, a number, a mapping with `solution`, `value` or `status`, the path of a JSON
        file, or JSON as bytes.
    epsilon : number
        The share of the optimum that the answer may lose. Its default is that of `solve`.
    tolerance, absolute_tolerance : number
        A claimed number of size s may be off by tolerance * s + absolute_tolerance. This forgives rounding,
        but not a worse solution.
    no_correlation : bool
        Test the draws of a rounding for degrees and marginals only.
    no_optimality : bool
        A solution must be feasible and rightly valued, but need be good only if its status is "optimal".
    exact_indices : bool
        In `pandora-recall`, each index must be Weitzman's, within the tolerance.
    against : "optimum" or "prophet"
        In the prophet problems, whose value epsilon is a share of.
    time_limit : number or None
        Seconds for the whole call.
    memory_limit : int
        The MiB by which the process may grow.
    progress : function, optional
        Is called with a `Progress` from time to time.

    Returns
    -------
    Verdict
        True only if it is "accepted". An answer that cannot be read is "malformed", and not an error.

    Raises
    ------
    InputError
        If an option is out of range, or the answer's file is not there.

    Examples
    --------
    >>> coin, sure = Distribution({0: "1/2", 200: "1/2"}), Distribution({100: 1})
    >>> problem = Prophets([sure, coin])
    >>> check(problem, 150).verdict, check(problem, {"solution": {"order": [0, 1]}}).verdict
    ('accepted', 'suboptimal')
    """
    budget = options.budget(time_limit, memory_limit, progress)
    forgiven = options.tolerance(
        tolerance, absolute_tolerance, no_correlation, no_optimality, exact_indices, against
    )
    verdict = check_within(problem, answer, budget, epsilon, forgiven)
    if budget.interrupted:
        raise KeyboardInterrupt
    return verdict


def check_within(
    problem: Problem[S, object],
    answer: object,
    budget: Allowance,
    epsilon: Number | float,
    tolerance: Tolerance,
) -> Verdict[S]:
    checker = checker_of(problem)
    run = Run(epsilon=options.epsilon_for(problem, epsilon), budget=budget, ledger=Ledger(problem))
    options.require_applicable(tolerance, problem.problem_name)
    if isinstance(answer, str | os.PathLike):
        # A file that is not there is the user's slip. What is in it is the answer's fault.
        with located(source_name(answer)):
            answer = read_bytes(answer)
    try:
        try:
            claims = watched(lambda: read_answer(_as_data(answer), checker), budget.command_overrun)
        except InputError as error:
            return Verdict("malformed", f"the answer cannot be read: {error}")
        judge = partial(goals.judge, problem, claims, tolerance, run)
        with interruptible(budget):
            verdict = cast(Verdict[S], within_limits(judge, problem, run, budget))
    except LimitReached as limit:
        return Verdict("undecided", f"the {limit} came before the answer was proved or refuted")
    return _with_unread(verdict, claims.unread)


def _with_unread(verdict: Verdict[S], keys: Sequence[str]) -> Verdict[S]:
    """An acceptance must not seem to vouch for a `bound`, or for a solution under a misspelt key."""
    if not (verdict and keys):
        return verdict
    names = ", ".join(quoted(key) for key in keys[:5]) + (", ..." if len(keys) > 5 else "")
    return replace(verdict, reason=f"{verdict.reason}; not checked: {names}")


def _as_data(answer: object) -> object:
    if isinstance(answer, bytes):
        return parse_json(decode(answer))
    if isinstance(answer, Result):
        return answer.to_json() | {"solution": write_record(_as_claimed(answer.solution))}
    if isinstance(answer, Record):
        return {"solution": plain(_as_claimed(answer))}
    if isinstance(answer, Mapping):
        return {
            key: plain(_as_claimed(item)) if key in ("solution", "answer") else item
            for key, item in answer.items()
        }
    return {"value": answer}


def _as_claimed(solution: object) -> object:
    return solution._as_claimed() if isinstance(solution, Solution) else solution
