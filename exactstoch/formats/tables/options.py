"""What a user may say about a table."""

from dataclasses import dataclass, fields
from typing import Literal, TypeAlias

from exactstoch.arithmetic.rational import Rational
from exactstoch.formats.notices import Notices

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
    column: tuple[tuple[str, str], ...] = ()
    ignore_column: tuple[str, ...] = ()
    scenario_column: tuple[str, ...] = ()
    fill: Rational | None = None

    @property
    def of_long_table(self) -> bool:
        return bool(self.probability_column or self.count_column) or self.value_column != "value"

    def report_unused(self, notices: Notices, *names: str, since: str = "this is not a table") -> None:
        """Say which of these options were given in vain. With no `names`, none has a use."""
        given = [option.name for option in fields(self) if getattr(self, option.name) != option.default]
        notices.ignored(since, **{name: name in given for name in names or given})
