import pytest

import moco_core
from moco_core.analysis.defaults import likely_family
from moco_core.formats.reading import read_files

POINTS = "1 0 0\n2 1.5 2\n3 -10.2 30.3\n"
MATRIX = [[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]]


def by_points(measure="EUC_2D", points=POINTS, size=3, more=""):
    head = f"NAME: made up\nTYPE : TSP\nCOMMENT: a: b\nDIMENSION:{size}\nEDGE_WEIGHT_TYPE : {measure}\n"
    return f"{head}NODE_COORD_SECTION\n{points}{more}EOF\n"


def explicit(layout, numbers):
    head = f"TYPE: TSP\nDIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout} \n"
    return f"{head}EDGE_WEIGHT_SECTION\n {numbers}\n"


def read(*texts):
    return read_files([(f"file{place}.txt", text.encode()) for place, text in enumerate(texts)])


@pytest.mark.parametrize(
    ("measure", "points", "expected"),
    [
        # 2.5 goes up to 3, not to the even 2.
        ("EUC_2D", POINTS, [3, 32, 31]),
        ("CEIL_2D", "3 3 4\n1 0 0\n2 1e0 1\n", [2, 5, 4]),
        ("MAN_2D", POINTS, [4, 41, 40]),
        ("MAX_2D", POINTS, [2, 30, 28]),
        ("ATT", "1 0 0\n2 30 10\n3 0 10\n", [10, 4, 10]),
        ("EUC_3D", "1 0 0 0\n2 1 2 2\n3 0 0 7\n", [3, 7, 5]),
        # A degree of the equator is 111.3 km, and 0.30 is half of one. The metres go, and 1 is added.
        ("GEO", "1 0 0\n2 0 1.30\n3 0 -0.30\n", [167, 56, 223]),
    ],
)
def test_each_distance_is_rounded_as_described(measure, points, expected):
    data = read(by_points(measure, points))
    assert data.table["c1"].tolist() == expected
    assert (data.directed, data.geographic, likely_family(data)) == (False, measure == "GEO", "tour")


@pytest.mark.parametrize("side", ["UPPER", "LOWER"])
@pytest.mark.parametrize("diagonal", ["", "_DIAG"])
@pytest.mark.parametrize("way", ["ROW", "COL"])
def test_every_triangle_gives_the_same_links(side, diagonal, way):
    cells = [(a, b) if way == "ROW" else (b, a) for a in range(4) for b in range(4)]
    listed = [MATRIX[r][c] for r, c in cells if (diagonal if r == c else (r < c) == (side == "UPPER"))]
    data = read(explicit(f"{side}{diagonal}_{way}", " ".join(map(str, listed))))
    assert data.table["c1"].tolist() == [1, 2, 3, 4, 5, 6]


def test_an_asymmetric_file_makes_all_objectives_one_way():
    ring = explicit("FULL_MATRIX", "9999 1 9 9\n9 9999 1 9\n9 9 9999 1\n1 9 9 9999")
    data = read(explicit("UPPER_ROW", "1 2 3 4 5 6"), ring.replace("\n", "\r\n"))
    best = moco_core.solve(moco_core.Problem(data, "tour", ["c2", "c1"]), concept="lexicographic").best
    assert (data.directed, best.values) == (True, (4, 14))
    assert data.table["target"][list(best.elements)].tolist() == ["2", "3", "4", "1"]


@pytest.mark.parametrize(
    ("texts", "message"),
    [
        ([by_points(), explicit("UPPER_ROW", "1 2 3 4 5 6")], "same cities, but they have 3 and 4"),
        ([by_points(size=4)], "has 9 numbers, but the DIMENSION calls for 12"),
        ([by_points(size=999_999_999)], "from 2 to 2,000"),
        ([by_points("XRAY1")], "Unknown EDGE_WEIGHT_TYPE"),
        ([by_points(points="1 0 0\n1 2 2\n3 4 4\n")], "number of its own"),
        ([by_points(points="1 0 0\n2 2,5 2\n3 4 4\n")], "holds '2,5'"),
        ([by_points(more="FIXED_EDGES_SECTION\n1 2\n-1\n")], "require 1 -> 2"),
        ([by_points() * 2], "stands twice"),
        (["TYPE: TOUR\nDIMENSION: 3\nTOUR_SECTION\n1\n2\n3\n-1\n"], "of the type 'TOUR'"),
    ],
)
def test_what_cannot_be_read_is_named(texts, message):
    with pytest.raises(moco_core.InputError, match=message):
        read(*texts)
