"""Linear programming bounds that hold whatever the floating-point solver got wrong.

HiGHS only suggests multipliers for the rows. The bound that they give is then added up in integers,
as Neumaier and Shcherbina proposed.
"""

import numpy as np

from moco_core.engine.floating import solvers
from moco_core.engine.floating.model import FloatModel, sparse_rows
from moco_core.engine.integer_model import IntegerModel, Linear, combined
from moco_core.engine.run import Run

_PRECISION = 2**160


def relaxed_minimum(model: IntegerModel, goal: Linear, run: Run) -> int:
    """The least goal of the relaxation, or less, rounded up."""
    plain = model.span(goal)[0]
    if not model.rows or not goal.terms or model.contradictory:
        return plain
    size, (rows, least, most) = len(model.lower), zip(*model.rows)
    lows, highs, lower, upper = (np.array(e, dtype=float) for e in (least, most, model.lower, model.upper))
    relaxed = FloatModel(sparse_rows(rows, size), lows, highs, lower, upper, np.zeros(size, dtype=bool))
    prices = solvers.minimise(relaxed, sparse_rows([goal.terms], size).toarray()[0], run).prices
    parts = [(_PRECISION, goal)]
    for (terms, low, high), price in zip(model.rows, prices.tolist()):
        if multiplier := int(price * _PRECISION):
            parts.append((-multiplier, Linear(terms, -low if multiplier > 0 else -high)))
    return max(plain, -(-model.span(combined(parts))[0] // _PRECISION))
