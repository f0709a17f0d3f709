"""The file that `--output` names."""

from collections.abc import Iterable
from pathlib import Path

from moco_core.model.errors import InputError


def check_output(output: Path, inputs: Iterable[str | Path | None]) -> None:
    """Before the work, so that a slip of the keyboard does not waste it."""
    if not output.parent.is_dir():
        raise InputError(f"Cannot write {str(output)!r}: its folder does not exist.")
    if output.resolve() in {Path(path).resolve() for path in inputs if path}:
        raise InputError(f"--output would overwrite the input {output.name!r}. Choose another name.")


def write_output(output: Path, content: bytes) -> None:
    try:
        output.write_bytes(content)
    except OSError as error:
        raise InputError(f"Cannot write {str(output)!r}: {error.strerror}.") from None
