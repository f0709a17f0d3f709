"""What the buttons beside a rule do, and what is known about each rule."""

import streamlit as st

from moco_core.analysis.rules import edits
from moco_core.analysis.rules.fit import Fit, fit_of
from moco_core.analysis.rules.wording import rule_sentence
from moco_core.dashboard import workspace
from moco_core.dashboard.explore.state import memo
from moco_core.dashboard.scheduler import Job
from moco_core.dashboard.text import escaped
from moco_core.model.project import Project, data_key
from moco_core.model.result import Result
from moco_core.model.rules import RuleError
from moco_core.model.scopes import rule_in


def put(text: str, instead_of: str | None = None) -> None:
    workspace.save(edits.with_rule(workspace.current(), text, instead_of))


def remove(text: str) -> None:
    workspace.save(edits.without_rule(workspace.current(), text))


def switch(text: str, on: bool) -> None:
    workspace.save(edits.switched(workspace.current(), text, on))


def sentence(project: Project, text: str) -> str:
    """As Markdown."""
    return escaped(rule_sentence(text, project))


def fit(project: Project, text: str, job: Job[Result] | None = None) -> Fit:
    """A solve can meet faults that the look at the data does not."""
    about = (data_key(project.dataset), project.family, project.directed, project.decimals)
    known: dict[str, Fit] = memo("rule-fits", about, dict)
    if text not in known:
        known[text] = fit_of(text, project)
    if known[text].fault or not (job and isinstance(job.fault, RuleError)):
        return known[text]
    return Fit(job.fault.reason) if job.fault.rule in (text, str(rule_in(project, text))) else known[text]


def nearest_button(project: Project, text: str, nearest: str, key: str) -> None:
    st.button(
        f"Change to: {sentence(project, nearest)}",
        key=key,
        help="The nearest limit that ends this conflict.",
        on_click=put,
        args=(nearest, text),
    )
