"""Checking a trace of the Top-r scheme, in either regime."""

from exactstoch.arithmetic.rational import ZERO
from exactstoch.errors import InputError, require
from exactstoch.guessing.audit import Audit, Tracing
from exactstoch.guessing.parameters import unit_fraction
from exactstoch.santa.paper import Parameters as SantaParameters
from exactstoch.santa.scheme.trace import check_steps, require_same_instance
from exactstoch.topr import lemmas
from exactstoch.topr.lemmas.objects import Relaxation
from exactstoch.topr.problem import TopR
from exactstoch.topr.scheme.program import finish, santa_instance
from exactstoch.topr.scheme.record import TopRTrace, read_given
from exactstoch.topr.scheme.relaxation import solve_relaxation


def check(problem: TopR, trace: TopRTrace, audit: Audit) -> None:
    (_check_large if trace.parameters.large_r else _check_small)(problem, trace, audit)


def _check_small(problem: TopR, trace: TopRTrace, audit: Audit) -> None:
    given, steps = trace.parameters, trace.santa
    if trace.guess is None or steps is None or given.delta is None:
        raise InputError("a trace for small r needs the keys guess, santa and parameters.delta; add them")
    if trace.lp_solution is not None or trace.draws is not None:
        raise InputError("lp_solution and draws belong to large r; remove them, or set parameters.large_r")
    with audit.step("parameters", "lemma-6.4"):
        eps = unit_fraction(given.eps)
        inner = SantaParameters((eps if given.violation is None else given.violation) / 2, given.delta)
    with audit.step("guess", "lemma-6.4"):
        grid, guess, pool = read_given(problem, trace.guess, eps)
    with audit.step("santa.instance", "lemma-6.4"):
        program = santa_instance(problem, grid, guess, pool=pool)
        require_same_instance(program, steps)
    solved = check_steps(program, inner.violation, inner.delta, steps, audit)
    with audit.step("solution", "lemma-6.4"):
        subset = finish(problem, grid, guess, pool, solved, audit.ledger).subset
        require(
            sorted(trace.solution.subset) == list(subset.subset),
            f"the last draw assigns the variables {list(subset.subset)}, and the set must be those",
        )


def _check_large(problem: TopR, trace: TopRTrace, audit: Audit) -> None:
    point, draws, ledger = trace.lp_solution, trace.draws, audit.ledger
    if point is None or draws is None:
        raise InputError("a trace for large r needs the keys lp_solution and draws; add them")
    if trace.guess is not None or trace.santa is not None:
        raise InputError("large r has no guess and no Santa Claus run; make guess null, and remove santa")
    if trace.parameters.delta is not None or trace.parameters.violation is not None:
        raise InputError("large r takes no delta or violation; remove them from the parameters")
    with audit.step("parameters", "lemma-6.5"):
        unit_fraction(trace.parameters.eps)
    with audit.step("lp_solution", "lemma-6.5"):
        rows = zip(problem.variables, point.y, strict=False)
        value = sum((v * taken for x, row in rows for v, taken in zip(x.values, row, strict=False)), ZERO)
        relaxation = Relaxation(point.x, point.y, value, problem)
        ledger.holds("lemma-6.5", "(x, y) solves the LP", lemmas.solves_relaxation(problem, relaxation))
        ledger.equal("lemma-6.5", "(x, y) is optimal", value, solve_relaxation(problem).value)
        lemmas.lemma_6_5_levels(ledger, problem, relaxation)
    with audit.step("draws", "lemma-6.5"):
        possible = {i for i, share in enumerate(point.x) if share}
        for number, draw in enumerate(draws):
            distinct = len(set(draw) & possible) == len(draw)
            require(distinct, f"draw {number} must list distinct variables whose x is positive")
    with audit.step("solution", "lemma-6.5"):
        feasible = [sorted(draw) for draw in draws if len(draw) <= problem.k]
        drawn = sorted(trace.solution.subset) in (feasible or [[]])
        require(drawn, "the set must be one of the draws that have at most k variables")
        lemmas.lemma_6_5_bound(ledger, relaxation, problem.value(trace.solution))


TRACING = Tracing(TopRTrace, check)
