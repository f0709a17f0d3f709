"""Formats that are recognised but not read, and what to save instead."""

import re
from typing import Any

from moco_core.model.errors import InputError, quoted

_TABLE = "Save the table as CSV or xlsx."
_LAYER = "Export the layer as GeoJSON or CSV, with QGIS or ogr2ogr for example."
_STREETS = "Build the street network with OSMnx, and save that as GraphML."
_LINKS = "Save the links as a CSV table, with the columns from, to and one for each criterion."
_GRAPH = "Save the graph as GraphML, or its edges as a CSV table."
_MODEL = "Have the modelling tool write the model, with its data, as an LP or MPS file."
_UNPACK = "Unpack it first, or pack it with zip or gzip."

_BINARY = (
    (rb"\x00\x00\x27\x0a", "part of a shapefile", _LAYER),
    (rb"SQLite format 3\x00.{52}GP", "a GeoPackage", _LAYER),
    (rb"SQLite format 3\x00", "an SQLite database", _TABLE),
    (rb".{8}DUCK[\x00-\x7f]\x00", "a DuckDB database", _TABLE),
    (rb"fgb\x03fgb", "a FlatGeobuf file", _LAYER),
    (rb"\x03.[\x01-\x0c][\x01-\x1f].{8}\x00\x00", "a dBase table, as shapefiles have", _LAYER),
    (rb"\x00.{5}OSMHeader", "an OpenStreetMap (OSM) extract", _STREETS),
    (
        rb"\x80[\x02-\x05]",
        "a Python pickle",
        "Opening one can run any code. Save the table as CSV or Parquet, or the graph as GraphML.",
    ),
    (rb"ARROW1\x00|FEA1", "a Feather (Arrow) file", "Save the table as Parquet or CSV."),
    (rb"\x93NUMPY", "a NumPy array", "Save it as text, with numpy.savetxt."),
    (rb"MATLAB [57]\.[0-9] MAT-file", "a MATLAB file", _TABLE),
    (rb"\x89HDF\r\n", "an HDF5 file", _TABLE),
    (rb"(RDX[23]\n)?X\n\x00\x00\x00", "an R data file", _TABLE),
    (rb"<stata_dta>", "a Stata file", _TABLE),
    (rb"\$FL[23]@", "an SPSS file", _TABLE),
    (rb"%PDF-[0-9]", "a PDF document", "Copy its table into a spreadsheet, and save that as CSV or xlsx."),
    (rb"\{\\rtf1", "an RTF document", _TABLE),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a", "a picture", "Give its numbers as text, in a CSV table."),
    (rb"7z\xbc\xaf", "a 7z archive", _UNPACK),
    (rb"Rar!\x1a", "a RAR archive", _UNPACK),
    (rb"\x28\xb5\x2f\xfd", "packed with Zstandard", _UNPACK),
    (rb".{257}ustar(\x00|  \x00)", "a tar archive", _UNPACK),
)
_TEXT = (
    (r"\A\s*\?SNDlib|^[ \t]*(NODES|LINKS)[ \t]*\([ \t]*$", "in SNDlib's native format", _LINKS),
    (r"(?i)\A\s*33D32945|^SECTION Graph[ \t]*$", "in SteinLib's STP format", _LINKS),
    (r"(?i)\A\s*dl[\s,]+n[rc]?\s*=", "in UCINET's DL format", _GRAPH),
    (r"\A\s*nodedef>", "in the GDF format", _GRAPH),
    (r'\A\s*\(tlp "', "a Tulip graph", _GRAPH),
    (r"^LEDA\.GRAPH$", "a LEDA graph", _GRAPH),
    (r"\A\s*(graph|flowchart) (TD|TB|BT|LR|RL);?$", "a Mermaid diagram", _LINKS),
    (r"^p w?cnf [0-9]", "a DIMACS CNF formula", _MODEL),
    (r"^p (min|max|asn) [0-9]+ [0-9]+[ \t]*$", "a DIMACS flow or assignment problem", _LINKS),
    (r"\A[gb][0-9] [0-9 ]+\s*# problem", "an AMPL .nl file", _MODEL),
    (r"^[ \t]*solve (satisfy|m(in|ax)imize [^;\n]+);", "a MiniZinc model", _MODEL),
    (r"(?i)^[ \t]*solve \w+ [^;\n]*\busing (r?mip|lp|nlp|minlp)\b[^;\n]*;", "a GAMS model", _MODEL),
    (r"^[ \t]*dvar (int|float|boolean)\+? \w", "an OPL model", _MODEL),
    (
        r"^[ \t]*(var \w+[^;\n]*(>=|<=|\{|\bbinary\b|\binteger\b)[^;\n]*;|(set|param)[ :][^;\n]*:="
        r"|(set|param|var) \w+[ \t]*\{[^;\n]*;|m(in|ax)imize \w+[ \t]*:[^;\n]*[*{][^;\n]*;)",
        "an AMPL or GMPL (MathProg) model or its data",
        f"{_MODEL} With GLPK that is glpsol --check --wlp.",
    ),
)
_XML_ROOTS = {
    "osm": ("OpenStreetMap (OSM) XML", _STREETS),
    "kml": ("KML", _LAYER),
    "gpx": ("GPX", _LAYER),
    "FeatureCollection": ("in the Geography Markup Language", _LAYER),
    "net": ("a SUMO network", _LINKS),
    "mxfile": ("a draw.io diagram", _LINKS),
    "svg": ("an SVG picture", _LINKS),
    "osil": ("an OSiL model", _MODEL),
    "Workbook": ("an Excel 2003 XML workbook", _TABLE),
    "html": ("a web page", _TABLE),
    "table": ("an HTML table", _TABLE),
}


def foreign(what: str, advice: str = _TABLE) -> InputError:
    return InputError(f"The file is {what}, which is not read. {advice}")


def refuse_foreign_bytes(content: bytes) -> None:
    for signature, what, advice in _BINARY:
        if re.match(signature, content, re.DOTALL):
            raise foreign(what, advice)


def refuse_foreign_text(start: str) -> None:
    for signature, what, advice in _TEXT:
        if re.search(signature, start, re.MULTILINE):
            raise foreign(what, advice)


def refuse_foreign_json(document: dict[str, Any]) -> None:
    if document.get("type") == "Topology":
        raise foreign("TopoJSON", _LAYER)
    if "geometryType" in document and "features" in document:
        raise foreign("Esri JSON", _LAYER)
    if "osm3s" in document:
        raise foreign("OpenStreetMap (OSM) JSON", _STREETS)
    if "nbformat" in document:
        raise foreign("a Jupyter notebook")


def foreign_xml(root: str, start: str) -> InputError:
    if root == "network" and re.search("sndlib|<networkStructure", start):
        return foreign("in SNDlib's XML format", _LINKS)
    if root == "network" and "matsim" in start:
        return foreign("a MATSim network", _LINKS)
    if root in _XML_ROOTS:
        return foreign(*_XML_ROOTS[root])
    return InputError(
        f"This XML file starts with {quoted(root)}, so it is neither GraphML nor GEXF. "
        "If it is a table, save it as CSV or xlsx."
    )
