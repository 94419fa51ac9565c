"""What a campaign or a replay found."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from exactstoch.arithmetic.display import decimal, percent
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.phrases import counted, printable
from exactstoch.core.records import Json
from exactstoch.core.tolerance import Against
from exactstoch.fuzzing.failure import Failure
from exactstoch.fuzzing.trial import Mark
from exactstoch.limits import FORMAT

FITTING_CASES = "--only and --from give cases that a solver supports"


@dataclass(frozen=True, kw_only=True)
class Report:
    """True only if enough cases were accepted, none failed or was undecided, and the run was not interrupted.

    Attributes
    ----------
    seed : int or None
        It repeats the run. A replay has none.
    cases, accepted, undecided : int
    too_close : int
        Solutions that fall short by no more than the tolerance.
    unsupported : int
        Cases that the suspect declined.
    undecided_reason : str or None
        Why the first undecided case was so.
    undecided_case : Failure or None
        That case, with the verdict "undecided", if no case failed.
    worst_ratio : Rational or None
        The least ratio of value to optimum among accepted answers, or to the prophet's value if that is what
        they were held `against`. For costs, and for a negative optimum, it is 1 less the share of the
        optimum's size that was lost. `fuzz` measures it when epsilon > 0. On laws that are not finite it
        needs epsilon >= 1/100, and may be too low by about 1/500.
    visible_shortfall : Rational or None
        With `repeats`: a mean shortfall of this share would have been refuted on any case, had the answers
        been spread as they were.
    never_had : tuple of str
        What no case had, of the features that `all_features` adds.
    against, repeats, min_accepted
        Those options of `fuzz`.
    interrupted : bool
    failures : tuple of Failure
    saved : tuple of str
        The file of each failure, or else of the undecided case, if they were saved.

    Examples
    --------
    >>> report = fuzz("prophets", solve, cases=5, seed=0)
    >>> bool(report), report.summary
    (True, 'Passed: 5 cases (5 accepted).')
    """

    seed: int | None = None
    cases: int = 0
    accepted: int = 0
    too_close: int = 0
    undecided: int = 0
    undecided_reason: str | None = None
    worst_ratio: Rational | None = None
    interrupted: bool = False
    failures: tuple[Failure, ...] = ()
    saved: tuple[str, ...] = ()
    unsupported: int = 0
    undecided_case: Failure | None = None
    visible_shortfall: Rational | None = None
    never_had: tuple[str, ...] = ()
    against: Against = "optimum"
    repeats: int | None = None
    min_accepted: Rational | None = None

    def __bool__(self) -> bool:
        return self.accepted > 0 and not (
            self.failures or self.undecided or self.interrupted or self._too_few
        )

    @property
    def _too_few(self) -> bool:
        return self.accepted < (self.min_accepted or ZERO) * self.cases

    def to_json(self) -> dict[str, Json]:
        optional: dict[str, Json] = {
            "undecided_case": None if self.undecided_case is None else self.undecided_case.to_json(),
            "visible_shortfall": None if self.visible_shortfall is None else str(self.visible_shortfall),
            "never_had": list(self.never_had) or None,
        }
        return {
            "format": FORMAT,
            "seed": self.seed,
            "cases": self.cases,
            "accepted": self.accepted,
            "too_close": self.too_close,
            "undecided": self.undecided,
            "unsupported": self.unsupported,
            "worst_ratio": None if self.worst_ratio is None else str(self.worst_ratio),
            "interrupted": self.interrupted,
            "failures": [failure.to_json() for failure in self.failures],
            "saved": list(self.saved),
            **{key: item for key, item in optional.items() if item is not None},
        }

    @property
    def summary(self) -> str:
        counts = {
            "accepted": self.accepted,
            "too close to call": self.too_close,
            "undecided": self.undecided,
            "unsupported": self.unsupported,
        }
        counts["failed"] = self.cases - sum(counts.values())
        parts = ", ".join(f"{count:,} {what}" for what, count in counts.items() if count)
        word = "Failed" if self.failures else "Passed" if self else "Undecided"
        sentences = [f"{word}: {counted(self.cases, 'case')}" + (f" ({parts})" if parts else "")]
        return ". ".join([*sentences, *self._remarks()]) + "."

    def _remarks(self) -> Iterator[str]:
        whose = "the prophet's value" if self.against == "prophet" else "the optimum"
        if self.worst_ratio is not None:
            what = "answer" if self.repeats is None else "mean"
            yield f"The worst accepted {what} reached {decimal(self.worst_ratio)} of {whose}"
        if (visible := self.visible_shortfall) is not None and not self.failures:
            seen = (
                f"a mean shortfall of {percent(visible)} of {whose}"
                if visible
                else "any shortfall that came up"
            )
            more = ", so this pass says little; raise --repeats" if visible >= 1 else ""
            yield f"With {counted(self.repeats or 1, 'repeat')}, any case would have shown {seen}{more}"
        if self.undecided_reason is not None:
            yield f"The first undecided case: {printable(self.undecided_reason)}"
        if self.unsupported and not (self.accepted or self.failures):
            yield f"No answer was accepted; {FITTING_CASES}"
        elif self._too_few and not self.failures:
            least = percent(self.min_accepted or ZERO)
            yield f"--min-accepted asks for {least} of the cases; {FITTING_CASES}"
        if self.interrupted:
            yield "The run was interrupted"

    def __str__(self) -> str:
        summary = self.summary
        if self and self.never_had:
            summary += f"\nNo case had {_either(self.never_had)}; --all-features adds such cases."
        undecided = [] if self.undecided_case is None else [str(self.undecided_case)]
        return "\n\n".join([*map(str, self.failures), summary, *undecided])


def few_accepted(report: Report) -> str | None:
    """A warning on a pass in which most cases were declined, unless the user has said how many may be."""
    if not report or report.min_accepted is not None or 2 * report.unsupported <= report.cases:
        return None
    return (
        f"only {report.accepted:,} of {counted(report.cases, 'case')} were accepted, "
        f"so the pass says little; {FITTING_CASES}, and --min-accepted sets a least share"
    )


@dataclass(frozen=True)
class Score:
    """What is kept of a case once it is judged. It `had` these of the report's `never_had`."""

    mark: Mark
    reason: str
    ratio: Rational | None = None
    visible: Rational | None = None
    had: tuple[str, ...] = ()


def scored(report: Report, score: Score) -> Report:
    """The report with one more case."""
    ratios = [ratio for ratio in (report.worst_ratio, score.ratio) if ratio is not None]
    visible = [share for share in (report.visible_shortfall, score.visible) if share is not None]
    return replace(
        report,
        cases=report.cases + 1,
        accepted=report.accepted + (score.mark == "accepted"),
        too_close=report.too_close + (score.mark == "too-close"),
        undecided=report.undecided + (score.mark == "undecided"),
        unsupported=report.unsupported + (score.mark == "unsupported"),
        undecided_reason=report.undecided_reason or (score.reason if score.mark == "undecided" else None),
        worst_ratio=min(ratios, default=None),
        visible_shortfall=max(visible, default=None),
        never_had=tuple(feature for feature in report.never_had if feature not in score.had),
    )


def _either(items: tuple[str, ...]) -> str:
    return " or ".join(filter(None, (", ".join(items[:-1]), items[-1])))
