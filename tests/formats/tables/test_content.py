"""Columns, rows and names that are judged by what they hold."""

import contextlib
from collections import defaultdict

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactstoch import Distribution, InputError, Prophets

LOTTERY = "name,value,{} / lottery,0,0.99 / lottery,1000,0.01 / sure,50,1"
COUNTS = "name,value,{} / A,0,9 / A,10,1 / B,3,5 / B,5,5"
FOUR = "name,value / A,10 / A,20 / B,12 / B,15"
CLEAN = "A=15 B=27/2"
GROUPS = "name,value / A,10 / A,20 / {},30 / B,12 / B,15 / {},27"

# The table, the options, each variable's mean, and a part of the notice if there is one.
READ = [
    *(
        (LOTTERY.format(title), {}, "lottery=10 sure=50", "as the probability")
        for title in ("p", "Prob.", "Wahrscheinlichkeit", "確率", "frequency", "x7")
    ),
    ("name;value;kans / A;0;75% / B;2;1 / A;8;0,25", {}, "A=2 B=2", "'kans'"),
    ("name,value,q / A,1,1/3 / A,1,1/3 / A,4,1/3 / Total,6,1", {}, "A=2", "'q'"),
    ("name,value,q / Total E,0,0.9 / Total E,10,0.1", {}, "Total E=1", "'q'"),
    (LOTTERY.format("p"), {"probability_column": ""}, "lottery=500 sure=50", ""),
    (LOTTERY.format("cost"), {}, "lottery=500 sure=50", ""),
    ("name,value,best / A,1,0 / A,3,1 / B,5,1 / B,9,0", {}, "A=2 B=7", "--probability-column 'best'"),
    ("name,value,p / A,1,0.04 / A,3,0.2 / B,7,0.01", {}, "A=2 B=7", "'p' may weight the rows; ignored it"),
    *(
        (COUNTS.format(title), {}, "A=1 B=4", "")
        for title in ("count", "Freq", "Anzahl", "件数", "Häufigkeit")
    ),
    (COUNTS.format("lukumäärä"), {"count_column": "lukumäärä"}, "A=1 B=4", ""),
    (COUNTS.format("count"), {"count_column": ""}, "A=5 B=4", ""),
    (COUNTS.format("count") + " / A,0,10 / A,99,0", {}, "A=1/2 B=4", ""),
    ('name,value,count / A,0,"1,999" / A,1,1', {"decimal": "point"}, "A=1/2000", ""),
    ("name,value,kpl / A,0,7 / A,10,1 / B,3,5 / B,5,20", {}, "A=5 B=4", "--count-column 'kpl'"),
    ("name,value,kpl / A,0,4 / A,1,1 / A,8,1", {}, "A=3", "--count-column 'kpl'"),
    ("n,name,value / 1,A,3 / 2,A,5 / 3,B,7 / 4,B,1", {}, "A=4 B=4", "--count-column 'n'"),
    ("n,name,value / 1,A,3 / 2,A,NA / 3,A,5 / 4,B,7", {}, "A=4 B=7", "--count-column 'n'"),
    ("n,name,value / 1,A,3 / 2,A,5 / 1,B,7 / 2,B,1", {}, "A=4 B=4", "--count-column 'n'"),
    ("name,value,weight / A,1,70 / A,3,82 / B,5,64", {}, "A=2 B=5", "--count-column 'weight'"),
    ("name,value,rep / A,1,0 / A,3,1 / B,5,0 / B,5,1 / B,2,2", {}, "A=2 B=4", ""),
    ("name,value,dose / A,1,0.5 / A,3,0.5 / B,5,2.5 / B,7,3", {}, "A=2 B=6", ""),
    ("name,value,n / A,0,7 / A,10,1 / B,3,5 / B,5,20", {"count_column": ""}, "A=5 B=4", ""),
    (
        "name,value,p / A,0,0.75 / B,8,0.25 / C,3,0.5",
        {},
        "A=0 B=8 C=3",
        "'p' may weight the rows; ignored it",
    ),
    ("name,value,frequency / A,1,50.3 / A,3,60.1", {}, "A=2", "'frequency' may weight the rows"),
    (
        "name,value,block,year,id / A,1,1,2019,1 / A,3,2,2021,2 / B,5,1,2019,3 / B,9,2,2020,4",
        {},
        "A=2 B=7",
        "",
    ),
    (
        "name,value,probability" + " / A,1,0.3333333333333333" * 2 + " / A,4,0.3333333333333333",
        {},
        "A=2",
        "1e-16",
    ),
    ("name,value,p" + "".join(f" / A,{i},0.142857142857143" for i in range(7)), {}, "A=3", "rescaled"),
    (GROUPS.format("A Total", "B Total"), {}, CLEAN, "skipped 2 totals"),
    (GROUPS.format("Summe A", "Summe B") + " / Gesamtergebnis,57", {}, CLEAN, "skipped 3 totals"),
    (GROUPS.format("Subtotal", "Subtotal") + " / GRAND TOTAL:,57", {}, CLEAN, "skipped 3 totals"),
    (GROUPS.format("", ""), {}, CLEAN, "skipped 2 totals"),
    (GROUPS.format("A kokku", "B kokku"), {"totals": "skip"}, CLEAN, "skipped 2 totals"),
    (FOUR + " / Total,57 / Average,14.25", {}, CLEAN, "skipped 2 totals"),
    (FOUR + " / Moyenne,14.3", {}, CLEAN, "is the mean of"),
    (FOUR + " / 合計,57", {}, CLEAN, "is the sum of"),
    (FOUR + " / Total,57", {"totals": "keep"}, CLEAN + " Total=57", ""),
    ("name,value / A,0.1 / A,0.2 / Sum,0.30000000000000004", {}, "A=3/20", "skipped 1 total"),
    ("name,year,value / A,a,10 / A,b,20 / A,Total,30 / B,a,12 / B,b,15 / B,Total,27", {}, CLEAN, "skipped 2"),
    ("name,kind,value / A,mean,10 / A,mean,20 / B,mean,15 / B,mean,12", {}, CLEAN, ""),
    ("name,value,site / A,1,YOLO-2 / A,2,YOLO-2 / B,4,YOLO-2 / B,6,KERN", {}, "A=3/2 B=5", ""),
    ("name,value,dose / A,1,1 / A,2,2 / A,2,1 / A,7,none given", {}, "A=3", "text among numbered labels"),
    ("name,value / Total E,36 / Total E,20 / Grand Total,56", {}, "Total E=28", "skipped 1 total"),
    ("name,value / A,7 / A,1 / Sum,8 / B,5 / Sum,5 / Sum,13", {}, "A=4 B=5", "skipped 3 totals"),
    (FOUR + " / Media,14.25", {}, CLEAN, "skipped 1 total"),
    ("name,value / A,1 / A,2 / A Total,9 / B,4", {}, "A=3/2 A Total=9 B=4", "'A Total' is named like a sum"),
    ("name,value,dose / A,1,1 / A,2,2 / A,6,control / Sum,9,", {"totals": "skip"}, "A=3", "kept it"),
    (FOUR + " / Media,40", {}, CLEAN + " Media=40", ""),
    ("name,value,sd / A,3,0.5 / B,7,1.5", {}, "A=3 B=7", "--law normal --column mean='value'"),
    (FOUR + " / Total Energies,40", {}, CLEAN + " Total Energies=40", ""),
    ("name,value / Shell,30 / Total,22 / BP,17", {}, "Shell=30 Total=22 BP=17", "--totals skip"),
    (FOUR + " / Soma,22", {}, CLEAN + " Soma=22", "--totals skip"),
    ("name,value / Total,1 / Total,5 / Shell,2 / Shell,9", {}, "Total=3 Shell=11/2", ""),
    ("name,value / A,10 / A,20 / B,30 / B,6", {}, "A=15 B=18", ""),
    ("name,value / bet,0 / bet,100 / sure,50", {}, "bet=50 sure=50", "--totals skip"),
    ("name,value / A,1 / B,2 / C,3", {}, "A=1 B=2 C=3", "--totals skip"),
    ("name,value / Acme,0 / acme,100 / Acme ,0 / B,40", {}, "Acme=0 acme=100 B=40", "'Acme' and 'acme'"),
    ("name,value / New York,0 / New  York,9", {}, "New York=0 New  York=9", "--merge-names"),
    ("name,value / Acme,0 / acme,90 / AC ME,0 / B,40", {"merge_names": True}, "Acme=30 B=40", ""),
    ("name,value / A,1 / NA,50 / ,70 / B,3", {"missing_names": "skip"}, "A=1 B=3", "2 rows with no name"),
    ("name,value / A,1 / NA,50", {"missing_names": "keep"}, "A=1 NA=50", ""),
    ("name,value / EU,1 / NA,50", {}, "EU=1 NA=50", "--missing-names skip"),
    ("name,value / None,1 / Na,5", {}, "None=1 Na=5", ""),
    ("A,B,C / 1,2,3 / 4,5,6", {"wide": True}, "A=5/2 B=7/2 C=9/2", ""),
    ("Trial, 2020 /  / A;B / 1,5;2 / 2,5; / NA;7", {"wide": True}, "A=2 B=9/2", ""),
    (",A,B / 0,1,2 / 1,4,5", {"wide": True}, "A=5/2 B=7/2", ""),
    ('"A" "B" / "1" 1 2 / "2" 4 5', {"wide": True}, "A=5/2 B=7/2", ""),
    (",Yield,Yield / A,B,C / NA,, / 1,2,7", {"wide": True}, "A=1 B=2 C=7", ""),
    ("Trial,2020 / name,value,note / A,, / A,4,x", {}, "A=4", "skipped 1 row"),
    (",Yield / plot,A,7 / p1,1,2 / p2,3,9", {"wide": True}, "A=2 7=11/2", ""),
    ("A,B,C / 9000,1,4 / 8000.5,2,7", {"wide": True}, "A=34001/4 B=3/2 C=11/2", "'A' lies far above"),
    (
        "A,B / 1,8 / 4,5 / 4,2 /  / 1.7,3",
        {"wide": True},
        "A=107/40 B=9/2",
        "line 6: it stands under a blank line",
    ),
    ("A,B / 1,8 /  / 4,5 /  / 4,5", {"wide": True}, "A=3 B=6", ""),
    ("My offer / 1 / 2", {"wide": True}, "My offer=3/2", ""),
    ("date,A / 2020-01-02,1 / 2020-01-03,2", {"wide": True}, "A=3/2", ""),
    ("A,B / 1 kg,1 / 3 kg,2", {"wide": True}, "B=3/2", "'A' holds no number"),
    ("A,note / 1,x / 2,y", {"wide": True}, "A=3/2", "--ignore-column 'note'"),
    ("year,A,B / 2019,1,2 / 2020,4,5", {"wide": True, "name_column": "year"}, "A=5/2 B=7/2", ""),
    ("vuosi,A / 2019,1 / 2020,4 / 2021,1", {"wide": True}, "vuosi=2020 A=2", "--name-column 'vuosi'"),
    ("1,2 / 3,4 / 5,9", {"wide": True}, "1=4 2=13/2", "add a line of titles"),
    (",A,B,Total / x,1,2,3 / y,4,5,9 / Total,5,7,12", {"wide": True}, "A=5/2 B=7/2", "column 4: 'Total'"),
    ("A,B / 1,2 / 4,5 / 5,7 / 2.5,3.5", {"wide": True, "totals": "skip"}, "A=5/2 B=7/2", "2 totals"),
    ("A,B / kg,t / 1,2", {"wide": True}, "kg=1 t=2", "took the names from line 2"),
    ("A,a / 1,2", {"wide": True, "merge_names": True}, "A=3/2", ""),
]

