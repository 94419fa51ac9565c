"""What a user may say about a table, and where we say what we made of it."""

from dataclasses import dataclass, fields
from typing import Literal, TypeAlias

from exactstoch.formats.text import Notify

DecimalMark: TypeAlias = Literal["point", "comma"]
Treatment: TypeAlias = Literal["skip", "keep"]


@dataclass(frozen=True, kw_only=True)
class TableOptions:
    """`None` leaves a choice to the reader. For a column, "" says that there is none."""

    name_column: str = "name"
    value_column: str = "value"
    probability_column: str | None = None
    count_column: str | None = None
    cost_column: str | None = None
    wide: bool = False
    decimal: DecimalMark | None = None
    totals: Treatment | None = None
    missing_names: Treatment | None = None
    merge_names: bool = False
    law: str | None = None

    def report_unused(self, warn: Notify, *names: str, since: str = "this is not a table") -> None:
        """Say which of these options were given in vain. With no `names`, none has a use."""
        given = [option.name for option in fields(self) if getattr(self, option.name) != option.default]
        report_ignored(warn, since, **{name: name in given for name in names or given})


def report_ignored(warn: Notify, since: str, **given: bool) -> None:
    """One notice for the options that were given, though they can have no effect."""
    if flags := ["--" + name.replace("_", "-") for name in given if given[name]]:
        warn(f"ignored {', '.join(flags)}, since {since}")


@dataclass(frozen=True)
class Notices:
    """`warn` hears of what was skipped, guessed or doubted. `describe` hears how the source was read."""

    warn: Notify
    describe: Notify

    def about(self, source: str) -> "Notices":
        return Notices(
            lambda message: self.warn(f"{source}: {message}"),
            lambda message: self.describe(f"{source}: {message}"),
        )
