"""What stands side by side on a screen or in a handout: figures and tables, each under a title."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from html import escape
from typing import Literal, NamedTuple

import plotly.graph_objects as go

MOST_ROWS = 150

Look = Literal["", "good", "struck"]


class Row(NamedTuple):
    cells: Sequence[str]
    look: Look = ""
    is_current: bool = False


@dataclass(frozen=True)
class Table:
    """Plain text. A table that ``grows`` is read at its end, and loses its first rows when too long."""

    header: Sequence[str]
    rows: Sequence[Row]
    remark: str = ""
    grows: bool = False

    def html(self, most: int = MOST_ROWS) -> str:
        def line(tag: str, cells: Sequence[str], looks: str = "") -> str:
            return f'<tr class="{looks}">{"".join(f"<{tag}>{escape(c)}</{tag}>" for c in cells)}</tr>'

        kept = self.rows[-most:] if self.grows else self.rows[:most]
        lines = [line("td", row.cells, row.look + " current" * row.is_current) for row in kept]
        if hidden := len(self.rows) - len(kept):
            gap = f'<tr><td colspan="{len(self.header)}">… {hidden:,} more</td></tr>'
            lines.insert(0 if self.grows else len(lines), gap)
        head = f"<thead>{line('th', self.header)}</thead>" if self.header else ""
        table = f"<table>{head}<tbody>{''.join(lines)}</tbody></table>"
        remark = f"<p>{escape(self.remark)}</p>" if self.remark else ""
        return f'<div class="ledger"><div class="{"grows" * self.grows}">{table}</div>{remark}</div>'


@dataclass(frozen=True)
class Panel:
    """The marks of a ``clickable`` figure carry a number as ``customdata``."""

    title: str
    content: go.Figure | Table
    clickable: bool = False

    @cached_property
    def json(self) -> str:
        assert not isinstance(self.content, Table)
        return str(self.content.to_json())
