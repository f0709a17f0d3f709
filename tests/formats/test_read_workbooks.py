import datetime
import io
import zipfile

import openpyxl
import pytest
import xlsxwriter

from moco_core import InputError
from moco_core.formats.options import ReadOptions
from moco_core.formats.reading import read_files
from moco_core.model.questions import Ambiguous

LINKS = [["from", "to", "cost"], [7, "007", 0.1 + 0.2], ["7", 8.0, 2]]


def xlsx(sheets, far_cell=None):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"default_date_format": "h:mm"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
        if far_cell:
            sheet.write(far_cell, 1)
    return buffer.getvalue()


def ods(rows, gap=1):
    def line(row):
        cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
        cells = (text if str(text).startswith("<") else cell.format(text) for text in row)
        return f"<table:table-row>{''.join(cells)}</table:table-row>"

    blank = f'<table:table-row table:number-rows-repeated="{gap}"><table:table-cell/></table:table-row>'
    sheet = (
        f'<table:table table:name="Links">{line(rows[0])}{blank}{"".join(map(line, rows[1:]))}</table:table>'
    )
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", f"<office:document-content>{sheet}</office:document-content>")
    return buffer.getvalue()


def book(content, **options):
    return read_files([("book", content)], ReadOptions(**options))


def test_cells_read_as_the_spreadsheet_shows_them():
    data = book(xlsx({"Links": [["Title"], [], *LINKS]}))
    assert list(data.network.nodes) == ["7", "007", "8"]
    assert (data.numbers("cost", 15).integers.tolist(), data.where(0)) == ([3, 20], "row 4")


def test_true_numbers_mix_with_decimal_commas_typed_as_text():
    data = book(xlsx({"Offers": [["name", "cost"], ["a", "1,5"], ["b", 1.125]]}))
    assert data.numbers("cost", 6).integers.tolist() == [1500, 1125]


def test_times_are_durations():
    data = book(
        xlsx({"Offers": [["name", "time"], ["a", datetime.time(1, 30)], ["b", datetime.time(0, 20)]]})
    )
    assert data.numbers("time", 6).integers.tolist() == [90, 20]


def test_the_sheets_of_edges_and_nodes_are_found_among_others():
    nodes = [["id", "x", "y"], [7, 0, 0], ["007", 3, 4], [8, 0, 2]]
    data = book(xlsx({"About": [["Made in May"]], "Nodes": nodes, "Links": LINKS}))
    assert data.numbers("length", 6).integers.tolist() == [5, 2]


def test_two_sheets_of_edges_become_a_question():
    content = xlsx({"May": LINKS, "June": LINKS[:2]})
    with pytest.raises(Ambiguous, match="sheet=") as asked:
        book(content)
    assert (asked.value.option, list(asked.value.answers)) == ("sheet", ["May", "June"])
    assert len(book(content, sheet="june").table) == 1
    with pytest.raises(InputError, match="Did you mean 'June'"):
        book(content, sheet="Juni")


def test_each_sheet_may_be_one_criterion_of_an_assignment():
    matrix = [["", "t1", "t2"], ["Ann", 1, 2], ["Bo", 3, 4]]
    data = book(xlsx({"cost": matrix, "time": matrix}))
    assert data.columns == ("worker", "task", "cost", "time")
    assert data.numbers("time", 6).integers.tolist() == [1, 2, 3, 4]


def test_ods():
    data = book(ods([["from", "to", "cost"], ["A", "B", "2.5"]]))
    assert (data.numbers("cost", 6).integers.tolist(), data.where(0)) == ([25], "row 3")


@pytest.mark.parametrize(
    "content", [xlsx({"Links": LINKS}, "XFD1048576"), ods(LINKS, gap=10**9)], ids=["xlsx", "ods"]
)
def test_a_far_off_cell_is_refused_before_it_fills_the_memory(content):
    with pytest.raises(InputError, match="limit"):
        book(content)


@pytest.mark.parametrize(
    "content", [xlsx({"Links": LINKS})[:-40], b"\xd0\xcf\x11\xe0" + bytes(600)], ids=["xlsx", "xls"]
)
def test_a_damaged_workbook_is_refused(content):
    with pytest.raises(InputError, match="again"):
        book(content)


def edited(rows, merged=(), formats=None):
    """As openpyxl saves it: formulas have no stored value."""
    workbook, buffer = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        workbook.active.append(row)
    for cells in merged:
        workbook.active.merge_cells(cells)
    for cell, form in (formats or {}).items():
        workbook.active[cell].number_format = form
    workbook.save(buffer)
    return buffer.getvalue()


