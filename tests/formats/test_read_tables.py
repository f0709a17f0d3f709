import bz2
import gzip
import io
import lzma
import pickle
import zipfile

import pandas as pd
import pytest

from moco_core import InputError, read
from moco_core.formats import limits
from moco_core.formats.options import ReadOptions
from moco_core.formats.reading import read_files
from moco_core.formats.summary import summarise
from moco_core.model.questions import Ambiguous, EmptyCells

CLEAN = "from,to,cost,time\nMálaga,Cádiz,1200.5,2\nCádiz,NA,30,0.25\nNA,007,4,1\n007,1e3,5,3\n"
EDGES = [("Málaga", "Cádiz"), ("Cádiz", "NA"), ("NA", "007"), ("007", "1e3")]
HEADER, *ROWS = CLEAN.splitlines()


def table(content, name="data.csv", /, **options):
    return read_files(
        [(name, content.encode() if isinstance(content, str) else content)], ReadOptions(**options)
    )


def values(data, column):
    found = data.numbers(column, 6)
    return [integer / 10**found.places for integer in found.integers.tolist()]


def edges(data):
    network = data.network
    return list(zip(network.nodes[network.tails], network.nodes[network.heads]))


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return buffer.getvalue()


SAVED = {
    **{
        code: CLEAN.encode(code)
        for code in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "mac_roman")
    },
    "windows": CLEAN.replace("\n", "\r\n"),
    "old mac": CLEAN.replace("\n", "\r"),
    "decomposed": CLEAN.replace("á", "a\u0301", 2),
    "tabs": CLEAN.replace(",", "\t"),
    "continental": CLEAN.replace(",", ";").replace(".", ",").replace("1200", "1.200"),
    "sep line": "sep=^\n" + CLEAN.replace(",", "^"),
    "spaces": CLEAN.replace(",", " "),
    "spaces and decimal commas": CLEAN.replace(",", "  ").replace(".", ","),
    "typed": CLEAN.replace(",", " , ").replace("from", "ORIGIN").replace("to", "Destination"),
    "quoted": "\n".join('"' + line.replace(",", '", "') + '"' for line in CLEAN.splitlines()),
    "currency": CLEAN.replace("1200.5", '"$1,200.50"').replace(",30,", ",$ 30,"),
    "title": "Links, as of May\nAuthor,Ann\n\n" + CLEAN,
    "blank rows and margin": "\n,,,,\n".join("," + line for line in CLEAN.splitlines()),
    "comments": "# made by hand\n#" + CLEAN.replace("NA,007", "# a remark\nNA,007"),
    "total and footnote": CLEAN + "Total,,1239.5,6.25\n\nSource: timetable\n",
    "header again": "\n".join([HEADER, *ROWS[:2], HEADER, *ROWS[2:]]),
    "pandas index": "\n".join(["," + HEADER, *(f"{i},{row}" for i, row in enumerate(ROWS))]),
    "R row names": "\n".join([HEADER, *(f"{i},{row}" for i, row in enumerate(ROWS, 1))]),
    "markdown": "\n".join(f"| {line.replace(',', ' | ')} |" for line in [HEADER, "---,---,---,---", *ROWS]),
    "protected zeros": CLEAN.replace("007", '="007"'),
    "units row": "\n".join([HEADER, ",,EUR,[h]", *ROWS]),
    "each line one cell": "".join(f'"{line}"\n' for line in CLEAN.splitlines()),
    "padded with semicolons": CLEAN.replace("\n", ";;\n"),
    "code fence": f"```csv\n{CLEAN}```\n",
    "NUL padding": CLEAN.replace("NA,", "NA\0\0,"),
    "gzip": gzip.compress(CLEAN.encode()),
    "bzip2": bz2.compress(CLEAN.encode()),
    "xz": lzma.compress(CLEAN.encode()),
    "zip": zipped({"links/a.csv": CLEAN, "__MACOSX/._a.csv": "junk"}),
}


@pytest.mark.parametrize("way", SAVED)
def test_an_ordinary_file_reads_like_the_clean_one(way):
    data = table(SAVED[way])
    assert edges(data) == EDGES
    assert values(data, "cost") == [1200.5, 30, 4, 5]
    assert values(data, "time") == [2, 0.25, 1, 3]
    assert len(data.columns) == 4


