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

    def report_unused(self, notices: "Notices") -> None:
        """Name the options that were given for a source that turns out to be no table."""
        given = [option.name for option in fields(self) if getattr(self, option.name) != option.default]
        if given:
            flags = ", ".join("--" + name.replace("_", "-") for name in given)
            notices.warn(f"ignored {flags}, since this is not a table")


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
