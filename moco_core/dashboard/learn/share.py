"""The Share menu: the link to this screen, its figures for slides, and sheets to print."""

from collections.abc import Callable, Sequence
from functools import partial
from urllib.parse import urlencode, urlsplit

import plotly.graph_objects as go
import streamlit as st

from moco_core.dashboard import exports, workspace
from moco_core.dashboard.learn import address
from moco_core.formats.project_link import MOST_CHARACTERS
from moco_core.plots.tikz import tikz_document
from moco_core.teaching import worksheet
from moco_core.teaching.handout import handout
from moco_core.teaching.lessons import LESSONS
from moco_core.teaching.links import OWN
from moco_core.teaching.panels import Panel
from moco_core.teaching.story import Story


def menu(
    on_white: Callable[[], Sequence[Panel]] | None = None,
    story: Story | None = None,
    has_figures: bool = False,
) -> None:
    """``on_white`` makes the panels on show for TikZ. It runs outside the page's script."""
    popover = st.popover("Share", icon=":material/share:", key="learn-share", on_change="rerun")
    if not popover.open:
        return
    place = address.here()
    with popover, st.container(width=380, gap="xsmall"):
        _link()
        if on_white or has_figures:
            st.caption("Figures for slides")
            exports.figure_buttons(place.lesson)
        if on_white:
            hint = "The graph and the objective space, as a LaTeX file."
            _offer("TikZ", partial(_tikz, on_white), f"{place.lesson}.tex", hint)
        if story:
            st.caption("To print")
            with st.container(horizontal=True, gap="xsmall"):
                _sheets(story)


def _link() -> None:
    query = address.query()
    st.caption("Link to this screen")
    if "key" in query:
        st.markdown(
            f"This problem is too large for a link, which carries {MOST_CHARACTERS:,} characters of data. "
            "Hand out the project file. Once it is uploaded, the link below opens this screen."
        )
        exports.project_button(workspace.current(), "Project file", ":material/download:")
    here = urlsplit(st.context.url or "")
    st.code(here._replace(query=urlencode(query)).geturl(), language=None)
    remarks = ["It holds your problem's data." * ("data" in query and address.here().problem == OWN)]
    if here.hostname in ("localhost", "127.0.0.1", "::1"):
        remarks.append("For a class server, put its name in place of this machine's.")
    if any(remarks):
        st.caption(" ".join(remarks))


def _tikz(on_white: Callable[[], Sequence[Panel]]) -> bytes:
    return tikz_document({p.title: p.content for p in on_white() if isinstance(p.content, go.Figure)})


def _sheets(story: Story) -> None:
    place = address.here()
    whole_run = partial(handout, story, LESSONS.get(place.lesson), story.pair(place.plot))
    _offer("Handout", whole_run, f"{place.demo}-handout.html", "This run as one web page that works offline.")
    refusal = worksheet.refusal(story)
    for label, make, hint in (
        ("Worksheet", worksheet.worksheet, "The problem, with a blank for each step."),
        ("Answer key", worksheet.answer_key, "The worksheet's answers, as a file of their own."),
    ):
        name = f"{place.demo}-{label.lower().replace(' ', '-')}.html"
        _offer(label, partial(make, story), name, refusal or hint, bool(refusal))


def _offer(label: str, make: Callable[[], bytes], name: str, hint: str, disabled: bool = False) -> None:
    st.download_button(label, make, name, help=hint, on_click="ignore", disabled=disabled)
