"""Uploading. Files that read cleanly are used at once; any others leave the work as it was."""

from collections.abc import Sequence
from dataclasses import replace

import streamlit as st

from moco_core.dashboard import upload_review, workspace
from moco_core.dashboard.carry_over import carried_view
from moco_core.dashboard.guard import guarded
from moco_core.dashboard.intake import Intake, take_in
from moco_core.dashboard.text import escaped
from moco_core.formats.options import ReadOptions
from moco_core.formats.packing import File
from moco_core.model.errors import counted
from moco_core.model.family import family_of
from moco_core.model.project import Project, data_key
from moco_core.model.questions import Ambiguous

_FORMATS = (
    "Tables (CSV, Excel, ods, JSON, Parquet), graphs (GraphML, GML, GEXF, GeoJSON, DOT, Pajek, TNTP, DIMACS, "
    "Matrix Market), programs (LP, MPS, MathOptFormat) or a saved project. Give a graph's coordinates, "
    "further costs, or tables of clients and sites together with it."
)
_EXAMPLE = "from,to,cost,time (min)\nA,B,4,12\nB,C,3,9\nA,C,9,15\n"


def uploader() -> None:
    """For a sidebar. Questions and details open in a dialog."""
    if _drop_zone("Data or a saved project", _FORMATS):
        st.session_state.upload_dialog = not st.session_state.intake.in_use
        st.rerun()
    if intake := _latest():
        st.caption(_headline(intake))
        if st.button("See how it was read", icon=":material/table_view:"):
            st.session_state.upload_dialog = True
        if st.session_state.get("upload_dialog"):
            _dialog()


def panel() -> None:
    """For a page, with the details in place."""
    st.session_state.upload_dialog = False
    left, right = st.columns((1, 2), gap="medium")
    with left:
        if _drop_zone("Data or a saved project", None):
            st.rerun()
        st.caption(_FORMATS)
        if (intake := _latest()) and intake.view is None:
            with st.expander("Add coordinates, sites or further costs"):
                if more := _files(
                    st.file_uploader("Further files", accept_multiple_files=True, key=f"more-{intake.key}")
                ):
                    _read([*intake.files, *more], intake.options, intake)
                    st.rerun()
    with right:
        if intake:
            _review(intake)
            kept_work()
            if intake.in_use:
                st.page_link(
                    "pages/explore.py", label="See the answer in Explore", icon=":material/arrow_forward:"
                )
        else:
            st.markdown(
                "A table needs one row for each edge, option or item, and a column for each criterion:"
            )
            st.code(_EXAMPLE, language=None)
            st.download_button("Download this example", _EXAMPLE, "example.csv", on_click="ignore")


def receive(files: Sequence[File]) -> None:
    _read(files, ReadOptions(), None, workspace.own_work())


def _drop_zone(label: str, hint: str | None) -> bool:
    """It empties itself, so that the next upload is not read together with this one."""
    round_number = st.session_state.get("upload_round", 0)
    files = _files(
        st.file_uploader(label, accept_multiple_files=True, key=f"upload-{round_number}", help=hint)
    )
    if files:
        with guarded(), st.spinner("Reading…"):
            receive(files)
            st.session_state.upload_round = round_number + 1
            return True
    return False


def _files(uploads: Sequence[st.typing.UploadedFile] | None) -> list[File]:
    return [(upload.name, upload.getvalue()) for upload in uploads or ()]


def _latest() -> Intake | None:
    intake: Intake | None = st.session_state.get("intake")
    if intake is not None and intake.generation != workspace.generation():
        intake = st.session_state.intake = None
    return intake


def _read(
    files: Sequence[File], options: ReadOptions, former: Intake | None, work: Project | None = None
) -> None:
    """``former`` is an earlier reading of these files, and ``work`` a project that they may correct."""
    if former and former.lost is not None and not former.in_use:
        work = workspace.own_work()
    intake = take_in(files, options, work)
    if intake.fault is None:
        _use(intake, former)
    intake.generation = workspace.generation()
    st.session_state.intake = intake


