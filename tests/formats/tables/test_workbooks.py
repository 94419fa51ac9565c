import datetime
import io
import zipfile

import openpyxl
import pytest
import xlsxwriter

from exactstoch import InputError

HEADER = ["name", "value"]


def workbook(merged=(), **sheets):
    """Written by openpyxl, which stores no result for a formula."""
    book, content = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        for cells in merged:
            sheet.merge_cells(cells)
    book.save(content)
    return content.getvalue()


def with_results(rows, mode="auto"):
    """Written by XlsxWriter, which stores 0 for a formula unless it is paired with its result."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        book.set_calc_mode(mode)
        sheet = book.add_worksheet()
        for i, row in enumerate(rows):
            for j, cell in enumerate(row):
                if isinstance(cell, tuple):
                    sheet.write_formula(i, j, cell[0], None, cell[1])
                else:
                    sheet.write(i, j, cell)
    return content.getvalue()


def without_request_to_calculate(data, added=()):
    content = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(content, "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b'fullCalcOnLoad="1"', b""))
        for name in added:
            new.writestr(name, "<calcChain/>")
    return content.getvalue()


def test_a_workbook_gives_the_same_instance_as_text(read):
    rows = [
        ["Trial"],
        [],
        ["Name", "Value", "Probability"],
        ["é", 1200.5, 0.25],
        ["é", 0, "75%"],
        ["B", 3, 1],
    ]
    expected = read("name,value,probability\né,1200.5,0.25\né,0,0.75\nB,3,1\n")
    assert read(workbook(data=rows)) == expected
    two = workbook(old=rows[:3], new=rows)
    with pytest.raises(InputError, match="--sheet"):
        read(two)
    assert read(two, sheet="new") == expected


@pytest.mark.parametrize("cell", ["=1+1", datetime.date(2020, 1, 2), True, "#DIV/0!"])
def test_a_cell_that_is_no_number_is_not_taken_for_one_or_for_a_blank(read, cell):
    with pytest.raises(InputError, match="sheet 'data', row 2, value"):
        read(workbook(data=[HEADER, ["a", cell]]))


def test_a_merged_name_holds_for_each_of_its_rows(means):
    rows = [HEADER, ["A", 0], [None, 10], [None, 5], [7, 1], [None, 2]]
    assert means(workbook(["A2:A4", "A5:A6"], data=rows)) == ("A=5 7=3/2", "")
    with pytest.raises(InputError, match="row 4: the name is blank"):
        means(workbook(["A2:A3", "A5:A6"], data=[HEADER, ["A", 0], [None, 10], [None, 6], *rows[4:]]))


def test_a_merged_value_is_one_observation(means):
    assert means(workbook(["B2:B3"], data=[HEADER, ["A", 2], ["A"], ["A", 8]]))[0] == "A=5"


UNCALCULATED = [HEADER, ["A", "=50*2"], ["B", 60]]


@pytest.mark.parametrize(
    ("data", "options"),
    [
        (with_results(UNCALCULATED), {}),
        (with_results(UNCALCULATED, "manual"), {}),
        (without_request_to_calculate(with_results(UNCALCULATED)), {}),
        (with_results([*UNCALCULATED, ["C", ("=1+1", 2)]]), {}),
        (with_results([HEADER, ["A", "{=SUM(1,2)}"]]), {}),
        (with_results([HEADER, ['="A"&1', 5]]), {}),
        (workbook(data=[HEADER, ['="A"&1', 5]]), {}),
        (with_results([[*HEADER, "p"], ["A", 1, "=1/4"], ["A", 2, "=3/4"]]), {}),
        (with_results([["A", "B"], ["=50*2", "=1"]]), {"wide": True}),
    ],
    ids=range(9),
)
def test_a_formula_that_was_never_calculated_is_refused(read, data, options):
    with pytest.raises(InputError, match=r"row 2.*formula.*never calculated"):
        read(data, **options)


def test_calculated_formulas_are_read_even_if_they_give_zero(means):
    assert means(with_results([HEADER, [('="A"', "A"), ("=50*2", 100)]])) == ("A=100", "")
    saved = without_request_to_calculate(with_results([HEADER, ["A", "=1-1"]]), ["xl/calcChain.xml"])
    assert means(saved) == ("A=0", "")


def test_an_uncalculated_column_that_is_not_read_gets_a_notice(means):
    found, notices = means(with_results([[*HEADER, "double"], ["A", 1, "=2*B2"], ["A", 3, "=2*B3"]]))
    assert found == "A=2"
    assert "'double' has formulas that were never calculated" in notices


@pytest.mark.parametrize("name", ["#REF!", ("=NOSUCH()", "#NAME?")])
def test_an_error_is_no_name(read, name):
    with pytest.raises(InputError, match="row 2: the name is the spreadsheet error"):
        read(with_results([HEADER, [name, 5]]))