@pytest.mark.parametrize(
    ("code", "names"),
    [
        ("cp1250", ["Łódź", "Wrocław", "Gdańsk"]),
        ("cp1251", ["Москва", "Новосибирск", "Казань"]),
        ("cp932", ["とうきょう", "横浜", "さいたま"]),
    ],
)
def test_other_code_pages_are_guessed_with_a_note(code, names):
    data = table(("name,cost\n" + "".join(f"{name},1\n" for name in names)).encode(code))
    assert data.row_names == names
    assert "encoding=" in data.notes[0]


def test_aligned_text_keeps_spaces_in_names_and_empty_cells():
    data = table(
        "from       to         toll  time\nNew York   Boston           4\nBoston     Cape Cod   2     1\n"
    )
    assert edges(data) == [("New York", "Boston"), ("Boston", "Cape Cod")]
    assert values(data, "time") == [4, 1]


def test_a_table_with_no_header_gets_names_and_a_note():
    data = table("u,v,3,4\nv,w,5,6\n")
    assert data.columns == ("from", "to", "c1", "c2")
    assert values(data, "c2") == [4, 6]
    assert "header=" in data.notes[0]
    assert table("1,2\n3,4\n", family="choice").columns == ("c1", "c2")
    assert table("a,1,2\nb,3,4\n", family="location").place_pair == ("x", "y")


@pytest.mark.parametrize("title", ["Offers, May 2026\n\n", "Trips from A to B\n"])
def test_a_title_is_not_taken_for_the_header(title):
    assert table(title + "hotel,price\nOld Inn,15\nRitz,25\n").columns == ("hotel", "price")


def test_a_first_line_of_sizes_is_left_out():
    assert edges(table("3 2\n1 2 5\n2 3 6\n")) == [("1", "2"), ("2", "3")]


def test_a_header_may_hold_years():
    assert table("name,2025,2026\na,1,2\n").columns == ("name", "2025", "2026")
    assert table("plan,2025,2026\na,1,2\n", header=1).columns == ("plan", "2025", "2026")


def test_a_total_is_not_an_item():
    data = table("item,weight,value\nrope,1,2\ntent,3,4\nTotal,4,6\n")
    assert data.row_names == ["rope", "tent"]
    assert "Total" in data.notes[0]


@pytest.mark.parametrize(
    ("column", "cells", "expected"),
    [
        ("risk", ["12%", "0.5 %"], [12, 0.5]),
        ("time", ["1:30", "0:20"], [90, 20]),
        ("time (h)", ["1:30", "2"], [1.5, 2]),
        ("cost", ["1'250.50 CHF", "(3)", "−2"], [1250.5, -3, -2]),
        ("cost", ["1 250,5 €", "1,250"], [1250.5, 1.25]),
        ("cost", ["１２．５", "7.5-"], [12.5, -7.5]),
        ("cost", ["1e3", "+2.5E-1"], [1000, 0.25]),
    ],
)
def test_numbers_as_people_write_them(column, cells, expected):
    assert values(table(f"name\t{column}\n" + "".join(f"a\t{cell}\n" for cell in cells)), column) == expected


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Title\n\nfrom,to,cost\nA,B,1\n\nB,C,soon\n", ["'cost'", "row 6", "'soon'"]),
        ("from,to,cost\nA,B,1\nB,C,inf\n", ["row 3", "finite"]),
        ("from,to,cost\nA,B,1\nB,C,1e400\n", ["row 3", "digits"]),
        ("from,to,cost\nA,B,€1\nB,C,$2\n", ["row 3", "units"]),
        ("from,to,cost\nA,B,1:30\nB,C,2\n", ["row 3", "units"]),
        ("from;to;cost\nA;B;1,5\nB;C;2.5\n", ["row 3", "decimal mark"]),
        ("from,to,cost\nA,B,1\nB,C,2,5\n", ["Row 3", "4 cells"]),
        ('from,to,cost\nA,"B,1\nB,C,2\n', ["Row 2", "quotation"]),
        ('from,to,cost\nA,B,"1\nB,C,2\n', ["Row 2", "quotation"]),
        ("from,to,cost\n\nA,B,1\n\n\nB,C,x\n", ["row 6"]),
        ("from,to,cost,cost\nA,B,1,2\n", ["several columns"]),
        ("from,to,kost\nA,B,1\n", ["Did you mean 'kost'"]),
        ("from,to,cost\n", ["empty"]),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR\x01\x02" * 3, ["text"]),
        (gzip.compress(CLEAN.encode())[:-12], ["damaged"]),
        (CLEAN.encode() + "Cádiz,NA,1,1\n".encode("cp1252"), ["line 6", "encoding="]),
    ],
)
def test_a_refusal_names_the_place_and_the_cause(text, words):
    with pytest.raises(InputError) as refusal:
        table(text).numbers("cost", 6)
    assert [word for word in words if word not in str(refusal.value)] == []


