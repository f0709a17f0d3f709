"""A report in one HTML file that needs no server and makes no request."""

import re
from collections.abc import Mapping, Sequence
from html import escape
from importlib.resources import files

import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from moco_core.analysis.bounds import bound_text
from moco_core.analysis.elements import described
from moco_core.analysis.front import front_of
from moco_core.analysis.sentence import decision_sentence
from moco_core.formats.export.sheets import Sheet, about_sheet, cell_text, solutions_sheet, status_line
from moco_core.model.family import family_of
from moco_core.model.project import Project
from moco_core.model.result import Result, Solution
from moco_core.model.visible import visible, visible_json

MOST_LISTED = 1000

_POLICY = "default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval'; style-src 'unsafe-inline'; img-src data: blob:"  # noqa: E501
_DRAW = """for (const box of document.querySelectorAll(".figure")) {
  const { data, layout } = JSON.parse(box.dataset.figure);
  Plotly.newPlot(box, data, layout, { responsive: true, displaylogo: false, showSendToCloud: false });
}"""


def result_to_html(
    project: Project,
    result: Result,
    figures: Mapping[str, go.Figure],
    shown: Solution | None = None,
    more_sheets: Sequence[Sheet] = (),
) -> bytes:
    """``figures`` maps a caption to a figure. ``shown`` is the solution to describe; by default the pick."""
    parts = [f'<p class="status {result.status}">{escape(status_line(result))}</p>']
    about = [bound_text(result, project.settings), project.description]
    parts += [f"<p>{escape(text)}</p>" for text in about if text]
    parts += [f'<p class="note">{escape(note)}</p>' for note in result.notes]
    if solution := shown or result.best:
        front, is_pick = front_of(result), result.best is not None and solution.values == result.best.values
        found = "recommended" if result.status == "complete" else "best found"
        subject = f"The {found if is_pick else 'chosen'} {family_of(project).noun}"
        sentence = decision_sentence(
            subject, front.axes, solution.values, front.ideal if front.spanning else None
        )
        parts.append(f'<p class="lead">{escape(sentence)}</p>')
        parts.append(f"<p>{escape(described(project.problem(), solution, 200))}</p>")
    parts.append(f'<div class="figures">{"".join(figure_html(*pair) for pair in figures.items())}</div>')
    sheets = [solutions_sheet(project, result, MOST_LISTED), *more_sheets, about_sheet(project, result)]
    return page(project.name, parts + [table_html(sheet) for sheet in sheets if sheet.rows])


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
    return f'<h2>{escape(sheet.name)}</h2>{remark}<div class="table">{table}</div>'
