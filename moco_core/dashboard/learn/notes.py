"""Plain text in the page's two voices. It may hold users' text, and so never passes through Markdown."""

import re
from html import escape

import streamlit as st


def sentence(text: str, heading: str = "", aside: str = "") -> None:
    header = f"<header><b>{escape(heading)}</b><span>{escape(aside)}</span></header>" if heading else ""
    body = re.sub(r"\([^()]{1,24}\)", r'<span class="learn-point">\g<0></span>', escape(text))
    st.html(f'<div class="learn-sentence" role="status">{header}{body}</div>')


def small_print(text: str, notice: str = "") -> None:
    st.html(f'<p class="learn-source"><mark>{escape(notice)}</mark> <span>{escape(text)}</span></p>')


def lead_in(text: str) -> None:
    st.html(f'<p class="learn-lead-in">{escape(text)}</p>')
