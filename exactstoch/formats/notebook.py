"""Instances and results as HTML, for notebooks."""

from collections.abc import Mapping, Sequence

from exactstoch.arithmetic.display import decimal
from exactstoch.claims import ClaimId, Tally
from exactstoch.core.variables import variable_label
from exactstoch.distribution import Distribution, Law
from exactstoch.formats.instances import AnyProblem
from exactstoch.formats.report import headline, report
from exactstoch.formats.results import AnyOutcome
from exactstoch.interop import html
from exactstoch.kinds import kind_of
from exactstoch.related.probemax_paired.problem import PairedProbeMax


def problem_html(problem: AnyProblem) -> str:
    """The size of the instance, and a table of its first variables if it has any."""
    kind = kind_of(problem)
    caption = f"{kind.title}: {kind.summarise(problem)}"
    variables: Sequence[Law] = getattr(problem, "variables", ())
    count = len(variables)
    if isinstance(problem, PairedProbeMax):
        variables = [*map(problem._marginal, range(min(count, html.MOST_ROWS)))]
    if not variables:
        return html.page(html.preformatted([caption, repr(problem)]))
    titles = ["position", "name", "values", "least", "mean", "greatest"]
    rows = [
        [str(index), variable_label(variables, index), *_figures(law)]
        for index, law in enumerate(variables[: html.MOST_ROWS])
    ]
    if costs := getattr(problem, "costs", ()):
        titles.append("cost")
        rows = [[*row, decimal(cost)] for row, cost in zip(rows, costs, strict=False)]
    return html.page(html.table(caption, titles, rows, count))


def _figures(law: Law) -> list[str]:
    if not isinstance(law, Distribution):
        return [repr(law), "", "", ""]
    return [f"{len(law.values):,}", *map(decimal, (law.values[0], law.mean, law.values[-1]))]


def result_html(problem: AnyProblem, outcome: AnyOutcome, claims: Mapping[ClaimId, Tally]) -> str:
    """The report, with its first lines as a table."""
    caption, *figures = headline(problem, outcome)
    rows = [[part.strip() for part in line.split(":", 1)] for line in figures]
    rest = report(problem, outcome, claims)[len(figures) + 2 :]
    return html.page(html.table(caption, (), rows, len(rows)), html.preformatted(rest))