# The table, the options, and the message.
REFUSED = [
    ("name,value,q / A,NaN,0.75 / A,8,0.25 / B,3,1", {}, "sum to 1/4"),
    ("name,value,N / A,0,7 / A,10,1 / B,3,5 / B,5,20", {}, "--count-column 'N'"),
    *(
        (LOTTERY.format(title).replace("0.99", cell), {}, f"--probability-column '{title}'")
        for title in ("p", "kans")
        for cell in ("", "NaN", "#DIV/0!", "about 0.99")
    ),
    ("name,value,q / A,1,0.33 / A,2,0.33 / A,3,0.33", {}, "--probability-column 'q' --normalize"),
    ("name,value,q / A,1,0.5 / A,2,0.5 / B,1,0.5 / B,2,0.4", {}, "'q' sums to 1, or nearly"),
    ("name,value,q / A,1,0.5 / A,2,0.5 / B,1,0.5 / B,2,O.5", {}, "--probability-column 'q'"),
    ("name,value,q / A,1,0.9 / A,2,0.1 / B,1,", {}, "--probability-column 'q'"),
    ("name,value,q / A,1,0.5 / A,2,0.25 / A,,0.25", {}, "sum to 3/4"),
    ("name,value,kans / A,0,99 / A,1000,1 / B,50,100", {}, "'kans' sums to 100"),
    ("name,value,prior,posterior / A,0,0.5,0.1 / A,1,0.5,0.9", {}, "'prior' and 'posterior'"),
    ("name,value,probability" + " / A,1,0.333333" * 3, {}, "--normalize"),
    *((COUNTS.format(title), {}, f"--count-column '{title}'") for title in ("n", "weight", "lukumäärä")),
    (COUNTS.format("count") + " / B,6,", {}, "line 6, count: the cell is blank"),
    (COUNTS.format("count") + " / B,6,-1", {}, "line 6, count: .*negative"),
    (COUNTS.format("count") + " / C,6,0", {}, "every count of 'C' is 0"),
    (COUNTS.format("count") + " / B,6,1.200", {}, "line 6: '1.200' is ambiguous"),
    (LOTTERY.format("p"), {"count_column": "p"}, "line 2, count: .*--probability-column"),
    (LOTTERY.format("p"), {"count_column": "p", "probability_column": "p"}, "only one"),
    (LOTTERY.format("p"), {"count_column": "n"}, "no column is called 'n'"),
    (GROUPS.format("A kokku", "B kokku"), {}, "line 4: 'A kokku' is the sum.*--totals skip"),
    (GROUPS.format("Vahesumma", "Vahesumma"), {}, "line 4: .*--totals"),
    (GROUPS.format("Subtotal", "Subtotal").replace("27", "99"), {}, "--totals"),
    (FOUR + " / Kokku,57", {}, "line 6: .*sum.*--totals"),
    (FOUR + " / Keskmine,14.25", {}, "line 6: .*mean.*--totals"),
    (FOUR + " / Summe,59 / Mittelwert,14.75", {}, "line 6: .*--totals"),
    (FOUR + " / Total,99", {}, "line 6: .*--totals"),
    (FOUR + " / Total sales,57", {}, "line 6: .*--totals"),
    (FOUR.replace("value", "value / Total,57"), {}, "line 2: .*--totals"),
    ('"name","value" / "A",1 / NA,50 / NA,70 / "B",3', {}, "line 3: the name 'NA'.*--missing-names skip"),
    *((FOUR + f" / {name},5", {}, "line 6: .*--missing-names") for name in ("", "NaN", "NULL", "#N/A")),
    (FOUR + " / #REF!,5", {}, "line 6: the name is the spreadsheet error"),
    ("A,B / 1,2 / 4,5 / 5,7", {"wide": True}, "line 4: .*sum.*--totals"),
    ("A,B,C / 1,2,3 / 4,5,9 / 2,9,11", {"wide": True}, "column 3: 'C'.*--totals"),
    ("year,A / 2019,1 / 2020,4", {"wide": True}, "--name-column 'year'"),
    ("A,B / 1,2 / 4,x", {"wide": True}, "line 3, 'B': 'x'"),
    ("A,A / 1,2", {"wide": True}, "two columns"),
    ("A,,B / 1,2,5", {"wide": True}, "column 2 has numbers but no title"),
    ("A,B / 1,2,3", {"wide": True}, "more cells"),
    ("A\tB / 1.200\t950", {"wide": True}, "--decimal"),
    (FOUR, {"wide": True}, "leave out --wide"),
    ("A,B / 1,2", {"wide": True, "problem": "pandora"}, "costs"),
    ("A,B / 1,2", {"wide": True, "count_column": "B"}, "with --wide"),
    (FOUR, {"totals": "drop"}, "totals"),
]


