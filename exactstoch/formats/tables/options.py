"""What a user may say about a table, and where we say what we made of it."""

from dataclasses import dataclass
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
