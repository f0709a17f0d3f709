"""A run as one HTML file that needs no server, to read or to print."""

import re
from html import escape
from importlib.resources import files

from moco_core.formats.export.report import figure_html, page
from moco_core.formats.export.sheets import status_line
from moco_core.plots.geometry import Pair
from moco_core.teaching.demos import demo_of
from moco_core.teaching.lessons import Lesson
from moco_core.teaching.panels import Panel, Table
from moco_core.teaching.story import Story

MOST_FRAMES = 30
_MOST_ROWS = 12
_STYLE = """
section { break-inside: avoid; }
section .figures { grid-template-columns: repeat(3, minmax(0, 1fr)); gap: 1rem; }
section .figure { height: 22rem; }
section figcaption { font-size: 0.9rem; }
@page { size: landscape; }
"""


def table_style() -> str:
    return files(__package__).joinpath("tables.css").read_text(encoding="utf-8")


def handout(story: Story, lesson: Lesson | None = None, pair: Pair = (0, 1)) -> bytes:
    project, result = story.recording.project, story.recording.result
    demo = demo_of(project.settings)
    parts = [f"<style>{table_style()}{_STYLE}</style>"]
    for paragraph in lesson.paragraphs if lesson else ():
        parts.append("<p>" + re.sub(r"\*\*(.+?)\*\*", r"<b>\1</b>", escape(paragraph)) + "</p>")
    about = f"The method {demo.name}, step by step, on “{project.name}”. {project.description}"
    parts += [
        f'<p class="lead">{escape(about)}</p>',
        f'<p class="status {result.status}">{escape(status_line(result))}</p>',
        f"<p>Source of the method: {escape(demo.source)}. {escape(story.thinning_note(MOST_FRAMES))}</p>",
    ]
    parts.append(panel_html(Panel("The method", demo.algorithm.listing())))
    for index in story.kept(MOST_FRAMES):
        frame, panels = story.frames[index], "".join(map(panel_html, story.panels(index, pair=pair)))
        parts.append(
            f"<section><h2>Step {index:,} · {escape(frame.heading)}</h2>"
            f"<p>{escape(frame.sentence)} {escape(story.bounds_line(index))}</p>"
            f'<div class="figures">{panels}</div></section>'
        )
    return page(lesson.title if lesson else demo.title, parts)


def panel_html(panel: Panel, most_rows: int = _MOST_ROWS) -> str:
    if isinstance(panel.content, Table):
        return (
            f"<figure><figcaption>{escape(panel.title)}</figcaption>{panel.content.html(most_rows)}</figure>"
        )
    return figure_html(panel.title, panel.content)
