"""JSON tables and Parquet give the table that the same data give as CSV."""

import json
from decimal import Decimal

import pandas as pd
import pyarrow as pa
import pytest

from moco_core import InputError
from moco_core.formats.options import ReadOptions
from moco_core.formats.reading import read_files
from moco_core.model.questions import Ambiguous, EmptyCells

EDGES = pd.DataFrame({"from": ["007", "B", "B"], "to": ["B", "Köln", "Köln"], "cost": [0.1, 1.234, 2.5]})
OFFERS = pd.DataFrame({"price": [9, 7, 8], "features": [1, 3, 2]}, index=["Ash", "Elm", "Oak"])
MATRIX = pd.DataFrame([[0, 1, 2], [3, 0, 4], [5, 6, 0]])
WRITERS = {
    **{
        orient: lambda frame, orient=orient: frame.to_json(orient=orient)
        for orient in ("columns", "index", "split", "table")
    },
    "tight": lambda frame: json.dumps(frame.to_dict("tight")),
    "parquet": pd.DataFrame.to_parquet,
}
WITHOUT_INDEX = {
    "records": lambda frame: frame.to_json(orient="records"),
    "lines": lambda frame: frame.to_json(orient="records", lines=True),
    "lists": lambda frame: json.dumps(frame.to_dict("list")),
    "rows": lambda frame: json.dumps([list(frame), *frame.to_numpy().tolist()]),
    "wrapped": lambda frame: json.dumps({"count": 3, "results": frame.to_dict("records")}),
}


def read(*contents, **options):
    files = [("data", c.encode() if isinstance(c, str) else c) for c in contents]
    return read_files(files, ReadOptions(**options))


def cells(data):
    return data.table.astype(str).to_dict("list")


@pytest.mark.parametrize("index", [[0, 1, 2], [9, 4, 5]])
@pytest.mark.parametrize("form", WRITERS | WITHOUT_INDEX)
def test_an_edge_table(form, index):
    data = read((WRITERS | WITHOUT_INDEX)[form](EDGES.set_axis(index)))
    assert cells(data) == EDGES.astype(str).to_dict("list")
    assert data.numbers("cost", 6).integers.tolist() == [100, 1234, 2500]


@pytest.mark.parametrize("form", WRITERS)
def test_an_index_of_names(form):
    assert cells(read(WRITERS[form](OFFERS))) == cells(read(OFFERS.to_csv()))


@pytest.mark.parametrize("form", ["table", "tight", "parquet"])
def test_an_index_of_ends(form):
    assert cells(read(WRITERS[form](EDGES.head(2).set_index(["from", "to"])))) == cells(
        read(EDGES.head(2).to_csv(index=False))
    )


@pytest.mark.parametrize("form", ["records", "split", "parquet"])
def test_a_total_is_left_out_as_in_csv(form):
    frame = pd.DataFrame({"name": ["a", "b", "c", "Total"], "cost": [1, 2, 3, 6]})
    assert read((WRITERS | WITHOUT_INDEX)[form](frame)).row_names == ["a", "b", "c"]


def test_values_alone_get_invented_names():
    data = read(EDGES.to_json(orient="values"), family="path")
    assert cells(data) == EDGES.astype(str).rename(columns={"cost": "c1"}).to_dict("list")


def test_names_that_are_numbers_are_not_data():
    assert cells(read('{"2030": [1, 2], "2040": [3, 4]}')) == {"2030": ["1", "2"], "2040": ["3", "4"]}


def test_a_guess_at_the_level_of_the_columns_is_said_and_can_be_changed():
    text = OFFERS.T.head(2).to_json(orient="index")
    assert "use header=2" in read(text).notes[0]
    assert read(text, header=2).columns == ("name", "Ash", "Elm", "Oak")


@pytest.mark.parametrize("labels", [[0, 1, 2], ["A", "B", "C"]])
def test_a_matrix_keeps_its_direction(labels):
    matrix = MATRIX.set_axis(labels).set_axis(list(map(str, labels)), axis=1)
    expected = cells(read(matrix.to_csv(), family="path"))
    assert expected["data"] == list("123456")
    assert cells(read(matrix.to_json(orient="split"), family="path")) == expected
    assert cells(read(matrix.to_parquet(), family="path")) == expected
    with pytest.raises(Ambiguous, match="outer keys"):
        read(matrix.to_json(), family="path")
    assert cells(read(matrix.to_json(), family="path", header=1)) == expected
    assert cells(read(matrix.to_json(orient="index"), family="path", header=2)) == expected


def test_messages_count_records():
    with pytest.raises(EmptyCells, match="record 2"):
        read('{"u": 1, "v": 2, "w": 3}\n\n{"u": 2, "v": 3, "w": null}\n').numbers("w", 6)
    with pytest.raises(InputError, match="line 2"):
        read('{"u": 1, "v": 2}\n{"u": 2, "v": }\n')


def test_records_may_place_the_nodes():
    nodes = pd.DataFrame({"id": ["A", "B"], "x": [0, 3], "y": [0, 4]})
    for files in (("from,to\nA,B\n", nodes.to_parquet()), ('{"from": "A", "to": "B"}', nodes.to_csv())):
        assert read(*files).table["length"].tolist() == read(*files[::-1]).table["length"].tolist() == [5]


def test_parquet_types_keep_their_digits():
    columns = {
        "id": pd.array([2**53 + 1, None], "Int64"),
        "node": [12345678901.0, 8.0],
        "share": pd.array([0.1, 1e-7], "float32"),
        "price": [Decimal("0.123456789012345678"), Decimal("1.5")],
        "kind": pd.Categorical(["b", "a"]),
        "time": pd.to_timedelta([90, 3600], unit="s"),
        "shape": pd.array([b"\x01", b"\xff"], pd.ArrowDtype(pa.binary())),
    }
    data = read(pd.DataFrame(columns).to_parquet())
    expected = [str(2**53 + 1), "12345678901", "0.1", "0.123456789012345678", "b", "0:01:30"]
    assert data.table.iloc[0].tolist() == expected
    assert data.numbers("share", 9).integers.tolist() == [10**6, 1]
    assert "'shape'" in data.notes[0]


def test_a_parquet_file_that_is_cut_short():
    with pytest.raises(InputError, match="Parquet file is damaged"):
        read(EDGES.to_parquet()[:-20])
