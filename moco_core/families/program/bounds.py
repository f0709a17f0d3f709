"""Finite bounds for integer variables that have none, as CP-SAT needs. No nondominated point is lost.

Every step is proved in integers.
"""

from dataclasses import dataclass, replace
from math import isqrt, prod

from moco_core.engine import cpsat
from moco_core.engine.integer_model import IntegerModel, Linear
from moco_core.engine.relaxation import relaxed_minimum
from moco_core.engine.run import Run

# Terms, and the least and the most that they may add up to; None is no limit.
Row = tuple[dict[int, int], int | None, int | None]

_TRIAL_CAPS = 10**3, 10**6, 10**10, 10**15


@dataclass
class Region:
    """The feasible set of an integer program, which these methods narrow."""

    lower: list[int | None]
    upper: list[int | None]
    rows: list[Row]
    run: Run

    @property
    def is_finite(self) -> bool:
        return None not in self.lower and None not in self.upper

    def _at_most_rows(self) -> list[tuple[dict[int, int], int]]:
        upper = [(terms, high) for terms, _, high in self.rows if high is not None]
        return upper + [
            ({v: -f for v, f in terms.items()}, -low) for terms, low, _ in self.rows if low is not None
        ]

    def _extremes(self, terms: dict[int, int], least: bool) -> dict[int, int | None]:
        """The least or the most that each term can be."""
        ends = {v: self.lower[v] if (factor > 0) == least else self.upper[v] for v, factor in terms.items()}
        return {v: None if end is None else terms[v] * end for v, end in ends.items()}

    def _propagate(self) -> None:
        """Bound a variable by a row in which all the others are bounded."""
        rows, changed = self._at_most_rows(), True
        while changed and not self.is_finite:
            changed = False
            for terms, limit in self.run.checking(rows):
                least = self._extremes(terms, least=True)
                endless = [v for v, value in least.items() if value is None]
                room = limit - sum(value or 0 for value in least.values())
                for v in terms if not endless else endless if len(endless) == 1 else ():
                    bounds, own_room = self.upper if terms[v] > 0 else self.lower, room + (least[v] or 0)
                    if bounds[v] is None:
                        bounds[v] = own_room // terms[v] if terms[v] > 0 else -(own_room // -terms[v])
                        changed = True

    def is_bounded_by_rows(self) -> bool:
        self._propagate()
        return self.is_finite

    def _cut_useless_growth(self, objectives: list[dict[int, int]]) -> None:
        """A variable that no objective wants larger need not exceed what satisfies its rows on its own."""
        rows_of: dict[int, list[tuple[dict[int, int], int]]] = {}
        for row in self._at_most_rows():
            for v in row[0]:
                rows_of.setdefault(v, []).append(row)
        for v in range(len(self.lower)):
            for sign, bounds, opposite in ((1, self.upper, self.lower), (-1, self.lower, self.upper)):
                if bounds[v] is not None or any(sign * terms.get(v, 0) < 0 for terms in objectives):
                    continue
                self.run.check()
                enough = [sign * (opposite[v] or 0)]
                for terms, limit in rows_of.get(v, []):
                    if sign * terms[v] < 0:
                        most = [value for u, value in self._extremes(terms, least=False).items() if u != v]
                        if None in most:
                            break
                        enough.append(-((limit - sum(value or 0 for value in most)) // abs(terms[v])))
                else:
                    bounds[v] = sign * max(enough)

    def with_rows(self, rows: list[Row]) -> "Region":
        return replace(self, lower=list(self.lower), upper=list(self.upper), rows=self.rows + rows)

    def model(self, cap: int = 0) -> IntegerModel:
        """A side without a bound ends ``cap`` beyond 0 and the other side."""
        model = IntegerModel()
        for low, high in zip(self.lower, self.upper):
            model.variable(
                min(high or 0, 0) - cap if low is None else low,
                max(low or 0, 0) + cap if high is None else high,
            )
        for terms, least, most in self.run.checking(self.rows):
            model.require(Linear(terms), least, most)
        return model

    def narrow(self, objectives: list[dict[int, int]]) -> None:
        """By the rows and the objectives alone."""
        while True:
            self._propagate()
            before = list(self.lower), list(self.upper)
            self._cut_useless_growth(objectives)
            if before == (self.lower, self.upper):
                return

    def enclose(self, member: list[int]) -> bool:
        """Bound all variables by the relaxation, if it is bounded. The region must hold ``member``.

        The relaxation is convex. So if its part in a box stays clear of the box's sides, that is all of it.
        """
        for cap in _TRIAL_CAPS[1:]:
            if cap > max(map(abs, member)) and (ends := self._ends_clear_of(cap)):
                self.lower, self.upper = ends
                return True
        return False

    def enclose_front(self, member: list[int], objectives: list[dict[int, int]]) -> bool:
        """Bound all variables by what is no worse than ``member`` in some objective, if that is bounded."""
        parts = [self.with_rows([(terms, None, Linear(terms).at(member))]) for terms in objectives]
        for part in parts:
            part.narrow(objectives)
            if not (part.is_finite or part.enclose(member)):
                return False
        self.lower = [min(ends) for ends in zip(*(part.lower for part in parts))]
        self.upper = [max(ends) for ends in zip(*(part.upper for part in parts))]
        return True

    def _ends_clear_of(self, cap: int) -> tuple[list[int | None], list[int | None]] | None:
        model, ends = self.model(cap), (list(self.lower), list(self.upper))
        for sign, bounds, sides in zip((1, -1), ends, (model.lower, model.upper)):
            for v in [v for v, bound in enumerate(bounds) if bound is None]:
                bounds[v] = sign * relaxed_minimum(model, Linear({v: sign}), self.run)
                if bounds[v] == sides[v]:
                    return None
        return ends

    def some_solution(self, largest_cap: int) -> list[int] | None:
        """A small one, if there is one."""
        for cap in [*(cap for cap in _TRIAL_CAPS if cap < largest_cap), largest_cap]:
            if (values := cpsat.minimise(self.model(cap), [], self.run)) is not None:
                return values
        return None

    def rays(self) -> "Region":
        """The directions in which a solution can move for ever."""

        def zero(end: int | None) -> int | None:
            return None if end is None else 0

        rows = [(terms, zero(low), zero(high)) for terms, low, high in self.rows]
        return Region(list(map(zero, self.lower)), list(map(zero, self.upper)), rows, self.run)

    def size_of_small_solutions(self) -> int:
        """Any solution is one this small plus a ray (the theorem of von zur Gathen and Sieveking).

        With the bounded variables fixed, Cramer's rule bounds the corners and the extreme rays of the rest.
        """
        model = self.model()
        endless = {v for v, ends in enumerate(zip(self.lower, self.upper)) if None in ends}
        limits, rows = [max(-model.lower[v], model.upper[v]) for v in endless], []
        for terms, low, high in self.run.checking(self.rows):
            if factors := [factor for v, factor in terms.items() if v in endless]:
                rows.append(factors)
                rest = model.reach({v: factor for v, factor in terms.items() if v not in endless})
                limits.append(max(abs(low or 0), abs(high or 0)) + rest)
        return len(endless) * _largest_subdeterminant(rows, len(endless)) * (max(limits, default=0) + 1)


def _largest_subdeterminant(rows: list[list[int]], size: int) -> int:
    """At most. Differences of two variables are totally unimodular; else Hadamard's inequality serves."""
    if all(sorted(factors) in ([1], [-1], [-1, 1]) for factors in rows):
        return 1
    return isqrt(prod(sorted(sum(f * f for f in factors) for factors in rows)[-size:])) + 1
