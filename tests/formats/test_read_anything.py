"""Every parser either reads what it is given or raises InputError."""

import csv
import io
import json
import re
from decimal import Decimal

import networkx as nx
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from moco_core import InputError, from_frame
from moco_core.formats.options import ReadOptions
from moco_core.formats.reading import read_files
from moco_core.formats.summary import summarise
from moco_core.model.numbers import on_grid

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=30)

GRAPH = nx.DiGraph([("A", "B", {"cost": 1.5}), ("B", "C", {"cost": 2.0})])
nx.set_node_attributes(GRAPH, 1, "x")
nx.set_node_attributes(GRAPH, 2, "y")
FRAME = nx.to_pandas_edgelist(GRAPH)
LINE = {"geometry": {"type": "LineString", "coordinates": [[0, 1], [2, 3]]}, "properties": {"toll": 1}}
POINT = {"geometry": {"type": "Point", "coordinates": [0, 1]}, "properties": {"name": "A"}}
TERM = {"output_index": 1, "scalar_term": {"coefficient": 2, "variable": "x"}}
FUNCTION = {"type": "VectorAffineFunction", "terms": [TERM], "constants": [0]}
MODEL = {
    "variables": [{"name": "x"}],
    "objective": {"sense": "min", "function": FUNCTION},
    "constraints": [{"function": FUNCTION, "set": {"type": "Interval", "lower": 0, "upper": 1}}],
}
SAMPLES = {
    "links.csv": 'Title\nfrom,to,Type,cost\nA,B,Directed,"1,5"\nB,C,Undirected,2\nC,A,Directed,3\n',
    "bare.txt": "1  2  3\n2  3  4\n3  1  5\n",
    "matrix.csv": ";A;B;C\nA;0;1;2\nB;1;0;\nC;2;;0\n",
    "a.gr": "c x\np sp 3 2\na 1 2 5\na 2 3 6\n",
    "a.co": "p aux sp co 2\nv 1 5 6\nv 2 7 8\n",
    "a.tntp": "<NUMBER OF LINKS> 2\n<FIRST THRU NODE> 2\n~ a b length ;\n1 2 3 ;\n2 3 4 ;\n",
    "a.graphml": "\n".join(nx.generate_graphml(GRAPH)),
    "a.gexf": re.sub(r"(?s)<meta.*</meta>", "", "\n".join(nx.generate_gexf(GRAPH))),
    "a.edgelist": "\n".join(nx.generate_edgelist(GRAPH)),
    "a.gml": "\n".join(nx.generate_gml(GRAPH)),
    "a.json": json.dumps(nx.node_link_data(GRAPH, edges="links")),
    "a.geojson": json.dumps({"features": [LINE, POINT]}),
    "a.jsonl": '{"u": "A", "v": "B", "w": 1}\n{"u": "B", "v": "C", "w": 2}\n',
    **{f"{orient}.json": FRAME.to_json(orient=orient) for orient in ("columns", "split", "table", "values")},
    "a.net": '*Vertices 2\n1 "A" 0 1\n2 "B" 1 0\n*Arcs :1 "r"\n1 2 3\n*Edgeslist\n1 2\n*Matrix\n0 1\n2 0\n',
    "a.dot": 'strict digraph { edge [w=1]; a:n -> {b "c"} -> d [dir=both]; a [pos="1,2", label=<x>] }',
    "sparse.mtx": "%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 5\n3 2 6\n",
    "dense.mtx": "%%MatrixMarket matrix array real general\n2 2\n0\n1\n2\n0\n",
    "a.mof.json": json.dumps(MODEL),
    "a.mop": "NAME\nROWS\n N f 1 1 0 0\n E r\nCOLUMNS\n x f 1 r 2\n"
    "RHS\n B r 1\nRANGES\n R r 2\nBOUNDS\n UP B x 4\nENDATA",
    "a.lp": "min\n f: Weight=1\n 2 x + y + 1\nst\n c: 1 <= x - y <= 4\n x > 2\nbounds\n x <= 5\nbin\n y\nend",
}
PIECES = st.sampled_from(
    [
        *"\n\t ,;\"'<>=[]{}:-+#~%\\0x",
        *(
            "",
            "-1",
            "1.5",
            "1e999",
            "-inf",
            "inf",
            "nan",
            "null",
            "true",
            "[]",
            "{}",
            '""',
            "9" * 30,
            "é",
            "٣",
        ),
    ]
)
OPTIONS = st.builds(
    ReadOptions,
    family=st.sampled_from([None, "path", "assignment", "location", "choice"]),
    header=st.sampled_from([None, None, None, 0, 2]),
    layout=st.sampled_from([None, None, None, "adjacency", "assignment"]),
)


@st.composite
def damaged(draw, text):
    words = re.findall(r'"[^"\n]*"|[\w.]+|\s+|.', text)
    for _ in range(draw(st.integers(1, 3))):
        start = draw(st.integers(0, len(words)))
        words[start : start + draw(st.sampled_from([0, 1, 1, 1, 2, 8]))] = [
            draw(PIECES | st.sampled_from(words))
        ]
    return "".join(words).encode()


def assert_read_or_refused(files, options):
    try:
        data = read_files(files, options)
    except InputError as error:
        assert str(error)
    else:
        assert len(data.table) == len(data.row_names) > 0
        assert len(summarise(data).columns) == len(set(data.columns))


@pytest.mark.parametrize("name", SAMPLES)
@seeded
@given(st.data(), OPTIONS)
def test_a_damaged_file(name, data, options):
    others = [("a.gr", SAMPLES["a.gr"].encode())] if name == "a.co" else []
    assert_read_or_refused([*others, (name, data.draw(damaged(SAMPLES[name])))], options)


@seeded
@given(
    st.sampled_from(list(SAMPLES)),
    st.binary(max_size=60) | st.lists(PIECES).map("".join).map(str.encode),
    OPTIONS,
)
def test_noise(name, content, options):
    assert_read_or_refused([(name, content)], options)


@seeded
@given(
    st.lists(
        st.tuples(*[st.from_regex(r'[a-e0-9é]([a-e0-9 ,;"|]{0,4}[a-e0-9])?', fullmatch=True)] * 2), min_size=1
    ),
    st.sampled_from(",;\t"),
)
def test_names_survive_any_delimiter(pairs, delimiter):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows([("from", "to", "cost"), *((*pair, 1) for pair in pairs)])
    table = read_files([("a.csv", text.getvalue().encode())]).table
    assert list(zip(table["from"], table["to"])) == pairs


@seeded
@given(
    st.lists(st.from_regex(r"-?[0-9]{1,6}(\.[0-9]{0,8}5)?", fullmatch=True), min_size=1), st.integers(0, 9)
)
def test_array_rounding_agrees_with_decimal_arithmetic(texts, decimals):
    column = from_frame(pd.DataFrame({"cost": texts})).numbers("cost", decimals)
    expected = on_grid(list(map(Decimal, texts)), decimals)
    assert (column.integers.tolist(), column.places, bool(column.notes)) == expected