@pytest.mark.parametrize(("table", "options", "expected", "notice"), READ)
def test_what_is_read(means, table, options, expected, notice):
    found, notices = means(table, **options)
    assert found == expected
    assert notice in notices if notice else not notices, notices


@pytest.mark.parametrize(("table", "options", "message"), REFUSED)
def test_what_is_refused(means, table, options, message):
    with pytest.raises(InputError, match=message):
        means(table, **options)


def test_totals_are_found_under_long_groups(means):
    table = "name,value" + " / A,1 / A,3" * 2500 + " / A Total,10000" + " / B,5" * 5000 + " / Total,35000"
    found, notices = means(table)
    assert (found, "skipped 2 totals" in notices) == ("A=2 B=5", True)


@settings(max_examples=200)
@given(st.lists(st.tuples(st.sampled_from("ABCDEF"), st.integers(-2, 6)), min_size=1, max_size=12))
def test_rows_with_ordinary_names_are_never_dropped_unasked(read, rows):
    samples = defaultdict(list)
    for name, value in rows:
        samples[name].append(value)
    expected = Prophets([Distribution.from_samples(values, name=name) for name, values in samples.items()])
    table = "name,value\n" + "".join(f"{name},{value}\n" for name, value in rows)
    assert read(table, totals="keep") == expected
    with contextlib.suppress(InputError):
        assert read(table) == expected
