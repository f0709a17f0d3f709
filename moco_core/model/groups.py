"""Rows that share a value: a worker's tasks, or a district's projects."""

import numpy as np
import pandas as pd

from moco_core.model.cells import as_text
from moco_core.model.dataset import Dataset
from moco_core.model.errors import InputError, listing, quoted
from moco_core.model.family import Posed
from moco_core.model.numbers import Array


def groups_in(data: Dataset, name: str) -> tuple[Array, list[str]]:
    """Each row's group, or -1 for an empty cell; and the groups' names, in order of first appearance."""
    if (column := data.find(name)) not in data.table:
        raise InputError(f"There is no column {quoted(name)} to group by.")
    cells = as_text(data.table[column])
    owners, names = pd.factorize(cells.mask(cells == ""))
    return owners.astype(np.int64), list(names)


def staffing_ends(posed: Posed) -> tuple[str, str]:
    """The column of the tasks, which are each given out once, and that of the workers."""
    ends, column = posed.data.end_pair, posed.data.find(str(posed.assign_each))
    if column not in ends:
        raise InputError(
            f"{quoted(column)} is not one of the ends of a pair, which are {listing(ends)}. "
            "Give one of those with assign_each=COLUMN, or name other ends with ends=(FROM, TO)."
        )
    return column, ends[1 - ends.index(column)]
