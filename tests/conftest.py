import json

import plotly.graph_objects as go
import pytest


def differences(first, second, place=""):
    if isinstance(first, dict) and isinstance(second, dict):
        for name in {*first, *second}:
            yield from differences(first.get(name), second.get(name), f"{place}.{name}")
    elif isinstance(first, list) and isinstance(second, list) and len(first) == len(second):
        for pair in zip(first, second):
            yield from differences(*pair, place)
    elif first != second:
        yield f"{place}: {first!r:.60} against {second!r:.60}"


@pytest.fixture(autouse=True)
def as_plotly_would(monkeypatch):
    """Figures are made without Plotly's checks. Each must be what they would have made of it."""
    make = go.Figure.__init__

    def compared(figure, *parts, _validate=True, **named):
        make(figure, *parts, _validate=_validate, **named)
        if not _validate:
            made, checked = (json.loads(one.to_json()) for one in (figure, go.Figure(*parts, **named)))
            difference = next(differences(made, checked), None)
            assert not difference, "Write it as Plotly would: no shorthand, text as str."

    monkeypatch.setattr(go.Figure, "__init__", compared)


def pytest_make_parametrize_id(val, argname):
    """Packed bytes hold the time of day, and every process must find the same tests."""
    return argname if isinstance(val, bytes) else None
