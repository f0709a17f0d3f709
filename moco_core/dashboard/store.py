"""Each browser's work on disk: written atomically, and kept until its owner deletes it."""

import logging
import os
import re
import shutil
import tempfile
import time
from contextlib import suppress
from functools import cached_property
from hashlib import blake2b
from pathlib import Path

import platformdirs
from pydantic import BaseModel

from moco_core.formats.project_data import data_part, dataset_of
from moco_core.formats.project_file import View, head_of, project_of
from moco_core.formats.project_schema import DataPart, Head
from moco_core.model.dataset import Dataset
from moco_core.model.project import Project, data_key

TOKEN = re.compile(r"[0-9a-f]{32}")
# The parts of a view that the user made. The rest only says what was on show.
WORK_IN_VIEW = ("pins", "limits", "preferences", "mine", "formula", "program_text")

_log = logging.getLogger(__name__)


class Entry(BaseModel):
    """A project whose data lies in a file of its own, so that a changed weight rewrites little."""

    head: Head
    data_key: str
    rows: int = 0
    written: float | None = None

    @cached_property
    def identity(self) -> str:
        """Equal for entries that hold the same work."""
        made = [self.head.view.get(name) for name in WORK_IN_VIEW]
        content = repr((self.data_key, self.head.model_dump_json(exclude={"view"}), made))
        return blake2b(content.encode(), digest_size=16).hexdigest()


class Index(BaseModel):
    """The current work comes first, then what it replaced."""

    entries: list[Entry] = []


def workspaces_folder() -> Path:
    home = os.environ.get("MOCO_DATA_DIR") or platformdirs.user_data_dir("moco-explorer", appauthor=False)
    return Path(home) / "workspaces"


def keep_days() -> int | None:
    """How long a workspace may go unvisited, where the server's owner has set a limit."""
    days = os.environ.get("MOCO_KEEP_DAYS", "").strip()
    return (int(days) or None) if days.isdecimal() else None


def entry_of(project: Project, view: View) -> Entry:
    data = project.dataset
    return Entry(
        head=head_of(project, view), data_key=data_key(data), rows=len(data.table), written=time.time()
    )


class Store:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._index = folder / "index.json"
        self._known_index = b""
        # While the disk takes nothing, replaced work stays within reach here.
        self._unwritten: dict[str, Dataset] = {}

    def news(self) -> list[Entry]:
        """The entries that this store has not met: at first all, later those of a second server.

        Looking counts as use, and so puts off an expiry.
        """
        try:
            content = self._index.read_bytes()
        except (FileNotFoundError, NotADirectoryError):
            return []
        if content and content == self._known_index:
            return []
        known = {e.identity for e in Index.model_validate_json(self._known_index or b"{}").entries}
        entries = Index.model_validate_json(content).entries
        self._known_index = content
        with suppress(OSError):
            os.utime(self.folder)
        return [entry for entry in entries if entry.identity not in known]

    def load(self, entry: Entry) -> tuple[Project, View]:
        data = self._unwritten.get(entry.data_key)
        if data is None:
            data = dataset_of(DataPart.model_validate_json(self._data_file(entry.data_key).read_bytes()))
        return project_of(entry.head, data), dict(entry.head.view)

    def hold(self, data: Dataset) -> None:
        """Have the data at hand for the next `write`, whose entries name them."""
        self._unwritten[data_key(data)] = data

    def write(self, entries: list[Entry]) -> None:
        """The index goes last, so that it never names data that is not there."""
        used = {entry.data_key for entry in entries}
        self._unwritten = {key: data for key, data in self._unwritten.items() if key in used}
        self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        for key, data in self._unwritten.items():
            if not self._data_file(key).exists():
                _write_atomically(self._data_file(key), data_part(data).model_dump_json().encode())
        self._unwritten = {}
        content = Index(entries=entries).model_dump_json().encode()
        _write_atomically(self._index, content)
        self._known_index = content
        for file in self.folder.glob("data-*.json"):
            if file.stem.removeprefix("data-") not in used:
                file.unlink(missing_ok=True)

    def set_aside(self) -> None:
        """Move files that cannot be read out of the way of new work."""
        place = self.folder.rename(self.folder.with_name(f"{self.folder.name}-unreadable-{time.time_ns()}"))
        _log.warning("A workspace could not be read, and is now in %s", place)
        self._known_index = b""

    def _data_file(self, key: str) -> Path:
        return self.folder / f"data-{key}.json"


def remove_expired(root: Path, days: int) -> None:
    oldest = time.time() - days * 24 * 3600
    try:
        for folder in root.glob("*"):
            if TOKEN.match(folder.name) and folder.stat().st_mtime < oldest:
                shutil.rmtree(folder)
    except OSError as error:
        _log.warning("Could not remove old workspaces: %s", error)


def _write_atomically(path: Path, content: bytes) -> None:
    handle, temporary = tempfile.mkstemp(dir=path.parent, suffix=".tmp")
    try:
        with os.fdopen(handle, "wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        os.replace(temporary, path)
    finally:
        Path(temporary).unlink(missing_ok=True)
