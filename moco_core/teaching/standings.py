"""A race's laps as a table, two plots and a sentence."""

from moco_core.analysis.sentence import joined
from moco_core.model.errors import counted
from moco_core.plots.growth import growth
from moco_core.plots.palette import Palette
from moco_core.teaching.panels import Panel, Row, Table
from moco_core.teaching.race import Lap, Standings


def standings_panels(standings: Standings, palette: Palette) -> list[Panel]:
    race, laps = standings.race, standings.laps

    def plot(measure: str) -> Panel:
        # The count of a method that was stopped would read as a small one.
        shown = [lap for lap in laps if measure == "seconds" or lap.answer is not None]
        efforts = {
            name: [
                (lap.size, getattr(lap, measure), lap.answer is not None)
                for lap in shown
                if lap.entrant == name
            ]
            for name in race.entrants
        }
        return Panel(
            measure.capitalize(), growth(efforts, list(race.problems), (race.unit, measure), palette)
        )

    def row(lap: Lap) -> Row:
        more = "> " * (lap.answer is None)
        cells = [f"{lap.size:,}", lap.entrant, f"{more}{lap.subproblems:,}", f"{more}{lap.seconds:.3f}"]
        return Row(cells, "good" if lap in _finished(standings, lap.size)[:1] else "")

    table = Table([race.unit, "method", "subproblems", "seconds"], list(map(row, laps)), grows=True)
    return [Panel("Green: the quickest. >: stopped unfinished", table), plot("subproblems"), plot("seconds")]


def _finished(standings: Standings, size: int) -> list[Lap]:
    """The quickest first."""
    laps = (lap for lap in standings.laps if lap.size == size and lap.answer is not None)
    return sorted(laps, key=lambda lap: lap.seconds)


def verdict(standings: Standings) -> str:
    race = standings.race
    finished = {size: laps for size in race.problems if (laps := _finished(standings, size))}
    if not finished:
        return "No method finished."
    if differing := [f"{size:,}" for size, laps in finished.items() if len({lap.answer for lap in laps}) > 1]:
        return (
            f"The answers differ at {joined(differing)} {race.unit}. A method is at fault: please report it."
        )
    told = [
        f"{lap.entrant} took {counted(lap.subproblems, 'subproblem')} and {lap.seconds:.2f} s"
        for lap in finished[max(finished)]
    ]
    parts = [f"At {max(finished):,} {race.unit}, {'; '.join(told)}."]
    if out := [f"{lap.entrant} at {lap.size:,} {race.unit}" for lap in standings.laps if lap.answer is None]:
        parts.append(f"Unfinished: {joined(out)}.")
    if any(len(laps) > 1 for laps in finished.values()):
        parts.append("Wherever several finished, their answers agree.")
    return " ".join(parts)
