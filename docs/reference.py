"""Writes reference.md from the public docstrings: `python docs/reference.py`."""

import inspect
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import moco_core

PAGE = Path(__file__).with_name("reference.md")
_HEAD = """# API reference

Made from the docstrings by `python docs/reference.py`; their examples run as tests. The
[library's page](library.md) is the shorter way in."""
# The members that are public, besides the fields that a docstring names.
_MEMBERS = {
    "Change": [name for name, member in vars(moco_core.Change).items() if isinstance(member, classmethod)],
    "Dataset": ["with_column"],
    "Result": ["objectives", "to_frame"],
}
_MADE_BY_THE_LIBRARY = ("Change", "Dataset", "InputError", "Result", "Solution")


def _call(name: str, thing: Any) -> str:
    if isinstance(thing, property) or name in _MADE_BY_THE_LIBRARY:
        return name
    signature = inspect.signature(thing)
    bare = [p.replace(annotation=p.empty) for p in signature.parameters.values() if p.name != "self"]
    text = str(signature.replace(parameters=bare, return_annotation=signature.empty))
    return name + re.sub(r"<[\w.]+: (\d+)>", r"\1", text)


def _entry(level: str, name: str, thing: Any) -> Iterator[str]:
    yield f"{level} {name}"
    if (call := _call(name, thing)) != name:
        yield f"`{call}`"
    for paragraph in filter(None, (inspect.getdoc(thing) or "").split("\n\n")):
        yield f"```python\n{paragraph}\n```" if paragraph.startswith(">>>") else paragraph.replace("``", "`")


def reference() -> str:
    parts = [_HEAD]
    for name in sorted(moco_core.__all__, key=str.casefold):
        parts += _entry("##", name, thing := getattr(moco_core, name))
        for member in _MEMBERS.get(name, ()):
            parts += _entry("###", f"{name}.{member}", getattr(thing, member))
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    PAGE.write_text(reference(), encoding="utf-8")
