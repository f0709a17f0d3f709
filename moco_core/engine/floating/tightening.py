"""Big-Ms: made smaller by the bounds that the rows imply, or else left out. No solution is lost."""

from dataclasses import replace

import numpy as np

from moco_core.engine.floating.model import FloatModel
from moco_core.model.numbers import Array

_PASSES = 8
# Every bound is loosened by this share of the terms behind it, which is far more than their rounding.
_MARGIN = 1e-11
# A factor is only cut to this multiple of what it needs to be, so that rounding cannot matter.
_HEADROOM = 4
# An integer's factor is a big-M from this multiple of what the continuous terms usually add up to.
_BIG = 1e5


def tightened(model: FloatModel) -> FloatModel:
    return _with_smaller_factors(_with_implied_bounds(model))


def without_big_ms(model: FloatModel, usual_sizes: Array) -> FloatModel:
    """A relaxation, without the inequalities in which a solver's tolerance would outweigh the data."""
    sizes, is_open = abs(model.matrix), model.lower < model.upper
    usual = sizes @ (usual_sizes * ~model.is_integer)
    largest = (sizes * (model.is_integer & is_open)).max(axis=1).toarray().ravel()
    kept = (largest <= _BIG * usual) | (usual == 0) | (model.least == model.most)
    return replace(model, matrix=model.matrix[kept], least=model.least[kept], most=model.most[kept])


def usual_sizes(model: FloatModel) -> Array:
    """For each variable, a low one among the values at which it alone would reach a row's limit; or 0."""
    entries = model.matrix.tocoo()
    limits = np.abs(np.where(np.isinf(model.most), model.least, model.most))[entries.row]
    counts = np.isfinite(limits) & (limits > 0)
    columns, sizes = entries.col[counts], (limits / np.abs(entries.data))[counts]
    tally = np.bincount(columns, minlength=len(model.lower))
    ordered = np.append(sizes[np.lexsort((sizes, columns))], 0)
    return ordered[np.where(tally > 0, np.cumsum(tally) - tally + (tally - 1) // 3, -1)]


def _with_implied_bounds(model: FloatModel) -> FloatModel:
    from scipy.sparse import vstack

    limits = np.append(model.most, -model.least)
    entries = vstack([model.matrix, -model.matrix], format="csr")[np.isfinite(limits)].tocoo()
    limits, row, column, factor = limits[np.isfinite(limits)], entries.row, entries.col, entries.data
    lower, upper = model.lower.copy(), model.upper.copy()

    def row_total(values: Array) -> Array:
        return np.bincount(row, values, len(limits))[row]

    for _ in range(_PASSES):
        least = factor * np.where(factor > 0, lower[column], upper[column])
        is_endless = np.isinf(least)
        least[is_endless] = 0
        room = limits[row] - row_total(least) + least + _MARGIN * (abs(limits[row]) + row_total(abs(least)))
        bound = np.where(row_total(is_endless) > is_endless, np.inf, room / abs(factor))
        bound = np.where(model.is_integer[column], np.floor(bound), bound)
        np.minimum.at(upper, column[factor > 0], bound[factor > 0])
        np.maximum.at(lower, column[factor < 0], -bound[factor < 0])
        if (lower > upper).any():
            break
    return replace(model, lower=lower, upper=upper)


def _with_smaller_factors(model: FloatModel) -> FloatModel:
    """If one step of an integer makes a one-sided row hold anyhow, a smaller step does too."""
    from scipy.sparse import csr_array

    entries, count = model.matrix.tocoo(), len(model.most)
    sign = np.where(np.isinf(model.least), 1.0, -1.0)
    limits = np.where(sign > 0, model.most, -model.least)
    row, column, factor = entries.row, entries.col, entries.data * sign[entries.row]
    end = np.where(factor > 0, model.upper[column], model.lower[column])
    is_one_sided = np.isinf(model.least) != np.isinf(model.most)
    is_finite = is_one_sided & (np.bincount(row, np.isinf(end), count) == 0)
    end[~is_finite[row]] = 0
    excess = np.bincount(row, factor * end, count) - limits
    needed = excess + _MARGIN * np.bincount(row, abs(factor * end), count)
    can_cut = is_finite & (needed > 0)
    enough = 2.0 ** np.ceil(np.log2(_HEADROOM * np.where(can_cut, needed, 1)))[row]
    is_cut = can_cut[row] & model.is_integer[column] & (abs(factor) > enough)
    smaller = np.where(is_cut, np.sign(factor) * enough, factor)
    limits = (
        limits
        - np.bincount(row, is_cut * factor * end, count)
        + np.bincount(row, is_cut * smaller * end, count)
    )
    # A row that always holds would still spoil the scaling.
    kept = ~is_finite | can_cut
    return replace(
        model,
        matrix=csr_array((smaller * sign[row], (row, column)), shape=entries.shape)[kept],
        least=np.where(sign < 0, -limits, model.least)[kept],
        most=np.where(sign > 0, limits, model.most)[kept],
    )
