"""A utility as methods see it: a function of minimised integers that is itself minimised."""

import re
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import lru_cache
from math import inf, isinf, isnan
from random import Random

from moco_core.engine.run import Run
from moco_core.engine.vectors import replaced
from moco_core.model.errors import InputError, quoted
from moco_core.model.formula import Undefined, Value, parse_formula
from moco_core.model.numbers import plain
from moco_core.model.scale import Axis, Point
from moco_core.model.settings import Settings

_SAMPLES = 240
# Roots and logarithms are rounded at 60 digits, and a callable's floats at 16.
_NOISE = Fraction(1, 10**13)


def _called(function: Callable[..., object], values: Sequence[int | float]) -> Value:
    try:
        result = function(*values)
    except (ArithmeticError, ValueError) as error:
        raise Undefined(f"The utility has no value at {tuple(values[:8])}: {error}.") from error
    try:
        if isinstance(result, float) and (isinf(result) or isnan(result)):
            return {inf: inf, -inf: -inf}[result]
        return Fraction(result.item() if hasattr(result, "item") else result)  # type: ignore[arg-type]
    except (KeyError, TypeError, ValueError) as error:
        raise Undefined(f"The utility must return a number, not {quoted(result)}.") from error


class Utility:
    def __init__(self, settings: Settings, axes: Sequence[Axis], run: Run) -> None:
        self.axes, self.run, self.sign = axes, run, -1 if settings.maximise_utility else 1
        given = settings.utility
        assert given is not None
        self._formula = (
            parse_formula(given, [axis.label for axis in axes]) if isinstance(given, str) else None
        )
        self._given = given
        self.at = lru_cache(maxsize=50_000)(self._at)

    def _at(self, point: Point) -> Value:
        values = [a.ratio(value) if a.places else a.sign * value for a, value in zip(self.axes, point)]
        if self._formula is not None:
            result = self._formula(values)
        else:
            assert callable(self._given)
            result = _called(
                self._given, [float(v) if a.places else int(v) for v, a in zip(values, self.axes)]
            )
        return result if self.sign > 0 else -result

    def or_worst(self, point: Point) -> Value:
        """Beyond the region in which a monotone formula is defined lies nothing better."""
        try:
            return self.at(point)
        except Undefined:
            return inf

    def require_monotone(self, low: Point, high: Point) -> None:
        """Sample the box, and refuse a utility that is seen to prefer a worse value."""
        random = Random(0)

        def between(least: int, most: int) -> int:
            return least + random.randint(0, int(most - least))

        for sample in range(max(_SAMPLES, 2 * len(low))):
            q = sample % len(low)
            point = tuple(random.choice([a, b, between(a, b), between(a, b)]) for a, b in zip(low, high))
            step = random.choice([1, between(0, high[q] - point[q])])
            worse = replaced(point, q, min(high[q], point[q] + step))
            before, after = self.at(point), self.at(worse)
            if after < before and (inf in (before, -after) or before - after > _NOISE * max(before, -before)):
                axis = self.axes[q]
                raise InputError(
                    f"The utility is not monotone in {quoted(axis.label)} (f{q + 1}): it improves when that "
                    f"gets worse, from {plain(axis.value(point[q]))} to {plain(axis.value(worse[q]))}. "
                    f"The utility is {'minimised' if self.sign > 0 else 'maximised'}, so change that term's "
                    "sign, or switch between minimising and maximising it (maximise_utility=True)."
                )

    def slopes(self, low: Point, high: Point) -> list[Fraction] | None:
        """Those of a linear formula. Without min and max it has no kinks, so random points show if it is."""
        if not isinstance(self._given, str) or re.search(r"\b(min|max)\s*\(", self._given, re.IGNORECASE):
            return None
        steps = (replaced(low, q, value + 1) for q, value in enumerate(low))
        start, *stepped = values = [self.or_worst(point) for point in (low, *steps)]
        if not all(isinstance(value, Fraction) for value in values):
            return None
        random, slopes = Random(0), [Fraction(value - start) for value in stepped]
        for _ in range(_SAMPLES):
            point = tuple(random.randint(a, 2 * b - a + _SAMPLES) for a, b in zip(low, high))
            if self.or_worst(point) != start + sum(s * (v - a) for s, v, a in zip(slopes, point, low)):
                return None
        return slopes

    def better_than(self, value: Value, low: Point, high: Point) -> Point | None:
        """The part of the box [low, high] that can hold a utility under ``value``, by inverting it."""
        if any(a > b for a, b in zip(low, high)) or self.or_worst(low) >= value:
            return None
        limits = []
        for q, (good, last) in enumerate(zip(low, high)):
            self.run.check()
            bad, step = last + 1, 1
            if self.or_worst(replaced(low, q, last)) < value:
                good = last
            # Gallop before bisecting: far beyond the front the formula need not be monotone.
            while bad - good > 1:
                trial = min(good + step, (good + bad) // 2)
                good, bad = (trial, bad) if self.or_worst(replaced(low, q, trial)) < value else (good, trial)
                step *= 16
            limits.append(good)
        return tuple(limits)
