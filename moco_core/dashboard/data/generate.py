"""The form of the random generator."""

import streamlit as st

from moco_core.dashboard import workspace
from moco_core.families.generating import MOST_OBJECTIVES, SMALLEST_SIZE
from moco_core.generators import Recipe, generate
from moco_core.model.family import all_families, family_named


def show() -> None:
    left, right = st.columns(2)
    titles = {family.name: family.title for family in all_families() if family.shapes}
    name = left.selectbox(
        "Problem", list(titles), format_func=titles.__getitem__, key="make-family", persist_state="session"
    )
    family = family_named(name)
    shape = right.selectbox("Shape", list(family.shapes), key=f"make-shape-{name}", persist_state="session")
    left, right = st.columns(2)
    largest = family.shapes[shape]
    size = left.number_input(
        f"Number of {family.size_counts}",
        SMALLEST_SIZE,
        largest,
        family.usual_size,
        help=f"From {SMALLEST_SIZE} to {largest:,}.",
        key=f"make-size-{name}-{largest}",
        persist_state="session",
    )
    seed = right.number_input(
        "Seed",
        0,
        10**9,
        1,
        help="The same seed gives the same problem.",
        key="make-seed",
        persist_state="session",
    )
    count, correlation = 2, 0.0
    if family.chooses != "sites":
        left, right = st.columns(2)
        count = left.slider("Objectives", 1, MOST_OBJECTIVES, 2, key="make-count", persist_state="session")
        correlation = right.slider(
            "Correlation of the objectives",
            -1.0,
            1.0,
            -0.5,
            0.1,
            key="make-correlation",
            persist_state="session",
        )
        right.caption("At −1 they conflict, which gives many trade-offs. At 1 they agree.")
    if st.button("Generate", type="primary", icon=":material/casino:"):
        workspace.start(generate(Recipe(name, shape, size, count, correlation, seed)))
        st.rerun()
    st.caption("What you were working on stays under **Earlier work**.")
