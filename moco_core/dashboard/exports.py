"""The Export menu. A file is only made when its button is pressed."""

import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import streamlit as st

from moco_core.analysis.service import service_sheets
from moco_core.dashboard import workspace
from moco_core.formats.export.first_page import Background
from moco_core.formats.export.graphml import solution_to_graphml
from moco_core.formats.export.lp import multi_objective_lp, single_objective_lp
from moco_core.formats.export.report import result_to_html
from moco_core.formats.export.script import project_to_script
from moco_core.formats.export.sheets import about_sheet, elements_sheet, solutions_sheet
from moco_core.formats.export.spreadsheets import to_csv, to_xlsx
from moco_core.formats.project_file import write_project
from moco_core.formats.result_json import result_to_json
from moco_core.model.family import family_of, has_links
from moco_core.model.project import Project
from moco_core.model.result import Result, Solution, axes_of
from moco_core.plots.report_figures import report_figures
from moco_core.plots.tikz import tikz_document
from moco_core.whatif.faring import faring

_SCRIPT = Path(__file__).with_name("figure_files.js").read_text(encoding="utf-8")
_STYLE = Path(__file__).with_name("figure_files.css").read_text(encoding="utf-8")


def menu(project: Project, result: Result, shown: Solution | None, known: Background) -> None:
    """The report, and one button that opens the other exports. ``shown`` is the solution on display.

    PNG and SVG are taken from whatever charts the page shows, each called by its ``layout.meta["name"]``.
    """
    solution = shown or result.best

    def tikz() -> bytes:
        return tikz_document(report_figures(project, result, solution, known.front, known.kept))

    def report() -> bytes:
        figures = report_figures(project, result, solution, known.front, known.kept)
        scenarios = faring(project, axes_of(result), solution) if solution else ()
        return result_to_html(project, result, figures, solution, known=replace(known, scenarios=scenarios))

    def workbook() -> bytes:
        sheets = [make(project, result) for make in (solutions_sheet, elements_sheet, about_sheet)]
        if solution is not None and family_of(project).chooses == "sites":
            sheets[2:2] = service_sheets(project.problem(), solution)
        return to_xlsx(sheets)

    def offer(label: str, ending: str, make: Callable[[], bytes], hint: str) -> None:
        st.download_button(label, make, file_stem(project) + ending, help=hint, on_click="ignore")

    st.download_button(
        "Report",
        report,
        f"{file_stem(project)}-report.html",
        help="One page that recommends the solution on show, with an appendix. It opens in any browser.",
        on_click="ignore",
        icon=":material/description:",
    )
    with st.popover("Export", icon=":material/download:"), st.container(width=360, gap="xsmall"):
        st.caption("Solutions")
        with st.container(horizontal=True, gap="xsmall"):
            offer("CSV", "-solutions.csv", lambda: to_csv(solutions_sheet(project, result)), "One row each.")
            offer("Excel", ".xlsx", workbook, "The solutions, their elements and the settings.")
            offer(
                "JSON",
                "-result.json",
                lambda: result_to_json(result, project.dataset, project.settings).encode(),
                "The whole result with exact numbers, for other programs.",
            )
            if solution is not None and has_links(project):
                offer(
                    "GraphML",
                    "-solution.graphml",
                    lambda: solution_to_graphml(project, result, solution),
                    "The solution on display, for Gephi, yEd or networkx.",
                )
        st.caption("Figures, as you see them")
        figure_buttons(file_stem(project))
        offer("TikZ", ".tex", tikz, "The front and a small graph, for LaTeX.")
        st.caption("The whole")
        with st.container(horizontal=True, gap="xsmall"):
            offer("Python script", "-solve.py", lambda: project_to_script(project), "Repeats this solve.")
            project_button(project, "Project")
        if project.dataset.program is not None:
            st.caption("The program as an LP file, for other solvers")
            program_buttons(project)


def program_buttons(project: Project) -> None:
    program, stem = project.dataset.program, file_stem(project)
    assert program is not None
    with st.container(horizontal=True, gap="xsmall"):
        if len(program.objectives) > 1:
            st.download_button(
                "CPLEX or Gurobi",
                lambda: multi_objective_lp(program),
                f"{stem}.lp",
                help="All the objectives, with priorities in their order.",
                on_click="ignore",
            )
        st.download_button(
            "Any solver",
            lambda: single_objective_lp(program),
            f"{stem}-one-objective.lp",
            help="For HiGHS, SCIP, GLPK, CBC and others that take one objective. The first is optimised, "
            "and each objective is a variable that you can bound or weight.",
            on_click="ignore",
        )


def project_button(project: Project, label: str = "Save project", icon: str | None = None) -> None:
    view = workspace.view()
    st.download_button(
        label,
        lambda: write_project(project, view),
        f"{file_stem(project)}.moco.json",
        help="One file with the data and all your choices. Upload it to go on, here or elsewhere.",
        on_click="ignore",
        icon=icon,
    )


def figure_buttons(stem: str) -> None:
    buttons = st.components.v2.component(
        "figure_files", html='<div class="figures"></div>', css=_STYLE, js=_SCRIPT
    )
    buttons(data={"stem": stem}, key="figure-files")


def file_stem(project: Project) -> str:
    return re.sub(r"\W+", "-", project.name.lower())[:60].strip("-") or "project"
