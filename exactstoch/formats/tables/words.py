"""Words that tell what a row or a column is. They are evidence beside its content, never in place of it."""

import re

from exactstoch.formats.tables.cells import folded


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


SUMS = _words(
    "total totals subtotal subtotals sum sums summe gesamt gesamtsumme gesamtergebnis zwischensumme "
    "insgesamt ergebnis totaal som eindtotaal totale totali somma somme totaux suma soma summa totalt "
    "razem ogółem celkem összesen yhteensä toplam итого итог всего сумма разом σύνολο 合计 总计 小计 合計 "
    "総計 總計 小計 합계 총계 소계 المجموع कुल jumlah"
)
MEANS = _words(
    "average averages avg mean mittelwert durchschnitt moyenne media média promedio gemiddelde medel "
    "średnia průměr átlag keskiarvo ortalama среднее 平均 平均值 평균"
)
_TOTALS = SUMS | MEANS
_QUALIFIERS = _words("grand sub overall all of for the général general generale geral sous общий")
# On the last row, these are hardly ever a name.
CLOSING_WORDS = ("total", "totals", "grand total")
# These are ordinary names as well.
_HOMONYMS = _words("media all")
STATISTICS = _words("std stdev stddev std.dev. standarddeviation sem median variance")
# These name a statistic only in the company of others: SD is also a state, and Max a person.
MAYBE_STATISTICS = _words("sd se var min max minimum maximum count n nullcount 25% 50% 75%")
# Cells of unused columns are too many to fold one by one, so they are looked up as they are commonly written.
SPELLINGS = frozenset(
    spelling + end
    for word in (*SUMS, *MEANS, *STATISTICS, "all", "grand total")
    for spelling in (word, word.capitalize(), word.title(), word.upper())
    for end in ("", ":")
)

COUNTS = _words(
    "count counts frequency frequencies freq occurrences multiplicity nobs timesseen anzahl häufigkeit "
    "haeufigkeit effectif effectifs fréquence frecuencia recuento conteo frequência contagem frequenza "
    "conteggio aantal frequentie antal liczność četnost частота 频数 次数 度数 件数 回数 빈도"
)
# These mostly title counts, but may be a dose of nitrogen, a width or a clock's reading.
MAYBE_COUNTS = _words("n cnt num times w wt")
# These may title counts or probabilities, but as often a p-value or a mass.
_MAYBE_WEIGHTS = _words(
    "0 len # number qty quantity size cases observations nombre cantidad количество p pr weight weights "
    "gewicht poids peso chance likelihood share proportion pmf percent pct %"
)
ROW_LABELS = _words(
    "id index row no nr # n obs observation sample trial run rep replicate plot year day week"
)


def words_in(name: str) -> list[str]:
    return re.findall(r"[^\s\-_:;,.()\[\]*/]+", name.casefold())


def is_telling(name: str) -> bool:
    """Whether the name has a word for a total, or is that of a statistic."""
    return not _TOTALS.isdisjoint(words_in(name)) or name.casefold() == "all" or folded(name) in STATISTICS


def total_points(name: str, variable: str = "") -> int:
    """2 if `name` only says "total" or "average", perhaps of `variable`; 1 if it may; and otherwise 0."""
    if name.casefold() in _HOMONYMS:
        return 1
    rest = set(words_in(name)).difference(words_in(variable), _QUALIFIERS)
    return 2 if rest and rest <= _TOTALS else total_points(name) if variable else 0


def resembles_probability(title: str) -> bool:
    return re.match(r"prob(s?\b|_|ab)", title, re.IGNORECASE) is not None


def may_title_weights(title: str) -> bool:
    return folded(title) in COUNTS | MAYBE_COUNTS | _MAYBE_WEIGHTS or resembles_probability(title)
