"""A scheme's run in words: first its guarantee, and then what did the work."""

from collections.abc import Mapping

from exactstoch.arithmetic.display import decimal, fraction, magnitude, percent
from exactstoch.arithmetic.grid import round_down
from exactstoch.arithmetic.rational import Rational
from exactstoch.claims import ClaimId, Tally
from exactstoch.core.outcome import Details
from exactstoch.core.phrases import counted

_NO_GUESS = "No guess gave this solution, so the lemmas promise no value for it."
_STAND_INS = (
    "The lemmas were checked on finite laws that stood in for yours, and no value is promised on yours."
)


def guarantee_in_words(
    details: Details,
    claims: Mapping[ClaimId, Tally],
    value: Rational | None,
    bound: Rational | None = None,
    *,
    finite: bool = True,
) -> list[str]:
    """Nothing, unless a scheme ran. A solution with no `value` is promised a share of its demands."""
    if details.unchecked is None:
        return []
    promised, lines = details.promised, []
    if promised is not None and value is None:
        lines.append(f"The lemmas promise this draw {_share(promised)} of every demand.")
    elif promised is not None and value is not None:
        share = f", which is {_share(promised / bound)} of the bound" if bound else ""
        lines.append(
            f"The lemmas promise {_promised(promised)}{share}. The solution is worth {decimal(value)}."
        )
    elif value is not None and details.guesses_tried is None:
        lines.append(
            "No record of a guess was kept with this solution, so the lemmas promise no value for it."
        )
    elif value is not None:
        lines.append(_NO_GUESS if finite or details.missed is None else _STAND_INS)
    if details.missed:
        lines.append(f"The draw's worst miss of a demand was {percent(details.missed)}.")
    elif details.missed is not None:
        lines.append("The draw met every demand.")
    if details.fractional != 0 and details.miss_chance is not None:
        lines.append(_chance_in_words(details.miss_chance))
    by_reason: dict[str, dict[str, None]] = {}
    for entry in details.unchecked:
        tally = claims.get(entry.claim, Tally())
        name = f"part of {entry.claim}" if tally.held or tally.vacuous else entry.claim
        by_reason.setdefault(entry.reason, {})[name] = None
    return lines + [
        f"Not checked, since {reason}: {', '.join(names)}." for reason, names in by_reason.items()
    ]


def work_in_words(details: Details) -> list[str]:
    """What made a scheme's solution."""
    lines = []
    if details.last_resort is not None:
        lines.append(
            f"The relaxation did not reach epsilon, so the run turned to --guesses {details.last_resort}."
        )
    if details.settled:
        settled = counted(details.settled, "variable")
        lines.append(
            f"Before the LP, making the counts whole settled {settled} that the relaxation had split."
        )
    if details.stood_in:
        stood_in = counted(details.stood_in, "variable")
        lines.append(
            "Weights that were already known, from a relaxation or from the trace given to --guess, "
            f"stood in for the simplex's solution on {stood_in}."
        )
    if details.fractional is not None and details.coins is not None:
        start = "The" if details.delta is None else f"At delta = {fraction(details.delta)}, the"
        start += " point that was rounded" if details.stood_in else " LP solution"
        entries = counted(details.fractional, "fractional entry", "fractional entries")
        lines.append(
            f"{start} had {entries}, and rounding it flipped {counted(details.coins, 'coin')}."
            if details.fractional or details.coins
            else f"{start} had no fractional entry, so no coin was flipped."
        )
    if details.equals_reference is not None:
        relation = "is" if details.equals_reference else "differs from"
        lines.append(f"The output {relation} the reference solution that the guess was read off.")
    return lines


def _chance_in_words(chance: Rational) -> str:
    miss = "a demand by more than the scheme allows"
    if not chance:
        return f"No draw from the same weights misses {miss}."
    bounded = f"a chance of at most {percent(chance)}" if chance < 1 else "a chance that has no bound below 1"
    return f"A draw from the same weights misses {miss} with {bounded}."


def _promised(value: Rational) -> str:
    """Seven digits, rounded down."""
    return decimal(value and round_down(value, Rational(10) ** (magnitude(value) - 6)))


def _share(share: Rational) -> str:
    """Rounded down, so that it never claims more than is promised."""
    return f"{decimal(round_down(100 * share, Rational(1, 10)))}%"
