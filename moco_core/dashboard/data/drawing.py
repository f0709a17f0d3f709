"""The canvas, and the passing of edits between it and the workspace."""

import secrets
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from threading import Lock
from typing import Any

import streamlit as st

from moco_core.dashboard import workspace
from moco_core.dashboard.data.sketch import MOST_DRAWN, Sketch, is_graph, redrawn, sketch_of
from moco_core.model.family import family_of
from moco_core.model.names import find_column
from moco_core.model.project import Project, data_key

_KEY = "canvas"
_SCRIPTS = ("sketch", "camera", "paint", "gestures", "editors", "vectors", "board")


@dataclass
class Link:
    """What the browser's canvas is known to show. A new link has a new epoch, which replaces the drawing."""

    project: Project
    sketch: Sketch
    epoch: str = field(default_factory=lambda: secrets.token_hex(4))
    revision: int = 0
    # An interrupted run of the script can overlap the next.
    lock: Lock = field(default_factory=Lock)

    def shows(self, project: Project) -> bool:
        return is_graph(project) and _drawn_part(project) == _drawn_part(self.project)


def take_edits() -> None:
    """Safe to call again and again: each revision counts once."""
    link: Link | None = st.session_state.get("canvas_link")
    edit = (st.session_state.get(_KEY) or {}).get("edit")
    if link is None or not edit or edit["epoch"] != link.epoch:
        return
    mine = workspace.mine()
    with link.lock:
        if edit["revision"] <= link.revision:
            return
        sketch, current = Sketch.model_validate(edit["sketch"]), mine.current()
        if link.shows(current):
            mine.save(redrawn(current, link.sketch, sketch))
        else:
            # Another tab has turned to other work, which must not be overwritten.
            mine.start(redrawn(link.project, link.sketch, sketch))
        link.project, link.sketch, link.revision = mine.current(), sketch, edit["revision"]


def linked() -> Link:
    """Raises `InputError` if the current project cannot be drawn."""
    link: Link | None = st.session_state.get("canvas_link")
    if link is not None:
        with link.lock:
            if (
                link.shows(workspace.current())
                and st.session_state.canvas_generation == workspace.generation()
            ):
                return link
    project = workspace.current()
    link = Link(project, sketch_of(project))
    st.session_state.update(canvas_generation=workspace.generation(), canvas_link=link)
    return link


def canvas(link: Link, project: Project, picked_rows: Sequence[int], pick_colour: str) -> None:
    edges = link.sketch.edges if link.shows(project) else []
    measured = {found for o in project.objectives for found in find_column(o.column, project.dataset.columns)}
    data = {
        "generation": workspace.generation(),
        "epoch": link.epoch,
        "revision": link.revision,
        "sketch": link.sketch.model_dump(by_alias=True),
        "hasEnds": "source" in family_of(project).options,
        "hasTerminals": "terminals" in family_of(project).options,
        "unmeasured": [c.id for c in link.sketch.columns if c.name not in measured],
        "most": MOST_DRAWN,
        "picked": [edges[row].id for row in picked_rows if row < len(edges)],
        "pickColour": pick_colour,
    }
    st.components.v2.component("moco_canvas", **_sources())(data=data, key=_KEY, on_edit_change=take_edits)


def _drawn_part(project: Project) -> tuple[object, ...]:
    return data_key(project.dataset), project.source, project.target, project.terminals, project.directed


@cache
def _sources() -> dict[str, Any]:
    """An inline component is one module, so the scripts are joined."""

    def text(name: str) -> str:
        return (Path(__file__).parent / "canvas" / name).read_text(encoding="utf-8")

    return {
        "html": text("board.html"),
        "css": text("board.css"),
        "js": "\n".join(text(f"{s}.js") for s in _SCRIPTS),
    }
