"""The library names keywords; the command line says the same in flags."""

import ast
import json
import re
from dataclasses import fields
from pathlib import Path

import pytest

import moco_core
from moco_core import InputError, Problem, read, solve
from moco_core.cli import main
from moco_core.cli.keywords import FLAGS, in_flags
from moco_core.formats.options import ReadOptions
from moco_core.model.settings import Settings

KEYWORDS = {field.name for owner in (ReadOptions, Problem, Settings) for field in fields(owner)}
FLAG = re.compile(r"(?<![\w-])--[a-z][a-z-]+")


def library_sentences():
    root = Path(moco_core.__file__).parent
    for path in root.rglob("*.py"):
        if path.relative_to(root).parts[0] not in ("cli", "dashboard"):
            nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
            docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
            for node in nodes:
                if isinstance(node, ast.Constant) and isinstance(node.value, str) and node not in docstrings:
                    yield node.value


def test_the_library_names_no_flag_and_each_keyword_that_it_names_has_one(capsys):
    main(["solve", "--help"])
    flags = set(FLAG.findall(capsys.readouterr().out))
    # A flag alone is its declaration, not a sentence.
    sentences = [text for text in library_sentences() if text not in flags]
    assert [text for text in sentences if flags & set(FLAG.findall(text))] == []
    named = {word for text in sentences for word in re.findall(r"[a-z] (\w+)=(?!\")", text)} & KEYWORDS
    assert {"header", "decimals"} <= named <= set(FLAGS) <= KEYWORDS
    assert set(FLAGS.values()) <= flags


@pytest.mark.parametrize(
    ("text", "family", "keyword", "flag"),
    [
        ("name,cost\na,\nb,5\n", "choice", "empty={COLUMN: 'drop'}", "use --empty drop to"),
        ("from,to,cost\na,b,1\n", "path", "source=NODE", "--source NODE and --target NODE."),
    ],
)
def test_one_fault_in_both_voices(tmp_path, capsys, text, family, keyword, flag):
    (path := tmp_path / "data.csv").write_text(text)
    with pytest.raises(InputError, match=re.escape(keyword)):
        solve(Problem(read(path), family, ["cost"]))
    assert main(["solve", str(path), "--problem", family, "-o", "cost"]) == 2
    assert flag in capsys.readouterr().err


def test_notes_name_flags_on_the_terminal_and_in_json(tmp_path, capsys):
    (path := tmp_path / "data.csv").write_text("a,b,cost\nA,C,1\n")
    output = tmp_path / "result.json"
    main(["solve", str(path), "--problem", "tree", "-o", "cost", "--output", str(output)])
    assert "--ends FROM,TO" in capsys.readouterr().err
    assert "--ends FROM,TO" in json.loads(output.read_text())["notes"][0]


def test_users_text_is_not_translated():
    message = f"""The file's columns {"header=1"!r} and {"it's xy=2"!r}: use utility='f1^2+f2^2'."""
    assert in_flags(message) == message.replace("utility=", "--utility ")
