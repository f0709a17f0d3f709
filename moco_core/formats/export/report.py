"""A report in one HTML file that needs no server and makes no request."""

import re
from collections.abc import Mapping, Sequence
from html import escape
from importlib.resources import files

import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from moco_core.analysis.breakdown import breakdown
from moco_core.analysis.front import front_of
from moco_core.analysis.question import conditions
from moco_core.analysis.sentence import rough
from moco_core.formats.export.first_page import Background, first_page
from moco_core.formats.export.sheets import Sheet, about_sheet, cell_text, solutions_sheet
from moco_core.model.project import Project
from moco_core.model.result import Result, Solution
from moco_core.model.visible import visible, visible_json

MOST_LISTED = 1000
_MOST_UNFOLDED = 40

_POLICY = "default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval'; style-src 'unsafe-inline'; img-src data: blob:"  # noqa: E501
_DRAW = """for (const box of document.querySelectorAll(".figure")) {
  const { data, layout } = JSON.parse(box.dataset.figure);
  const tools = { displayModeBar: box.closest(".first") ? false : "hover", displaylogo: false };
  Plotly.newPlot(box, data, layout, { responsive: true, showSendToCloud: false, ...tools });
}"""


def result_to_html(
    project: Project,
    result: Result,
    figures: Mapping[str, go.Figure],
    shown: Solution | None = None,
    more_sheets: Sequence[Sheet] = (),
    more_figures: Mapping[str, go.Figure] | None = None,
    known: Background | None = None,
) -> bytes:
    """``shown`` is the solution to recommend; by default the pick.

    ``figures`` go on the first page, by caption. What is ``more`` goes in the appendix.
    """
    known, solution = known or Background(), shown or result.best
    front = known.front or front_of(result)
    parts = [
        first_page(project, result, solution, front, known, _figures_html(figures)),
        '<h1 class="appendix">Appendix</h1>',
        *(f'<p class="note">{escape(note)}</p>' for note in (project.description, *result.notes) if note),
        f'<div class="figures">{_figures_html(more_figures or {})}</div>',
    ]
    sheets = [
        *(breakdown(project.problem(), front.axes, solution) if solution else ()),
        Sheet("Conditions", ["condition"], [[words] for words in conditions(project)]),
        _scenarios_sheet(known),
        *more_sheets,
        solutions_sheet(project, result, MOST_LISTED),
        about_sheet(project, result),
    ]
    return page(project.name, parts + [table_html(sheet) for sheet in sheets if sheet.rows])


def _scenarios_sheet(known: Background) -> Sheet:
    rows = [
        [name, how if isinstance(how, str) else ", ".join(f"{a.name} {rough(a, value)}" for a, value in how)]
        for name, how in known.scenarios
    ]
    return Sheet("The recommendation in each scenario", ["scenario", "outcome"], rows)


def _figures_html(figures: Mapping[str, go.Figure]) -> str:
    return "".join(figure_html(caption, figure) for caption, figure in figures.items())


def page(title: str, parts: Sequence[str]) -> bytes:
    """``parts`` are HTML, in which users' text is already escaped."""
    style = files(__package__).joinpath("report.css").read_text(encoding="utf-8")
    title, body = visible(title), visible("\n".join(parts), keep="\n\t")
    library = re.sub("(?i)</script", r"<\\/script", get_plotlyjs()) if "data-figure" in body else ""
    return f"""<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}">
<title>{escape(title)}</title>
<style>{style}</style>
<h1>{escape(title)}</h1>
{body}
<footer>Made with MOCO Explorer</footer>
<script>{library}</script>
<script>{_DRAW}</script>
</html>
""".encode()


def figure_html(caption: str, figure: go.Figure) -> str:
    return (
        f"<figure><figcaption>{escape(caption)}</figcaption>"
        f'<div class="figure" data-figure="{escape(visible_json(figure.to_json()))}"></div></figure>'
    )


def table_html(sheet: Sheet) -> str:
    kinds = ["text" if all(isinstance(c, str) for c in cells) else "number" for cells in zip(*sheet.rows)]

    def row_html(tag: str, cells: Sequence[str]) -> str:
        return (
            "<tr>"
            + "".join(f'<{tag} class="{k}">{escape(c)}</{tag}>' for k, c in zip(kinds, cells))
            + "</tr>"
        )

    rows = "\n".join(row_html("td", [cell_text(cell) for cell in row]) for row in sheet.rows)
    remark = f"<p>{escape(sheet.remark)}</p>" if sheet.remark else ""
    table = f"<table>{row_html('th', sheet.header)}\n{rows}</table>"
    if len(sheet.rows) > _MOST_UNFOLDED:
        table = (
            f"<details><summary>{len(sheet.rows):,} rows: open to read or print</summary>{table}</details>"
        )
    return f'<h2>{escape(sheet.name)}</h2>{remark}<div class="table">{table}</div>'