def _use(intake: Intake, former: Intake | None) -> None:
    """Read again with the same columns in the same roles, the data keep the choices made since."""
    project, current = intake.project, workspace.current()
    assert project is not None
    is_reread = bool(
        former and former.project and data_key(former.project.dataset) == data_key(current.dataset)
    )
    shapes = [
        (p.family, p.dataset.columns, p.dataset.named_ends, p.dataset.directed, p.dataset.sites is None)
        for p in (project, current)
    ]
    if is_reread and shapes[0] == shapes[1] and _has_ends(replace(current, dataset=project.dataset)):
        untouched = former is not None and former.project is current
        project = project if untouched else replace(current, dataset=project.dataset)
        is_guess = workspace.is_guess()
    elif intake.lost is not None:
        is_guess = workspace.is_guess() or _question_of(project) != _question_of(current)
    else:
        is_guess = project.dataset.program is None
    view = {} if intake.lost is None else carried_view(workspace.view(), current, project)
    workspace.start(
        project, view | {"guess": is_guess} if intake.view is None else intake.view, not is_reread
    )
    intake.in_use, intake.generation = True, workspace.generation()
    if intake.view is not None:
        st.session_state.data_tab_wanted = "first"


def _question_of(project: Project) -> object:
    """The parts of a problem that a guess fills in."""
    return project.objectives, {name: value for name, value in project.options.items() if name != "rules"}


def kept_work() -> None:
    """After a corrected file: that the work was kept, and what of it did not fit."""
    intake = _latest()
    if intake is None or not intake.in_use or intake.lost is None:
        return

    def dismiss() -> None:
        intake.lost = None

    def start_afresh() -> None:
        _read(intake.files, replace(intake.options, family=None), None)

    with st.container(border=True, gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(
                "**The new file keeps your problem, rules, priorities and scenarios**"
                + (", except:" if intake.lost else ".")
            )
            st.button("Start afresh", type="tertiary", help="Guess the problem anew.", on_click=start_afresh)
            st.button("OK", on_click=dismiss)
        if intake.lost:
            st.warning("\n".join(f"- {escaped(line)}" for line in intake.lost[:20]))
            st.caption("The former version is whole, under *Earlier work* on the Data page.")


def _has_ends(project: Project) -> bool:
    return "source" not in family_of(project).options or all(
        end in project.dataset.network.nodes for end in (project.source, project.target)
    )


def _headline(intake: Intake) -> str:
    title = f"**{escaped(intake.title[:100])}**"
    if not intake.in_use or intake.summary is None:
        return f"{title} is not in use yet. Your work is as it was."
    remarks = len(intake.summary.notes) + len(upload_review.other_faults(intake))
    notes = f" :orange[{counted(remarks, 'note')}.]" if remarks else ""
    return f"{title} is in use: {upload_review.counts_line(intake.summary)}.{notes}"


def _review(intake: Intake) -> None:
    def reread(options: ReadOptions) -> None:
        with st.spinner("Reading…"):
            _read(intake.files, options, intake)
        st.rerun()

    st.markdown(_headline(intake))
    upload_review.show(intake, reread)
    hint = "You can choose other columns, or correct it in the Data page's table."
    is_usable = intake.project is not None and not isinstance(intake.fault, Ambiguous)
    if is_usable and not intake.in_use and st.button("Use it as it is", help=hint):
        _use(intake, None)
        _close_dialog()
        st.rerun()


def _close_dialog() -> None:
    st.session_state.upload_dialog = False


@st.dialog("How your file was read", width="large", on_dismiss=_close_dialog)
def _dialog() -> None:
    with guarded():
        if intake := _latest():
            _review(intake)
            if st.button(
                "Show the answer" if intake.in_use else "Close",
                type="primary" if intake.in_use else "secondary",
            ):
                _close_dialog()
                st.rerun()
