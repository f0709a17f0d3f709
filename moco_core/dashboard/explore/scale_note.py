"""Says beside the answer when the scaling has decided it."""

import streamlit as st

from moco_core.analysis.scales import scaling_note
from moco_core.dashboard.explore.answer import Answer
from moco_core.dashboard.text import escaped


def scale_note(answer: Answer) -> None:
    if answer.pick and (
        note := scaling_note(answer.front, answer.project.settings, answer.pick, answer.kept)
    ):
        st.caption(f":material/balance: {escaped(note)}")
