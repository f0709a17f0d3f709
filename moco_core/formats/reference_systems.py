"""What a stated coordinate reference system says about the coordinates."""

import math
import re
from typing import NamedTuple

from moco_core.model.errors import quoted

# PROJ would open the files that these name.
_FILE_REFERENCE = re.compile(r"(?i)\+?\b(init|file|[a-z_]{0,9}grids)\s*=\s*[^\s\"]*")


class System(NamedTuple):
    in_degrees: bool
    # For the user, where lengths are not metres on the ground.
    note: str = ""


def system_of(name: str) -> System:
    """``name`` is a code such as EPSG:4283, a URN, a URL, WKT or a PROJ string."""
    from pyproj import CRS
    from pyproj.exceptions import CRSError

    # Older spellings: {'init': 'epsg:4326'} and +init=epsg:4326 from OSMnx, and links to a registry.
    code = re.search(r"(?i)(?:init\W+epsg:|/ref/epsg/)([0-9]+)", name)
    try:
        crs = CRS(f"EPSG:{code[1]}" if code else _FILE_REFERENCE.sub("", name[:20_000]).strip())
    except (CRSError, UnicodeError):
        if "CRS84" in name or "4326" in name:
            return System(True)
        return System(False, f"The coordinate system {quoted(name)} is unknown, so it is taken to be flat.")
    unit = crs.axis_info[0] if crs.axis_info else None
    if crs.is_geographic and unit and math.isclose(unit.unit_conversion_factor, math.radians(1)):
        return System(True)
    note = f"The coordinates are in {quoted(crs.name)}, so distances are measured on that map"
    note += f", in its unit ({unit.unit_name})." if unit else "."
    if "Pseudo-Mercator" in crs.name or "World Mercator" in crs.name:
        note += " It stretches them away from the equator: for true ones, save the file in EPSG:4326."
    return System(False, note)
