import io
import pickle
import sqlite3
import zipfile

import numpy as np
import pytest

from moco_core import InputError
from moco_core.formats.detection import format_of
from moco_core.formats.reading import read_files


def zipped(**members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def database(application=0):
    connection = sqlite3.connect(":memory:")
    connection.executescript(f"pragma application_id = {application}; create table roads (a)")
    content = connection.serialize()
    connection.close()
    return content


def array():
    np.save(file := io.BytesIO(), [1])
    return file.getvalue()


FOREIGN = {
    "SNDlib's native": b"?SNDlib native format; type: network; version: 1.0\nNODES (\n A ( 1 2 )\n)\n",
    "SNDlib's native format": b"# made up\nNODES (\n A ( 1 2 )\n)\n",
    "SNDlib's XML": b'<network xmlns="http://sndlib.zib.de/network"><networkStructure/></network>',
    "AMPL or GMPL": b"var x >= 0;\nmaximize gain: 3 * x;\ns.t. room: x <= 4;\n",
    "MathProg": b"data;\nparam cost := a 1 b 2;\n",
    "GAMS": b"Variables x;\nSolve plan using mip minimizing x;\n",
    "MiniZinc": b"var 1..3: x;\nsolve maximize x;\n",
    "shapefile": zipped(cpg="UTF-8", shp=b"\x00\x00\x27\x0a" + bytes(96)),
    "GeoPackage": database(int.from_bytes(b"GPKG")),
    "SQLite": database(),
    "OSM. XML": b'<?xml version="1.0"?><osm version="0.6"/>',
    "OSM. extract": b"\x00\x00\x00\x0d\x0a\x09OSMHeader\x18",
    "TopoJSON": b'{"type": "Topology", "arcs": []}',
    "pickle": pickle.dumps({"a": 1}),
    "NumPy": array(),
    "PDF": b"%PDF-1.7\n1 0 obj\n",
    "Word": zipped(**{"word/document.xml": "<a/>"}),
}


@pytest.mark.parametrize("name", FOREIGN)
def test_a_format_that_is_not_read_is_named(name):
    with pytest.raises(InputError, match=rf"{name}.*not read\. \w+"):
        read_files([("data.txt", FOREIGN[name])])


@pytest.mark.parametrize(
    ("form", "text"),
    [
        ("lp", "\\* plan *\\\nMaximize\ngain: x\n"),
        ("lp", "\\* a plan\nof two lines *\\\n\nmax \ngain:\n+1 x\n"),
        ("lp", "\\* not closed\nMinimize\n x\n\\* closed *\\\n"),
        ("lp", "Minimize\n obj: x\nBounds\n x <= 3\nEnd\n"),
        ("lp", "/* Objective function */\nmin: ;\n"),
        ("lp", "// plan\nmax: 3x + 2y;\n"),
        ("lp", "max: 3x + 2y;\nc1: x + y <= 4;\n"),
        ("mps", "*SENSE:Maximize\nNAME plan\nOBJSENSE\n MAX\nROWS\n N gain\n"),
        ("dot", "digraph {\n graph [rankdir=LR]\n}"),
        ("gml", "graph [\n]"),
        ("table", "min max\n1 2\n"),
        ("table", "Min: 5;Max: 9\n1;2\n"),
        ("table", "graph,cost\na,1\n"),
        ("table", "name;note\nset A;\nparam b;\n"),
    ],
)
def test_the_content_tells_the_format(form, text):
    assert format_of("data.txt", text) == form