@pytest.mark.parametrize("text", ['from,to,cost\nA,B,"1,250"\n', "from;to;cost\nA;B;1.250\n"])
def test_a_separator_that_could_mean_either_becomes_a_question(text):
    with pytest.raises(Ambiguous, match="decimal_mark=") as asked:
        table(text).numbers("cost", 6)
    question = pickle.loads(pickle.dumps(asked.value))
    assert len(question.answers) == 2
    for label, answer in question.answers.items():
        assert values(table(text, **{question.option: answer}), "cost") == [float(label)]


def test_another_column_settles_the_decimal_mark():
    assert values(table("from;to;cost;time\nA;B;1.250;0,5\n"), "cost") == [1250]


def test_an_empty_cell_is_refused_until_the_user_decides():
    text = "from;to;cost\nA;B;1,5\nB;C;\nC;D;n/a\nD;E;2\n"
    with pytest.raises(EmptyCells, match="row 3") as asked:
        table(text).numbers("cost", 6)
    assert (asked.value.column, asked.value.rows) == ("cost", (1, 2))
    assert values(table(text, empty={"cost": 0.5}), "cost") == [1.5, 0.5, 0.5, 2]
    dropped = table(text, empty={"cost": "drop"})
    assert (edges(dropped), dropped.where(1)) == ([("A", "B"), ("D", "E")], "row 5")
    assert "Dropped 2 rows" in dropped.notes[0]


def test_gephis_type_column_gives_the_direction():
    assert table("Source,Target,Type\nA,B,Directed\n").directed
    assert not table("Source,Target,Type\nA,B,road\n").directed
    mixed = table("Source,Target,Type\nA,B,Undirected\nB,C,Directed\n")
    assert mixed.directed
    assert edges(mixed) == [("A", "B"), ("B", "C"), ("B", "A")]
    assert mixed.data_rows.tolist() == [0, 1, 0]


def test_roles_can_be_stated():
    assert edges(table("road,a,b,cost\nM1,X,Y,1\n", ends=("B", "a"))) == [("Y", "X")]
    assert table("code,town,e,n\nq,Ely,1,2\n", name="town").row_names == ["Ely"]
    assert table("code,town,e,n\nq,Ely,1,2\n", xy=("e", "n")).place_pair == ("e", "n")


def test_a_table_of_nodes_gives_coordinates_and_lengths(tmp_path):
    (tmp_path / "nodes.csv").write_text("label,key,x,y\nfirst,A,0,0\nsecond,B,3,4\n")
    (tmp_path / "edges.csv").write_text("from,to,cost\nA,B,1\n")
    data = read(tmp_path / "nodes.csv", tmp_path / "edges.csv")
    assert values(data, "length") == [5]
    assert data.coordinates.loc["B"].tolist() == [3, 4]


def test_an_edge_with_an_unplaced_end_has_no_length(tmp_path):
    (tmp_path / "nodes.csv").write_text("name,x,y\nA,0,0\nB,3,4\n")
    (tmp_path / "edges.csv").write_text("from,to,cost\nA,B,1\nB,C,2\n")
    files = tmp_path / "edges.csv", tmp_path / "nodes.csv"
    with pytest.raises(EmptyCells, match="row 3"):
        values(read(*files), "length")
    assert values(read(*files, empty={"length": 9}), "length") == [5, 9]


