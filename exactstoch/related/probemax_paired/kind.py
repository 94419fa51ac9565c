"""The table row of ProbeMax on paired scenarios."""

from collections import Counter

from exactstoch.arithmetic.display import decimal
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.kind import Kind
from exactstoch.core.outcome import Bracket, Outcome
from exactstoch.core.phrases import abridged_from, counted, label
from exactstoch.core.run import Run
from exactstoch.probemax.problem import Subset
from exactstoch.related.probemax_paired.problem import PairedProbeMax
from exactstoch.related.probemax_paired.proof.rules import Close, PairedProof


class PairedKind(Kind[PairedProbeMax, Subset, PairedProof]):
    title = "Paired ProbeMax"

    def search(self, problem: PairedProbeMax, run: Run) -> Outcome[Subset, PairedProof]:
        from exactstoch.related.probemax_paired.search import search

        return search(problem, run).outcome(run.epsilon)

    def trivial(self, problem: PairedProbeMax, run: Run) -> Outcome[Subset, PairedProof]:
        """The variables of greatest mean, under what all of them together are worth."""
        rows, grain = problem._shares
        chosen = Subset(sorted(sorted(range(len(rows)), key=lambda j: -sum(rows[j]))[: problem.k]))
        tops = tuple(map(max, zip(*(x.values for x in problem.variables), strict=True))) if problem.k else ()
        bound = grain * sum(map(max, zip(*rows, strict=True))) if problem.k else ZERO
        return Bracket(chosen, problem.value(chosen), bound, PairedProof((Close(tops),))).outcome(run.epsilon)

    def summarise(self, problem: PairedProbeMax) -> str:
        variables, scenarios = len(problem.variables), len(problem.weights)
        return f"{counted(variables, 'variable')}, {counted(scenarios, 'scenario')}, k = {problem.k}"

    def describe(self, problem: PairedProbeMax, outcome: Outcome[Subset, PairedProof]) -> list[str]:
        if outcome.solution is None or not (subset := outcome.solution.subset):
            return ["Probe nothing."] * (outcome.solution is not None)
        best = min if problem.sense == "min" else max
        wins: dict[int, Rational] = dict.fromkeys(subset, ZERO)
        for weight, *values in zip(
            problem.weights, *(problem.variables[j].values for j in subset), strict=True
        ):
            if Counter(values)[top := best(values)] == 1:
                wins[subset[values.index(top)]] += weight

        def line(place: int) -> str:
            j = subset[place]
            alone = f", better than the rest with probability {decimal(100 * wins[j], 3)}%" * (
                len(subset) > 1
            )
            name = label(problem.variables[j].name, f"variable {j}")
            return f"  {name}: mean {decimal(problem._marginal(j).mean)}{alone}"

        kept = (
            "its value" if len(subset) == 1 else f"the {'least' if problem.sense == 'min' else 'best'} value"
        )
        return [
            f"Probe {counted(len(subset), 'variable')}, and keep {kept}:",
            *abridged_from(line, len(subset)),
        ]


KIND = PairedKind()
