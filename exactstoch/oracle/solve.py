"""Solving an instance of any problem."""

import warnings
from collections.abc import Callable, Mapping
from typing import SupportsIndex, TypeVar, get_args

from exactstoch.arithmetic.parsing import Number
from exactstoch.claims import Ledger
from exactstoch.core.budget import Progress
from exactstoch.core.problem import Problem
from exactstoch.core.records import Record
from exactstoch.core.run import GuessSource, Method, Run
from exactstoch.errors import InputError
from exactstoch.formats.notices import Notices
from exactstoch.formats.text import FilePath, ignore
from exactstoch.kinds import kind_of
from exactstoch.limits import DEFAULT_MEMORY_LIMIT_MIB, DEFAULT_TIME_LIMIT_SECONDS
from exactstoch.oracle import options
from exactstoch.oracle.allowance import Allowance
from exactstoch.oracle.interrupts import interruptible
from exactstoch.oracle.keeping import checked_outcome
from exactstoch.oracle.negative_outcomes import doubt_negative_outcomes
from exactstoch.oracle.result import Result
from exactstoch.oracle.scheme_options import SchemeOptions, TraceTarget, with_account

S = TypeVar("S")
V = TypeVar("V")


def solve(
    problem: Problem[S, V],
    *,
    epsilon: Number | float = options.OMITTED,
    method: Method = "search",
    guesses: GuessSource = "guided",
    seed: SupportsIndex = 0,
    time_limit: Number | float | None = DEFAULT_TIME_LIMIT_SECONDS,
    memory_limit: SupportsIndex = DEFAULT_MEMORY_LIMIT_MIB,
    progress: Callable[[Progress], None] | None = None,
    parameter: Mapping[str, Number | float] | None = None,
    guess: Mapping[str, object] | FilePath | None = None,
    trace: TraceTarget | None = None,
) -> Result[S, V]:
    """Find a solution with value >= (1 - epsilon) OPT, and prove it.

    The result has passed the checker that `verify` runs. If a limit or Ctrl-C comes first, its status is
    `undecided` and its figures are still true.

    Parameters
    ----------
    problem : Problem
    epsilon : number
        The share of the optimum that may be lost, below 1. If it is omitted, it is 0, or 1e-6 when a law
        has infinitely many values.
    method : "search" or "scheme"
        Our fast search, or the paper's algorithm, which needs a positive epsilon.
    guesses : "relaxation", "guided", "optimum" or "exhaustive"
        Where a scheme's guesses come from.
    seed : int
        The seed of any coins that are flipped.
    time_limit : number or None
        Seconds for the whole call.
    memory_limit : int
        The MiB by which the process may grow.
    progress : function, optional
        Is called with a `Progress` from time to time.
    parameter : mapping, optional
        A scheme's inner parameters by name, such as `{"delta": "1/10"}`.
    guess : path or JSON data, optional
        A trace, whose guess the scheme runs.
    trace : path or function, optional
        Where to write the scheme's trace, or what to call with its JSON data.

    Returns
    -------
    Result

    Raises
    ------
    InputError
        If an option is out of range, or does not fit the problem or the method.

    Notes
    -----
    The limits hold in any thread. A result is always returned, so they are exceeded if even a trivial one
    takes that long. A Ctrl-C that cuts nothing short is raised as usual.

    Examples
    --------
    >>> coin, sure = Distribution({0: "1/2", 200: "1/2"}), Distribution({100: 1})
    >>> print(solve(ProbeMax([sure, coin], k=2)).value)
    150
    """
    budget = options.budget(time_limit, memory_limit, progress)
    doubt_negative_outcomes(problem, epsilon, Notices(warnings.warn, ignore))
    result = solve_within(
        problem, budget, epsilon, method, guesses, seed, SchemeOptions(parameter, guess, trace)
    )
    if budget.interrupted and result.status != "undecided":
        # The interrupt cut nothing short, so it was meant for the caller's own loop.
        raise KeyboardInterrupt
    return result


def solve_within(
    problem: Problem[S, V],
    budget: Allowance,
    epsilon: Number | float,
    method: Method,
    guesses: GuessSource,
    seed: SupportsIndex,
    inner: SchemeOptions | None = None,
) -> Result[S, V]:
    kind, inner = kind_of(problem), inner or SchemeOptions()
    run = Run(
        epsilon=options.epsilon_for(problem, epsilon),
        guesses=options.one_of("guesses", guesses, get_args(GuessSource)),
        seed=options.integer("seed", seed),
        budget=budget,
        ledger=Ledger(problem),
    )
    by_scheme = options.one_of("method", method, get_args(Method)) == "scheme"
    if by_scheme and run.epsilon == 0:
        raise InputError("a scheme approximates, so it needs a positive epsilon; give --epsilon 1/10, say")
    if not by_scheme and guesses != "guided":
        raise InputError("only a scheme takes guesses; add --method scheme, or leave out --guesses")
    records: list[Record] = []
    if by_scheme:
        run = inner.applied(problem, run, records)
    else:
        inner.refuse()
    with interruptible(budget):
        outcome = checked_outcome(kind.scheme if by_scheme else kind.search, problem, run, budget)
        if by_scheme:
            outcome = with_account(outcome, run)
        result = Result(problem, run.ledger.tallies(), outcome)
        inner.deliver(problem, run, records, outcome.solution)
    return result