def test_a_symmetric_adjacency_matrix_is_an_undirected_graph():
    text = ",A,B,C\nA,0,2,0\nB,2,0,5\nC,0,5,0\n"
    data = table(text, "km.csv")
    assert (edges(data), values(data, "km"), data.directed) == ([("A", "B"), ("B", "C")], [2, 5], False)
    assert edges(table("A,B,C\n0,1,0\n1,0,3\n0,3,0\n", family="tree")) == edges(data)
    assert len(table(text, directed=True).table) == 4
    assert edges(table("0 2 0\n2 0 5\n0 5 0\n", family="path")) == [("1", "2"), ("2", "3")]


def test_where_a_matrix_has_empty_cells_a_zero_is_an_edge():
    data = table("km,A,B,C\nA,,0,\nB,1,,5\nC,,,\n")
    assert (edges(data), data.directed) == ([("A", "B"), ("B", "A"), ("B", "C")], True)


def test_assignment_matrices_are_matched_by_label():
    files = [
        ("cost.csv", b",t1,t2,t3\nAnn,1,2,\nBo,4,5,6\n"),
        ("time.csv", b",t3,t2,t1\nBo,60,50,40\nAnn,x,20,10\n"),
    ]
    data = read_files(files, ReadOptions(family="assignment"))
    assert edges(data) == [("Ann", "t1"), ("Ann", "t2"), ("Bo", "t1"), ("Bo", "t2"), ("Bo", "t3")]
    assert values(data, "time") == [10 * cost for cost in values(data, "cost")]
    with pytest.raises(InputError, match="'Bo'"):
        read_files(
            [files[0], ("time.csv", files[1][1].replace(b"Bo", b"Cy"))], ReadOptions(family="assignment")
        )


def test_a_matrixs_totals_are_neither_workers_nor_tasks():
    data = table(",t1,t2,Sum\nAnn,1,2,3\nBo,3,4,7\nTotal,4,6,10\n", "cost.csv", family="assignment")
    assert values(data, "cost") == [1, 2, 3, 4]


def test_a_no_break_space_is_a_space():
    assert len(table("from,to\nA,New York\nNew\u00a0York,B\n").network.nodes) == 3


def test_bare_numbers_for_an_assignment_become_a_question():
    with pytest.raises(Ambiguous, match="layout="):
        table("1 2 3\n4 5 6\n7 8 9\n", family="assignment")
    assert len(table("1 2 3\n4 5 6\n7 8 9\n", layout="assignment").table) == 9
    assert len(table("1 1 3\n1 2 6\n2 1 9\n2 2 4\n", family="assignment").table) == 4


def test_the_summary_tells_roles_counts_and_what_to_look_at():
    summary = summarise(table("from,to,cost,toll,kind\nA,B,0.1234567,,x\nB,A,1,2,y\nC,c,2,3,z\n"))
    assert [column.role for column in summary.columns] == ["from", "to", "number", "number", "text"]
    assert summary.counts == {"nodes": 4, "edges": 3, "components": 2, "parallel edges": 1, "loops": 0}
    assert isinstance(summary.columns[3].fault, EmptyCells)
    assert summary.preview.index.tolist() == [2, 3, 4]
    for words in ("'C' and 'c' look alike", "2 components", "1 parallel edge", "rounded"):
        assert any(words in note for note in summary.notes)


@pytest.mark.parametrize(
    ("limit", "content"),
    [
        ("FILE_BYTES", CLEAN),
        ("UNPACKED_BYTES", gzip.compress(CLEAN.encode())),
        ("UNPACKED_BYTES", zipped({"a.csv": CLEAN})),
        ("ROWS", CLEAN),
        ("COLUMNS", CLEAN),
        ("CELLS", CLEAN),
    ],
)
def test_input_past_a_limit_is_refused(monkeypatch, limit, content):
    monkeypatch.setattr(limits, limit, 3)
    with pytest.raises(InputError, match="limit"):
        table(content)


def test_read_refuses_unknown_options_and_missing_files(tmp_path):
    with pytest.raises(InputError, match="Did you mean 'sheet'"):
        read(tmp_path / "a.csv", sheets="x")
    with pytest.raises(InputError, match="Cannot open"):
        read(tmp_path / "a.csv")


