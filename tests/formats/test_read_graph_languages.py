"""Nested GraphML and GEXF, reference systems, Pajek, DOT and Matrix Market."""

import io
import json

import networkx as nx
import numpy as np
import pytest
from scipy import sparse
from scipy.io import mmwrite

from moco_core import InputError
from moco_core.formats.options import ReadOptions
from moco_core.formats.reading import read_files


def read(*texts, **options):
    return read_files([(f"file{i}", text.encode()) for i, text in enumerate(texts)], ReadOptions(**options))


def edges(data, column="weight"):
    return [" ".join(row) for row in data.table[[*data.end_pair, column]].astype(str).to_numpy()]


def said(data, words):
    return any(words in note for note in data.notes)


@pytest.mark.parametrize(
    ("outer", "inner", "expected"),
    [
        ("undirected", 'edgedefault="directed"', ["a b 1", "b c 2", "c b 2"]),
        ("directed", 'edgedefault="undirected"', ["a b 1", "b c 2", "b a 1"]),
        ("directed", "", ["a b 1", "b c 2"]),
    ],
)
def test_a_nested_graph_has_its_own_default_direction(outer, inner, expected):
    data = read(f"""<graphml><key id="w" attr.name="weight"/><graph edgedefault="{outer}">
        <node id="box"><graph {inner}><node id="a"/><node id="b"/>
        <edge source="a" target="b"><data key="w">1</data></edge></graph></node><node id="c"/>
        <edge source="b" target="c"><data key="w">2</data></edge></graph></graphml>""")
    assert (edges(data), data.directed) == (expected, True)


GROUPED = {
    "graphml": '<graphml><graph><node id="box"><graph><node id="a"/></graph></node><node id="b"/>'
    '<node id="alone"/><edge source="a" target="b"/></graph></graphml>',
    "nested gexf": '<gexf><graph><nodes><node id="box"><nodes><node id="a"/></nodes></node><node id="b"/>'
    '<node id="alone"/></nodes><edges><edge source="a" target="b"/></edges></graph></gexf>',
    "gexf with parents": '<gexf><graph><nodes><node id="box"/><node id="a" pid="box"/><node id="b"/>'
    '<node id="alone"/></nodes><edges><edge source="a" target="b"/></edges></graph></gexf>',
    "gml": 'graph [ node [ id "box" isGroup 1 ] node [ id "a" gid "box" ] node [ id "b" ] node [ id "alone" ]'
    ' edge [ source "a" target "b" ] ]',
    "cytoscape": '{"elements": {"nodes": [{"data": {"id": "box"}}, {"data": {"id": "a", "parent": "box"}},'
    '{"data": {"id": "b"}}, {"data": {"id": "alone"}}],'
    '"edges": [{"data": {"source": "a", "target": "b"}}]}}',
}


@pytest.mark.parametrize("form", GROUPED)
def test_a_group_is_a_node_only_if_an_edge_ends_at_it(form):
    data = read(GROUPED[form])
    assert list(data.network.nodes) == ["a", "b", "alone"]
    assert said(data, "1 group around other nodes: 'box'")
    before, _, after = GROUPED[form].rpartition('"b"')
    data = read(f'{before}"box"{after}')
    assert set(data.network.nodes) == {"box", "a", "b", "alone"}
    assert said(data, "not joined to its members")


def test_graphml_that_is_parsed_in_several_pieces():
    graph = nx.path_graph(2100)
    nx.set_edge_attributes(graph, {edge: edge[0] for edge in graph.edges}, "weight")
    graph.add_edges_from([(2098, 5000), (2099, 5000)], weight=7, late="yes")
    data = read("\n".join(nx.generate_graphml(graph)))
    assert edges(data) == [f"{a} {b} {weight}" for a, b, weight in graph.edges(data="weight")]
    assert data.table["late"].tolist() == [late for _, _, late in graph.edges(data="late", default="")]


def test_a_gexf_edge_weighs_one_unless_it_says_otherwise():
    data = read("""<gexf><graph><edges><edge source="a" target="b"/>
        <edge source="b" target="c" weight="0"/></edges></graph></gexf>""")
    assert edges(data) == ["a b 1", "b c 0"]
    assert said(data, "default, for 1 edge")


def test_a_gexf_value_that_changes_over_time_is_no_number():
    data = read("""<gexf><graph><edges><edge source="a" target="b"><attvalues>
        <attvalue for="toll" value="3" end="2"/><attvalue for="toll" value="5" start="2"/>
        </attvalues></edge></edges></graph></gexf>""")
    assert said(data, "'toll' change over time")
    with pytest.raises(InputError, match="'3; 5' is not a number"):
        data.numbers("toll", 6)


def named(name):
    return {"type": "name", "properties": {"name": name}}