def calculated(*results):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as workbook:
        sheet = workbook.add_worksheet()
        sheet.write_row(0, 0, ["from", "to", "km", "cost"])
        for row, result in enumerate(results, 1):
            sheet.write_row(row, 0, ["A", "B", row])
            sheet.write_formula(row, 3, f"=C{row + 1}*2", None, result)
    return buffer.getvalue()


def ods_cost(cell):
    return ods([["from", "to", "km", "cost"], ["A", "B", "1", cell], ["A", "B", "2", "4"]])


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (edited([["from", "to", "km", "cost"], ["A", "B", 1, "=C2*2"], ["A", "B", 2, 4]]), "row 2.*formula"),
        (calculated(0, 0), "row 2.*formula that was never calculated"),
        (calculated(2, "#DIV/0!"), "row 3.*#DIV/0!"),
        (ods_cost('<table:table-cell table:formula="of:=[.C3]*2"/>'), "row 3.*formula"),
        (
            ods_cost(
                '<table:table-cell table:formula="of:=1/0" office:value-type="string" office:string-value="" '
                'calcext:value-type="error"><text:p>#DIV/0!</text:p></table:table-cell>'
            ),
            "row 3.*#DIV/0!",
        ),
    ],
    ids=["no value", "zeros", "error", "ods no value", "ods error"],
)
def test_a_formula_without_a_result_is_refused_once_its_column_is_used(content, cause):
    data = book(content, empty={"cost": 0})
    assert data.numbers("km", 6).integers.tolist() == [1, 2]
    with pytest.raises(InputError, match=f"'cost', {cause}"):
        data.numbers("cost", 6)


def test_stored_results_are_used():
    assert book(calculated(0, 4)).numbers("cost", 6).integers.tolist() == [0, 4]
    assert book(calculated(0, 0), no_guess="formulas").numbers("cost", 6).integers.tolist() == [0, 0]


def test_a_broken_cell_is_neither_a_node_nor_a_forbidden_pair():
    with pytest.raises(InputError, match=r"'from', row 3.*formula"):
        book(edited([["from", "to", "cost"], ["A", "B", 1], ["=B2", "C", 2]]))
    matrix = book(edited([["", "t1", "t2"], ["Ann", 1, "#REF!"], ["Bo", 3, 4]]), family="assignment")
    with pytest.raises(InputError, match="#REF!"):
        matrix.numbers("Sheet", 6)


def test_uncalculated_summaries_are_left_out():
    rows = [["name", "cost"], ["a", 1], ["b", 2], ["Total", "=SUM(B2:B3)"], ["Mean", "=AVERAGE(B2:B3)"]]
    assert book(edited(rows)).row_names == ["a", "b"]


def test_merged_cells_hold_in_each_of_their_rows():
    rows = [["Links"], ["from", "to", "Criteria"], ["", "", "cost", "time"]]
    rows += [["A", "B", 1, 5], [None, "C", 2], ["B", "C", 3]]
    content = edited(rows, ["A1:D1", "A2:A3", "B2:B3", "C2:D2", "A4:A5", "D4:D5", "C6:D6"])
    data = book(content)
    assert data.columns == ("from", "to", "cost", "time")
    assert data.table.to_numpy().tolist() == [list("AB15"), list("AC25"), list("BC33")]
    assert book(content, no_guess="merged-cells").table["from"].tolist() == ["A", "", "B"]


def test_merged_cells_in_ods_and_in_a_matrix():
    spanning = '<table:table-cell table:number-rows-spanned="2" office:value-type="float" office:value="7"/>'
    content = ods([["from", "to", "cost"], [spanning, "B", "1"], ["<table:covered-table-cell/>", "C", "2"]])
    assert book(content).table["from"].tolist() == ["7", "7"]
    matrix = edited([["", "t1", "t2"], ["Ann", 1], ["Bo", 3, 4]], ["B2:C2"])
    assert book(matrix, family="assignment").numbers("Sheet", 6).integers.tolist() == [1, 1, 3, 4]


@pytest.mark.parametrize("form", ["[h]:mm", "h:mm"])
@pytest.mark.parametrize(
    ("column", "expected"), [("Hours", [30, 3]), ("time (min)", [1800, 180]), ("time (s)", [108_000, 10_800])]
)
def test_durations_above_a_day_count_in_the_headers_unit(form, column, expected):
    content = edited([["job", column], ["a", 1.25], ["b", 0.125]], formats={"B2": form, "B3": form})
    assert book(content).numbers(column, 6).integers.tolist() == expected


def test_durations_in_ods_and_parts_of_seconds():
    cell = '<table:table-cell office:value-type="time" office:time-value="{}"/>'.format
    data = book(ods([["job", "time (h)", "lap"], ["a", cell("PT30H15M00S"), cell("PT00H01M23.45S")]]))
    assert [data.numbers(column, 6).integers.tolist() for column in ("time", "lap")] == [[3025], [8345]]