def test_full_width_names():
    text = "ｆｒｏｍ，ｔｏ，ｃｏｓｔ\nＡ１，Ｂ，１\nB，Ｃ，２\n"
    data = table(text)
    assert (edges(data), values(data, "cost")) == ([("Ａ１", "Ｂ"), ("Ｂ", "Ｃ")], [1, 2])
    assert data.network.find("A1", "source") == 0
    assert len(table(text, no_guess="full-width").network.nodes) == 4


ROUTES = pd.DataFrame(
    {"from": ["New York", "Rye"], "to": ["Rye", "Cape Cod"], "lead time": [1.5, 12.25], "n": [7, 100]}
)
POLARS = """shape: (2, 4)
┌──────────┬──────────┬───────────┬─────┐
│ from     ┆ to       ┆ lead time ┆ n   │
│ ---      ┆ ---      ┆ ---       ┆ --- │
│ str      ┆ str      ┆ f64       ┆ i64 │
╞══════════╪══════════╪═══════════╪═════╡
│ New York ┆ Rye      ┆ 1.5       ┆ 7   │
│ Rye      ┆ Cape Cod ┆ 12.25     ┆ 100 │
└──────────┴──────────┴───────────┴─────┘
"""


@pytest.mark.parametrize(
    "text",
    [
        str(ROUTES),
        str(ROUTES.set_axis([4, 17])),
        str(ROUTES.rename_axis("id")),
        str(ROUTES.set_index("from")),
        ROUTES.to_string(show_dimensions=True),
        ROUTES.to_string(index=False),
        f">>> routes\n{ROUTES}\n>>> ",
        POLARS,
    ],
)
def test_a_printed_frame(text):
    data = table(text)
    assert (edges(data), values(data, "lead time")) == (
        [("New York", "Rye"), ("Rye", "Cape Cod")],
        [1.5, 12.25],
    )


@pytest.mark.parametrize(
    ("shortening", "word"),
    [({"max_rows": 4}, "truncated"), ({"max_cols": 2}, "truncated"), ({"line_width": 25}, "wrapped")],
)
def test_a_shortened_print_is_refused(shortening, word):
    with pytest.raises(InputError, match=word):
        table(pd.concat([ROUTES] * 5, ignore_index=True).to_string(**shortening))


@pytest.mark.parametrize(
    ("header", "names"),
    [
        ("from,to,Criteria,\n,,cost,time", ("from", "to", "cost", "time")),
        ("from,to,Criteria,Criteria\n,,cost,time", ("from", "to", "cost", "time")),
        ("Link,,Criteria,\nfrom,to,cost,time", ("from", "to", "cost", "time")),
        ("Offer,Maker,Criteria,\n,,cost,time", ("Offer", "Maker", "cost", "time")),
        (
            "Offer,Cost,,Time,\n,low,high,low,high",
            ("Offer", "Cost low", "Cost high", "Time low", "Time high"),
        ),
        ("from,to,cost,Time,\n,,EUR,day,night", ("from", "to", "cost (EUR)", "day", "night")),
        ("from,to,Criteria,\n,,cost,time\n,,EUR,min", ("from", "to", "cost (EUR)", "time (min)")),
    ],
)
def test_a_header_of_two_rows(header, names):
    row = ",".join("A" if name in ("from", "to", "Offer", "Maker") else "1" for name in names)
    data = table(f"{header}\n{row}\n{row}\n")
    assert (data.columns, len(data.table)) == (names, 2)
    assert "two-row-header" in data.notes[0]


@pytest.mark.parametrize(
    ("column", "cells", "expected"),
    [
        ("Work hours", ["26:30", "2", "0:07:30"], [26.5, 2, 0.125]),
        ("time (min)", ["0:12:30", "1:00:00"], [12.5, 60]),
        ("days", ["36:00"], [1.5]),
    ],
)
def test_durations_count_in_the_unit_that_the_header_names(column, cells, expected):
    text = f"name;{column}\n" + "".join(f"a;{cell}\n" for cell in cells)
    assert values(table(text), column) == expected
    assert table(text, no_guess="durations").table[column].tolist() == cells
