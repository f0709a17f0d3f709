"""This browser's work, kept across pages, a refresh and a restart of the server.

A cookie names the workspace. The address does not, so that passing on a link passes on no work.
"""

import json
import logging
import secrets
from contextlib import suppress
from threading import Lock, RLock
from typing import Any
from weakref import WeakValueDictionary

import streamlit as st

from moco_core.dashboard.store import TOKEN, WORK_IN_VIEW, Entry, Store, entry_of, workspaces_folder
from moco_core.formats.project_file import View
from moco_core.model.errors import InputError, quoted
from moco_core.model.project import Project
from moco_core.samples import FIRST_SAMPLE, SAMPLES

COOKIE = "moco_workspace"
# The longest that browsers allow. Every visit renews it.
_COOKIE_DAYS = 400

_log = logging.getLogger(__name__)


class Workspace:
    """Shared by all the tabs of one browser."""

    def __init__(self, token: str) -> None:
        self.token = token
        self.store = Store(workspaces_folder() / token)
        self.lock = RLock()
        self.project: Project | None = None
        self.view: View = {}
        self.earlier: list[Entry] = []
        self.generation = secrets.token_hex(4)
        self.trouble = self.loss = ""
        # If the disk cannot be read now, `write` tries again before it changes anything.
        with suppress(OSError):
            self._read_news()
        if self.earlier:
            try:
                self.project, self.view = self.load(self.earlier[0])
                del self.earlier[0]
            except InputError as error:
                self.loss = f"{error} Your other projects are under Earlier work on the Data page."

    def current(self) -> Project:
        with self.lock:
            if self.project is None:
                self.project = FIRST_SAMPLE.project()
            return self.project

    def save(self, project: Project) -> None:
        with self.lock:
            if project is not self.project:
                self.project = project
                self.write()

    def start(self, project: Project, view: View | None = None, keep_former: bool = True) -> None:
        with self.lock:
            view, former = dict(view or {}), self.project
            if former is not None and (keep_former or self._would_lose(project, view)):
                entry = entry_of(former, self.view)
                if not _is_blank(former) and not _is_sample(entry):
                    self.store.hold(former.dataset)
                    self.earlier = [entry, *self.earlier]
            self.earlier = _distinct(self.earlier, entry_of(project, view))
            self.project, self.view, self.generation = project, view, secrets.token_hex(4)
            self.write()

    def load(self, entry: Entry) -> tuple[Project, View]:
        try:
            return self.store.load(entry)
        except (OSError, ValueError):
            _log.warning("Could not read data-%s.json in %s", entry.data_key, self.store.folder)
            raise InputError(
                f"The project {quoted(entry.head.name)} could not be read back. Its files are kept."
            ) from None

    def delete(self, entry: Entry) -> None:
        with self.lock:
            self.earlier = _distinct(self.earlier, entry)
            self.write()

    def _would_lose(self, project: Project, view: View) -> bool:
        """Whether a new version of the current project lacks something that the user made."""
        fewer_scenarios = len(project.scenarios) < len(self.current().scenarios)
        return fewer_scenarios or any(name in self.view and name not in view for name in WORK_IN_VIEW)

    def _read_news(self) -> None:
        try:
            self.earlier = _distinct([*self.store.news(), *self.earlier])
        except ValueError:
            self.store.set_aside()
            self.earlier = []
            self.loss = (
                "Your earlier work could not be read back; a later release may have written it. "
                "Its files are kept, and the server's log says where."
            )

    def write(self) -> None:
        try:
            self._read_news()
            self.store.hold(self.current().dataset)
            self.store.write([entry_of(self.current(), self.view), *self.earlier])
            self.trouble = ""
        except OSError as error:
            self.trouble = (
                f"Your work cannot be kept on the server ({error.strerror}). "
                "To keep it, save the project file from the Data page."
            )


_open: WeakValueDictionary[str, Workspace] = WeakValueDictionary()
_opening = Lock()


def mine() -> Workspace:
    if "workspace" not in st.session_state:
        cookie = st.context.cookies.get(COOKIE)
        token = cookie if isinstance(cookie, str) and TOKEN.fullmatch(cookie) else secrets.token_hex(16)
        with _opening:
            st.session_state.workspace = _open.get(token) or _open.setdefault(token, Workspace(token))
    return st.session_state.workspace


def token() -> str:
    return mine().token


def attach() -> None:
    """Once a run: hand the browser its cookie, and say so if its work is not being kept."""
    cookie = f"{COOKIE}={token()}; path=/; max-age={_COOKIE_DAYS * 24 * 3600}; samesite=lax"
    with st.container(key="unseen"):
        st.html(f"<script>document.cookie = {json.dumps(cookie)}</script>", unsafe_allow_javascript=True)
    if warning := mine().trouble or mine().loss:
        mine().loss = ""
        st.warning(warning)


def current() -> Project:
    return mine().current()


def save(project: Project) -> None:
    """Keep an edit of the current project. For other work, such as a sample or an upload, use `start`."""
    mine().save(project)


def start(project: Project, view: View | None = None, keep_former: bool = True) -> None:
    """Turn to other work. What it replaces stays within reach, in `earlier`."""
    mine().start(project, view, keep_former)


def generation() -> str:
    """Changes with each `start`. A widget with this in its key forgets the former project."""
    return mine().generation


def earlier() -> list[Entry]:
    return list(mine().earlier)


def resume(entry: Entry) -> None:
    start(*mine().load(entry))


def delete(entry: Entry) -> None:
    mine().delete(entry)


def view() -> View:
    return dict(mine().view)


def recall(name: str, default: Any = None) -> Any:
    """A piece of view state, such as the layers shown. It belongs to the project: `start` clears it."""
    return mine().view.get(name, default)


def remember(name: str, value: Any) -> None:
    """The value must be JSON; tuples come back as lists."""
    own, value = mine(), json.loads(json.dumps(value, allow_nan=False))
    with own.lock:
        if name not in own.view or own.view[name] != value:
            own.view = {**own.view, name: value}
            own.write()


def own_work() -> Project | None:
    """The current project, unless it is blank or a sample as it ships."""
    project = current()
    return None if _is_blank(project) or _is_sample(entry_of(project, view())) else project


def is_guess() -> bool:
    """Whether the problem was guessed from an upload, and nobody has confirmed it."""
    return bool(recall("guess"))


def set_guess(is_open: bool) -> None:
    remember("guess", is_open)


def _distinct(entries: list[Entry], without: Entry | None = None) -> list[Entry]:
    first: dict[str, Entry] = {}
    for entry in entries:
        first.setdefault(entry.identity, entry)
    return [entry for identity, entry in first.items() if without is None or identity != without.identity]


def _is_blank(project: Project) -> bool:
    """A drawing may have nodes and no edge yet."""
    data = project.dataset
    return not (len(data.table) or data.program or (data.coordinates is not None and len(data.coordinates)))


def _is_sample(entry: Entry) -> bool:
    """Whether it is a sample as it ships, which can be opened again at any time."""
    same_title = (sample for sample in SAMPLES.values() if sample.title == entry.head.name)
    return any(entry_of(sample.project(), {}).identity == entry.identity for sample in same_title)
