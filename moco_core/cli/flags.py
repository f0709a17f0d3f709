"""The flags that commands share. `inputs` turns them into a problem and its settings."""

from argparse import ArgumentParser
from collections.abc import Callable, Sequence
from typing import Any

from moco_core.formats.guesses import ALL, GUESSES
from moco_core.formats.options import DECIMAL_MARKS, DELIMITERS, LAYOUTS
from moco_core.model.choices import CONCEPTS, DEFAULT_DECIMALS, FAMILIES, MOST_TIES
from moco_core.model.kinds import KINDS
from moco_core.model.options import OPTIONS

_MAY_START_WITH_MINUS = ("--weights", "--reference", "--utility", "--source", "--target", "--empty")


def joined_values(words: Sequence[str]) -> list[str]:
    """argparse takes the value in ``--reference -5,3`` for a flag, unless it is joined with =."""
    joined: list[str] = []
    for word in words:
        if (
            joined
            and joined[-1] in _MAY_START_WITH_MINUS
            and word[:1] == "-"
            and word[:2] not in ("--", "-o")
        ):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


def _adder(parser: ArgumentParser, title: str) -> Callable[..., None]:
    group = parser.add_argument_group(title)

    def add(names: str, metavar: str | None, text: str, **more: Any) -> None:
        if metavar:
            more["metavar"] = metavar
        group.add_argument(*names.split(), help=text, **more)

    return add


def add_problem_flags(parser: ArgumentParser) -> None:
    """The files, how to read them, and what to solve."""
    add = _adder(parser, "problem")
    add("files", "FILE", "the data; further files add costs, criteria or coordinates", nargs="+")
    add("--problem", "FAMILY", ", ".join(FAMILIES))
    add(
        "-o --objective",
        "COLUMN[:KIND[:min|max]]",
        f"repeat for each objective; KIND is {', '.join(k.syntax for k in KINDS.values())} (default: sum)",
        action="append",
        default=[],
    )
    add("--column", "'NAME = FORMULA'", "a column computed row by row; can be repeated", action="append")
    for option in (option for option in OPTIONS.values() if option.flag):
        add(option.flag, option.metavar, option.help, **option.form.arguments)
    add("--directed", None, "every row is one-way", action="store_true")
    add("--undirected", None, "edges run both ways, whatever the file says", action="store_true")
    add(
        "--decimals",
        "N",
        f"decimal places kept (default: {DEFAULT_DECIMALS}, more for tiny values)",
        type=int,
    )

    add = _adder(parser, "reading (found from the file unless given)")
    add("--sheet", "NAME", "the sheet of a workbook")
    add("--encoding", "NAME", "such as utf-8, cp1252 or shift_jis")
    add("--delimiter", "SIGN", "a character, or " + ", ".join(DELIMITERS))
    add("--decimal-mark", "MARK", " or ".join(DECIMAL_MARKS))
    add("--header", "ROW", "the row that names the columns; 0 if none does", type=int)
    add("--layout", "LAYOUT", f"one element a row, or a matrix: {', '.join(LAYOUTS)}")
    add("--ends", "FROM,TO", "the columns with an edge's ends, or with worker and task")
    add("--client", "COLUMN", "in a table of pairs, the column with the client")
    add("--site", "COLUMN", "in a table of pairs, the column with the site")
    add("--sites", "FILE", "a table with one row a site, such as its opening cost")
    add("--xy", "X,Y", "the columns with coordinates")
    add("--name", "COLUMN", "the column that names items, alternatives, points or nodes")
    add(
        "--empty",
        "[COLUMN=]drop|NUMBER",
        "drop the rows with an empty cell in a column in use, or fill it (default: refuse)",
        action="append",
        default=[],
    )
    add(
        "--no-guess",
        "GUESS,...",
        f"read as written: {', '.join(GUESSES)} or {ALL}",
        action="append",
        default=[],
    )


def add_settings_flags(parser: ArgumentParser) -> None:
    """What counts as the answer, and how long to look for it."""
    add = _adder(parser, "solving")
    add("--concept", "CONCEPT", ", ".join(CONCEPTS) + " (default: pareto)")
    add("--method", "METHOD", "an algorithm by name (default: auto, the fastest)")
    add("--weights", "1,2", "one positive weight for each objective")
    add("--reference", "0,0", "the point from which outcomes are measured")
    add("--normalise --normalize", None, "measure from the ideal point, by range", action="store_true")
    add("--utility", "FORMULA", "a formula in f1, f2, ... or the objectives' names, to be minimised")
    add("--maximise-utility --maximize-utility", None, "maximise the formula", action="store_true")
    add("--time-limit", "SECONDS", "stop then, with what was found", type=float)
    add("--within", "SHARE", "a front proved to be this close, such as 1%% of each range")
    add("--all-ties", None, "list every solution of a point, not one", action="store_true")
    add("--most-ties", "N", f"end that list after N more solutions (default: {MOST_TIES})", type=int)
    add("--top", "K", "with a pick: the K best solutions, dominated ones included", type=int)
