"""A comparison as an HTML report, a workbook or JSON."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import plotly.graph_objects as go

from moco_core.formats.export.first_page import Background
from moco_core.formats.export.report import result_to_html
from moco_core.formats.export.sheets import Sheet, about_sheet, cell_text, elements_sheet, solutions_sheet
from moco_core.formats.export.spreadsheets import to_xlsx
from moco_core.formats.result_json import result_to_json
from moco_core.model.errors import InputError, counted
from moco_core.model.result import Result, axes_of
from moco_core.plots.overlay import MOST_OVERLAID, Layer, fronts_overlaid
from moco_core.plots.report_figures import report_figures
from moco_core.whatif import sheets
from moco_core.whatif.batch_result import BatchResult
from moco_core.whatif.faring import faring
from moco_core.whatif.findings import SETTLED
from moco_core.whatif.indicators import are_comparable
from moco_core.whatif.pictures import difference_picture
from moco_core.whatif.variant import has_each

_MOST_PICTURES = 8
_MOST_REPORTED_ROWS = 1000


@dataclass(frozen=True)
class Report:
    """``fronts`` is the comparison of whole fronts, where the project itself asks for a single pick."""

    comparison: BatchResult
    fronts: BatchResult | None = None
    more_sheets: Sequence[Sheet] = ()
    more_figures: Mapping[str, go.Figure] = field(default_factory=dict)
    is_guess: bool = False

    @property
    def base(self) -> Result:
        if self.comparison.base.result is None:
            raise InputError("The base is not solved yet.")
        return self.comparison.base.result

    def sheets(self) -> list[Sheet]:
        own = self.comparison
        tables = [sheets.story_sheet(own), sheets.summary_sheet(own), sheets.fronts_sheet(self.fronts or own)]
        return [sheet for sheet in (*tables, sheets.base_pick_sheet(own), *self.more_sheets) if sheet.rows]

    def figures(self) -> dict[str, go.Figure]:
        own, figures = self.comparison, {}
        if len(layers := layers_of(own, self.fronts or own)[:MOST_OVERLAID]) > 1:
            figures["The scenarios' trade-offs"] = fronts_overlaid(layers)
        changed = [place for place, f in enumerate(own.findings) if f.pick and not f.keeps_base_pick]
        for place in changed[:_MOST_PICTURES] if own.base.pick else ():
            picture = difference_picture(own.project, own.base.pick, own.variant(place), own.findings[place])
            figures[f"{own.names[place]}, against the base"] = picture
        return figures | dict(self.more_figures)

    def to_html(self) -> bytes:
        listed = [_shortened(sheet) for sheet in self.sheets()]
        base = self.base
        if unsettled := sum(
            finding.status not in (*SETTLED, "approximate") for finding in self.comparison.findings
        ):
            note = f"The status is the base's. Not settled: {counted(unsettled, 'scenario')}, marked below."
            base = replace(base, notes=(note, *base.notes))
        if self.comparison.on_base_scales:
            base = replace(base, notes=(*base.notes, "Every scenario is judged on the base's scales."))
        project, front = self.comparison.project, (self.fronts or self.comparison).fronts[0]
        front = front if front and front.axes == axes_of(base) else None
        scenarios = faring(project, axes_of(base), base.best) if base.best else ()
        known = Background(front, scenarios=scenarios, is_guess=self.is_guess)
        figures = report_figures(project, base, base.best, front)
        return result_to_html(project, base, figures, None, listed, self.figures(), known)

    def to_xlsx(self) -> bytes:
        points = sheets.points_sheet(self.fronts or self.comparison)
        base = (
            make(self.comparison.project, self.base)
            for make in (solutions_sheet, elements_sheet, about_sheet)
        )
        return to_xlsx([*self.sheets(), *[points] * bool(points.rows), *base])

    def to_json(self) -> bytes:
        """Numbers are exact. A scenario's ``elements`` count the rows of its own table."""
        own, entries = self.comparison, []
        for name, finding in own.named():
            head = {"name": name, "status": finding.status, "note": finding.reason, "pick": finding.pick_text}
            head_text = json.dumps(head | {"pick_base_rows": finding.pick_origin}, ensure_ascii=False)
            result = "null" if finding.result is None else result_to_json(finding.result)
            entries.append(f'{head_text[:-1]}, "result": {result}}}')
        tables = {
            sheet.name: {"header": sheet.header, "rows": [list(map(cell_text, row)) for row in sheet.rows]}
            for sheet in self.more_sheets
        }
        scenarios = ",\n".join(entries[1:])
        return (
            f'{{"status": "{own.status}",\n"base": {entries[0]},\n"scenarios": [\n{scenarios}],\n'
            f'"tables": {json.dumps(tables, ensure_ascii=False)}}}\n'
        ).encode()


def layers_of(picks: BatchResult, fronts: BatchResult) -> list[Layer]:
    """The fronts that can share a plot, the base's first, each with the pick that the project asks for."""
    layers: list[Layer] = []
    pairs = zip(picks.named(), fronts.named(), fronts.fronts)
    for place, ((name, finding), (_, whole), front) in enumerate(pairs):
        if front and (not layers or are_comparable(layers[0].front, front)):
            pick = finding.pick.values if finding.pick else None
            if pick and fronts is not picks and has_each(picks.project):
                measured = [sheets.number(value) for _, value in finding.measures(finding.pick)]
                pick = tuple(measured) if len(measured) == len(front.axes) else None
            doubt = whole.closeness or "not proved" * (whole.status == "partial")
            layers.append(Layer(f"{name} ({doubt})" if doubt else name, front, pick, place))
    return layers


def _shortened(sheet: Sheet) -> Sheet:
    if len(sheet.rows) <= _MOST_REPORTED_ROWS:
        return sheet
    remark = f"{sheet.remark} The first {_MOST_REPORTED_ROWS:,} of {len(sheet.rows):,} rows; Excel has more."
    return Sheet(sheet.name, sheet.header, sheet.rows[:_MOST_REPORTED_ROWS], remark.strip())
