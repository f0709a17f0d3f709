"""A run as an exercise to print, and its answer key as a file of its own."""

from collections.abc import Iterator, Mapping
from html import escape

from moco_core.analysis.reverse import exact_text
from moco_core.formats.export.lp import program_to_lp
from moco_core.formats.export.report import page
from moco_core.model.errors import InputError
from moco_core.model.family import family_of
from moco_core.plots.link_labels import MOST_LABELLED_LINKS
from moco_core.teaching.demos import demo_of
from moco_core.teaching.handout import panel_html, table_style
from moco_core.teaching.panels import Panel, Row, Table
from moco_core.teaching.predictions import predictions
from moco_core.teaching.recording import Recording
from moco_core.teaching.story import Story
from moco_core.teaching.walkthroughs import common
from moco_core.teaching.wording import few, number, point

MOST_ROWS = 60
MOST_TASKS = 30
_STYLE = """
html { font-size: 13px; }
body { width: 680px; margin: 1rem auto; padding: 0; }
h1 { margin-top: 0; }
h2 { margin: 1rem 0 0.3rem; break-after: avoid; }
p { margin: 0.4rem 0; }
.figures { grid-template-columns: repeat(2, 330px); gap: 0.5rem 20px; }
.figure { width: 330px; height: 290px; }
.wide figure:last-child { grid-column: 1 / -1; }
.wide figure:last-child .figure { width: 680px; height: 400px; }
.tasks { break-inside: avoid; }
.ledger > div { overflow: visible; }
.ledger th { position: static; }
tr { break-inside: avoid; }
.tasks table { font-size: 1rem; }
.tasks td { height: 2.1rem; vertical-align: middle; }
.tasks td:last-child { width: 42%; border-left: 1px solid #8884; }
@page { margin: 14mm; }
"""


def refusal(story: Story) -> str:
    """Why this run makes no worksheet, if it does not."""
    if len(story.recording.project.dataset.table) > MOST_ROWS:
        return f"A worksheet takes a problem of up to {MOST_ROWS} rows."
    if story.recording.status != "complete":
        return "A worksheet needs a run that ends in an answer."
    return ""


def worksheet(story: Story) -> bytes:
    space, picture, _ = story.panels(0)
    listing = Panel("The method", demo_of(story.recording.project.settings).algorithm.listing())
    panels = [*_data_panels(story.recording, picture), listing, space]
    return _sheet(story, "Worksheet", f"<p>Name: {'_' * 40}</p>", panels, is_key=False)


def answer_key(story: Story) -> bytes:
    space, picture, _ = story.panels(len(story.frames) - 1)
    lead = f"<p><b>{escape(story.frames[-1].sentence)}</b></p>"
    return _sheet(story, "Answer key", lead, [picture, space], is_key=True)


def _sheet(story: Story, title: str, lead: str, panels: list[Panel], is_key: bool) -> bytes:
    if reason := refusal(story):
        raise InputError(reason)
    recording = story.recording
    project, demo = recording.project, demo_of(recording.project.settings)
    asked = [task for index in range(1, len(story.frames)) for task in predictions(story, index)]
    tasks = [(task.on_paper, task.answer) for task in asked[:MOST_TASKS]]
    found = recording.result.solutions if recording.result.concept == "pareto" else [recording.result.best]
    tasks.append(
        (
            "the answer" + ", after as many more steps as it takes" * (len(asked) > MOST_TASKS),
            few([point(solution.values) for solution in found if solution], MOST_TASKS),
        )
    )
    rows = [Row([f"{at}", wanted, answer * is_key]) for at, (wanted, answer) in enumerate(tasks, 1)]
    shown = "".join(panel_html(panel, MOST_ROWS) for panel in panels)
    parts = [
        f"<style>{table_style()}{_STYLE}</style>{lead}",
        f"<p>{escape(' '.join([story.frames[0].sentence, *_terms(recording)]))}</p>",
        f'<div class="figures{" wide" * (not is_key)}">{shown}</div>',
        f'<div class="tasks"><h2>Work through {escape(demo.name)}</h2>',
        "<p>Give a solution by its values. Of solutions that tie, any one will do; later steps may then "
        "differ from the key.</p>",
        f"{Table(['', 'Find', 'Answer'], rows).html()}</div>",
        f'<p class="note">{escape(f"{project.description} Method: {demo.source}.")}</p>',
    ]
    return page(f"{title}: {project.name}", parts)


def _terms(recording: Recording) -> Iterator[str]:
    """All that the data do not say."""
    yield family_of(recording.project).help
    for name, value in recording.project.options.items():
        if isinstance(value, Mapping):
            value = ", ".join(f"{key} {limit}" for key, limit in value.items())
        if name != "decimals":
            yield f"{name.capitalize()}: {', '.join(map(str, value)) if isinstance(value, tuple) else value}."
    if gains := [axis.name for axis in recording.axes if axis.sign < 0]:
        yield f"More is better in {few(gains, MOST_TASKS)}."
    result = recording.result
    if result.concept not in ("pareto", "utility") and not recording.outcomes_are_values:
        for axis, weight, origin in zip(recording.axes, result.weights, result.reference):
            gap = f"{axis.name} − {number(origin)}" if axis.sign > 0 else f"{number(origin)} − {axis.name}"
            yield f"The outcome of {axis.name} is {exact_text(weight)} × ({gap})."


def _data_panels(recording: Recording, picture: Panel) -> list[Panel]:
    project = recording.project
    if (program := project.dataset.program) is not None:
        return [
            Panel("The program", Table((), [Row([line]) for line in program_to_lp(program).splitlines()]))
        ]
    if recording.single_sites:
        rows = [Row([recording.named(site), *map(number, site.values)]) for site in recording.single_sites]
        header = ["", *(name[:4] for name in common.short_names(recording.axes))]
        return [Panel(f"The {recording.axes[0].column} from each site (row)", Table(header, rows))]
    if isinstance(picture.content, Table) or len(project.dataset.table) <= MOST_LABELLED_LINKS:
        return [picture]
    return [picture, Panel("The data", common.data_table(project))]