@pytest.mark.parametrize(
    ("crs", "length", "note"),
    [
        (named("urn:ogc:def:crs:OGC:1.3:CRS84"), 111_195.1, "measured along"),
        (named("urn:ogc:def:crs:EPSG::6668"), 111_195.1, "measured along"),
        (named("http://www.opengis.net/def/crs/EPSG/0/4674"), 111_195.1, "measured along"),
        ({"type": "EPSG", "properties": {"code": 7844}}, 111_195.1, "measured along"),
        ("{'init': 'epsg:4326'}", 111_195.1, "measured along"),
        (named("+proj=longlat +ellps=bessel +nadgrids=local.gsb +no_defs"), 111_195.1, "measured along"),
        (named("EPSG:2263"), 1, "US survey foot"),
        (named("EPSG:4087"), 1, "metre"),
        (named("EPSG:3857"), 1, "stretches"),
        (named("the site's grid"), 1, "unknown"),
        (None, 1, "unknown"),
    ],
)
def test_only_degrees_are_measured_on_the_globe(crs, length, note):
    line = {"geometry": {"type": "LineString", "coordinates": [[5, 0], [5, 1]]}}
    data = read(json.dumps({"crs": crs, "features": [line]}))
    assert float(data.table[data.find("length")][0]) == length
    assert data.geographic == (length > 1)
    assert said(data, note)


def test_graphml_and_json_state_their_system_too():
    graph = nx.Graph([("a", "b")], crs="epsg:4283")
    nx.set_node_attributes(graph, {"a": {"x": 5, "y": 0}, "b": {"x": 5, "y": 1}})
    for text in ("\n".join(nx.generate_graphml(graph)), json.dumps(nx.node_link_data(graph, edges="links"))):
        assert read(text).table["length (m)"].tolist() == [111_195.1]


def test_pajek_as_networkx_writes_it():
    graph = nx.MultiDiGraph()
    graph.add_weighted_edges_from([("Old Mill", "B", 0.1), ("Old Mill", "B", 2), ("B", "C", 3)])
    graph.add_node("alone")
    data = read("\n".join(nx.generate_pajek(graph)))
    assert edges(data) == ["Old Mill B 0.1", "Old Mill B 2", "B C 3"]
    assert (data.directed, len(data.network.nodes), data.coordinates) == (True, 4, None)
    assert data.network.find("3", "source") == 2


@pytest.mark.parametrize(
    ("links", "expected", "directed"),
    [
        (
            "*Arcs\n*Edges\n1 2 0.1234567890123456789 c Blue\n2 3",
            ["1 2 0.1234567890123456789", "2 3 1"],
            False,
        ),
        ("*Arcs\n1 2 5\n% a comment\n*Edges\n2 3 6", ["1 2 5", "2 3 6", "3 2 6"], True),
        ("*Arcslist\n1 2 3\n3 1", ["1 2 1", "1 3 1", "3 1 1"], True),
        ("*Edgeslist\n1 3 2", ["1 3 1", "1 2 1"], False),
        ("*Matrix\n0 4 0.0\n0 0\n5\n6 0 0", ["1 2 4", "2 3 5", "3 1 6"], True),
        ('*Arcs :1 "rail"\n1 2 7\n*Partition p\n*Vertices 3\n1\n1\n2', ["1 2 7"], True),
    ],
)
def test_pajek_sections(links, expected, directed):
    data = read(f"*Network made up\n*Vertices 3 % no labels\n{links}")
    assert (edges(data), data.directed, len(data.network.nodes)) == (expected, directed, 3)


def test_a_pajek_matrix_of_two_modes():
    data = read('*Vertices 3 1\n1 "Ann" 0 0\n2 "mow" 3 4\n3 "dig" 0 1\n*Matrix\n7 8\n')
    assert edges(data) == ["Ann mow 7", "Ann dig 8"]
    assert data.table["length"].tolist() == [5, 1]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("digraph { a -> b -> c [w=2]; a -> b [w=-.5] }", ["a b 2", "b c 2", "a b -.5"]),
        ("digraph { a -> b; edge [w=1]; { edge [w=2] b -> c } c -> d }", ["a b ", "b c 2", "c d 1"]),
        ("digraph { subgraph s { edge [w=2] } edge [w=1] subgraph s { a -> b } }", ["a b 2"]),
        ("graph { {a b} -- subgraph s {c; {d}} [w=1] }", ["a c 1", "a d 1", "b c 1", "b d 1"]),
        ("strict graph { a -- b [w=1]; edge [w=3]; b -- a; b -- c; c -- b [w=4] }", ["a b 1", "b c 4"]),
        ("strict digraph { a -> b [w=1] b -> a [w=2] }", ["a b 1", "b a 2"]),
        ('digraph { a:out:ne -> "b:c":w [w="1" + "0"][x=1;] }', ["a b:c 10"]),
        (
            '/* c */ // c\nDiGraph "G" {\ngraph [a=b]\nrankdir=LR\n# c\n"edge"->"x \\"y\\""[w=1e-7]}',
            ['edge x "y" 1e-7'],
        ),
        ("digraph { Köln [label=<<b>a -- b]</b>>] Köln, 2 -> 3 [w=1] }", ["Köln 3 1", "2 3 1"]),
        ("digraph { edge [w=1] a -> b [dir=none] b -> c [dir=back] }", ["a b 1", "c b 1", "b a 1"]),
    ],
)
def test_dot_statements(text, expected):
    assert edges(read(text), "w") == expected


