"""Results and verdicts in words."""

from collections.abc import Mapping
from typing import Any

from exactstoch.arithmetic.display import decimal, fraction, percent, plain_number, readable
from exactstoch.arithmetic.rational import ZERO
from exactstoch.claims import ClaimId, Tally
from exactstoch.core.outcome import Outcome
from exactstoch.core.phrases import at_worth, counted
from exactstoch.core.terms import sign_of
from exactstoch.core.verdict import Verdict
from exactstoch.core.watchdog import optional
from exactstoch.formats.instances import AnyProblem
from exactstoch.formats.results import AnyOutcome
from exactstoch.formats.scheme_report import guarantee_in_words, work_in_words
from exactstoch.kinds import kind_of
from exactstoch.probemax.problem import Subset


def headline(problem: AnyProblem, outcome: AnyOutcome) -> list[str]:
    """The instance and the figures that a certificate establishes."""
    kind = kind_of(problem)
    status: str = outcome.status
    if status == "approximate":
        status += f" (epsilon = {fraction(outcome.epsilon)})"
    lines = [f"{kind.title}: {kind.summarise(problem)}", f"Status: {status}"]
    if figures := optional(lambda: kind.figures(problem, outcome), lambda _: None):
        return lines + figures
    value, bound = outcome.value, outcome.bound
    if value is not None:
        lines.append(f"Value:  {readable(value)}")
    if bound is not None:
        lines.append(f"Bound:  {readable(bound)}")
    if value is not None and bound is not None:
        if value == bound:
            lines.append("Gap:    0, so nothing is better")
        else:
            gap = abs(bound - value)
            whole = "the bound" if bound > 0 else "the bound's absolute value"
            share = f", which is {percent(gap / abs(bound))} of {whole}" if bound else ""
            lines.append(f"Gap:    at most {decimal(gap, 3, upward=True)}{share}")
    return lines


def report(problem: AnyProblem, outcome: AnyOutcome, claims: Mapping[ClaimId, Tally]) -> list[str]:
    sections = [
        headline(problem, outcome),
        guarantee_in_words(outcome.details, claims, outcome.value, outcome.bound, finite=problem._is_finite),
        _described(problem, outcome),
        on_paired_rows(problem, outcome.solution),
        _run(outcome, claims),
    ]
    return [line for section in sections if section for line in ("", *section)][1:]


def on_paired_rows(problem: AnyProblem, solution: object) -> list[str]:
    """What a set is worth on the rows of its table, if the reader found them paired."""
    if not (isinstance(solution, Subset) and solution.subset and hasattr(problem, "_paired_rows")):
        return []
    return optional(lambda: _worth_on_rows(problem, solution), lambda _: [])


def _worth_on_rows(problem: Any, solution: Subset) -> list[str]:
    from exactstoch.formats.tables.scenarios import by_scenario

    (series, weights), sign = problem._paired_rows, sign_of(problem)
    chosen, fallback = [by_scenario(series[j]) for j in solution.subset], getattr(problem, "fallback", None)
    total, mass, count = ZERO, ZERO, 0
    for s in chosen[0]:
        if None not in (values := [own.get(s) for own in chosen]):
            weight = weights[s] if weights else 1
            best = sign * max(sign * value for value in (*values, fallback) if value is not None)
            total, mass, count = total + weight * best, mass + weight, count + 1
    rows = counted(count, "scenario") + " in which each has one value" * any(
        len(own) != count for own in chosen
    )
    return [
        "That value is for independent variables, but the table's rows look paired.",
        f"On its {rows}, this choice {'is worth' if sign > 0 else 'costs'} {decimal(total / mass)}."
        if mass
        else "No scenario measures all of this choice, so the rows cannot say what it is worth.",
        "The problem probemax-paired finds the best choice for paired rows.",
    ]


def _described(problem: AnyProblem, outcome: AnyOutcome) -> list[str]:
    def instead(reason: str) -> list[str]:
        return [f"The solution could not be put in words ({reason}). The JSON has it."]

    return optional(lambda: kind_of(problem).describe(problem, outcome), instead)


def _run(outcome: AnyOutcome, claims: Mapping[ClaimId, Tally]) -> list[str]:
    details, lines = outcome.details, []
    if details.guesses_tried is not None:
        grid = f" of a grid of {details.grid_size}" if details.grid_size else ""
        lines.append(f"Tried {counted(details.guesses_tried, 'guess', 'guesses')}{grid}.")
    lines += work_in_words(details)
    if details.draws is not None:
        lines.append(f"The rounding took {counted(details.draws, 'draw')}.")
    if details.stopped is not None:
        lines.append(f"Stopped: {details.stopped}.")
    return lines + claims_in_words(claims)


def claims_in_words(claims: Mapping[ClaimId, Tally]) -> list[str]:
    total = sum(claims.values(), Tally())
    counts = f"{total.held:,} held, {total.vacuous:,} vacuous, {total.skipped:,} skipped"
    return [f"Checks of the paper's claims: {counts} ({', '.join(claims)})."] if claims else []


def report_verdict(problem: AnyProblem, verdict: Verdict[object]) -> list[str]:
    """The verdict and, where the answer falls short of it, our own solution."""
    lines = [f"{verdict.verdict}: {verdict.reason}"]
    if verdict.best_solution is not None and verdict.verdict in ("suboptimal", "wrong-status", "wrong-value"):
        best = Outcome(
            status="undecided", proof=None, solution=verdict.best_solution, value=verdict.best_value
        )
        sign = sign_of(problem) if hasattr(problem, "variables") else 1
        side = "at least" if sign > 0 else "at most"
        shown = readable if problem._is_finite else lambda value: f"{side} {plain_number(value)}"
        worth = "" if best.value is None else f", {at_worth(sign)} {shown(best.value)}"
        lines += ["", f"The best solution found{worth}:", *_described(problem, best)]
    return lines