def test_dot_nodes_have_labels_and_places():
    data = read('graph { a [label="Ash", pos="0,0!"]; b [pos="3,4"]; alone; a -- b [weight=2]; b -- a }')
    assert (edges(data), data.directed, len(data.network.nodes)) == (["a b 2", "b a 1"], False, 3)
    assert (data.network.find("Ash", "source"), data.table["length"].tolist()) == (0, [5, 5])


def market(matrix, **options):
    file = io.BytesIO()
    mmwrite(file, matrix, **options)
    return file.getvalue().decode()


@pytest.mark.parametrize("store", [np.array, sparse.coo_array])
@pytest.mark.parametrize(
    ("matrix", "expected", "directed"),
    [
        ([[0, 4, 0], [0, 0, 5], [6, 7, 0]], {"1 2 4", "2 3 5", "3 1 6", "3 2 7"}, True),
        ([[0, 4, 0], [4, 0, 5], [0, 5, 0]], {"1 2 4", "2 1 4", "2 3 5", "3 2 5"}, False),
        ([[0, 4, 0], [-4, 0, -5], [0, 5, 0]], {"1 2 4", "2 1 -4", "2 3 -5", "3 2 5"}, True),
    ],
)
def test_matrix_market_as_scipy_writes_it(store, matrix, expected, directed):
    data = read(market(store(matrix)), family="path")
    back = {f"{b} {a} {w}" for a, b, w in map(str.split, edges(data)) if not data.directed}
    assert (set(edges(data)) | back, data.directed) == (expected, directed)
    assert len(data.table) == (4 if directed else 2)


@pytest.mark.parametrize("store", [np.array, sparse.coo_array])
@pytest.mark.parametrize("matrix", [[[1, 2, 3], [4, 5, 6]], [[1, 2], [2, 3]]])
def test_matrix_market_as_an_assignment(store, matrix):
    data = read(market(store(matrix)), family="assignment")
    assert sorted(edges(data)) == [f"{i + 1} {j + 1} {value}" for (i, j), value in np.ndenumerate(matrix)]


MARKET = "%%MatrixMarket matrix coordinate real general\n% made up\n3 3 3\n"


def test_matrix_market_files_are_matched_by_place():
    data = read(MARKET + "1 2 0\n2 3 0.1000000000000000001\n3 1 5", MARKET + "3 1 7\n\n 1\t2  8\n2 3 9\n")
    assert edges(data, "file0") == ["1 2 0", "2 3 0.1000000000000000001", "3 1 5"]
    assert edges(data, "file1") == ["1 2 8", "2 3 9", "3 1 7"]
    assert edges(read(MARKET.replace("real", "pattern") + "1 2\n1 2\n3 1")) == ["1 2 1", "1 2 1", "3 1 1"]


@pytest.mark.parametrize(
    ("texts", "words"),
    [
        (["*Vertices 2\n*Arcs\n1 3"], "Line 3: '3' is not a vertex"),
        (["*Vertices 2\n*Matrix\n0 1\n1"], "cut short"),
        (["*Vertices 2\n*Arcs\n1 2\n*Network other\n*Vertices 2"], "several networks"),
        (["digraph {\na -- b }"], "Line 2 has '--' where DOT needs '->'"),
        (["digraph { a -> b [w=1"], "cut short"),
        (["graph { a -- b } graph { b -- c }"], "several graphs"),
        ([MARKET + "1 2 3"], "cut short"),
        ([MARKET + "1 2 3\n1 2\n1 2 3"], "Entry 2 should be 3 numbers"),
        ([MARKET + "1 2 3\n1 4 3\n1 2 3"], "Entry 2 names the column '4'"),
        ([MARKET.replace("real", "complex")], "Complex"),
        ([MARKET + "1 2 3\n2 3 4\n3 1 5", MARKET + "1 2 3\n2 3 4\n1 3 5"], "same places"),
        (['<graphml><graph><node id="a"><locator/></node></graph></graphml>'], "another file"),
    ],
)
def test_a_fault_is_named(texts, words):
    with pytest.raises(InputError, match=words):
        read(*texts)
