"""A place on the Learn page, and the query of the link that leads to it."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace

from moco_core.formats.project_link import packed, unpacked
from moco_core.model.errors import InputError, quoted, require_one_of
from moco_core.model.project import Project
from moco_core.teaching.demos import DEMOS
from moco_core.teaching.lessons import LESSONS
from moco_core.teaching.race_presets import PRESETS

METHODS, RACE, GLOSSARY = "methods", "race", "glossary"
PARTS = ("idea", "steps", "maths", "question")
EXAMPLE, RANDOM, OWN, SHARED = "example", "random", "own", "shared"
PANELS = ("space", "solution", "progress", "algorithm")
LARGEST_NUMBER = 999_999_999

_WORDS = ("part", "method", "problem", "formula", "race")
_NUMBERS = ("step", "seed", "plot", "criterion")
_SWITCHES = ("predict", "projector")
_LONGEST_FORMULA = 500


@dataclass(frozen=True)
class Place:
    """``lesson`` may also be `METHODS`, `RACE` or `GLOSSARY`. What is empty stands for the usual choice."""

    lesson: str = next(iter(LESSONS))
    part: str = PARTS[0]
    method: str = ""
    problem: str = EXAMPLE
    step: int = 0
    seed: int = 1
    controls: Mapping[str, str] = field(default_factory=dict)
    formula: str = ""
    # Which pair of objectives is plotted, counted from 0.
    plot: int = 0
    # Which criterion of the three models is written out; 0 shows the algorithm instead.
    criterion: int = 0
    panels: tuple[str, ...] = ()
    race: str = next(iter(PRESETS))
    predict: bool = False
    projector: bool = False
    # The problem that a link brought. It is never written to the reader's workspace.
    shared: Project | None = None

    @property
    def demos(self) -> tuple[str, ...]:
        return LESSONS[self.lesson].demos if self.lesson in LESSONS else tuple(DEMOS)

    @property
    def demo(self) -> str:
        return self.method or self.demos[0]

    @property
    def problems(self) -> list[str]:
        return [EXAMPLE, *DEMOS[self.demo].cases, RANDOM, OWN, *[SHARED] * bool(self.shared)]

    @property
    def most_panels(self) -> int:
        return 2 if self.projector else 3

    @property
    def shown_panels(self) -> tuple[str, ...]:
        return (self.panels or PANELS)[: self.most_panels]

    def turned_to(self, lesson: str) -> "Place":
        return Place(lesson, predict=self.predict, projector=self.projector, shared=self.shared)

    def query(self, own: Project | None = None) -> dict[str, str]:
        """Without what is at its default. ``own`` is the writer's project, which goes along if it fits."""
        start = Place()
        changed = {n: getattr(self, n) for n in (*_WORDS, *_NUMBERS) if getattr(self, n) != getattr(start, n)}
        query = {"lesson": self.lesson, **{name: str(value) for name, value in changed.items()}}
        query |= {**self.controls, **{name: "on" for name in _SWITCHES if getattr(self, name)}}
        query |= {"panels": ".".join(self.panels)} if self.panels else {}
        if project := {OWN: own, SHARED: self.shared}.get(self.problem):
            data = packed(project)
            query |= {"problem": SHARED, "data": data} if data else {"key": _fingerprint(project)}
        return query


def _fingerprint(project: Project) -> str:
    return project.problem_key[:8] + project.key[-8:]


def place_of(query: Mapping[str, str], own: Project | None = None) -> tuple[Place, list[str]]:
    """What cannot be read is left at its default, and explained in the list. ``own`` is the reader's."""
    place, faults = Place(), []

    def word(name: str, known: Collection[str], default: str, given: str | None = None) -> str:
        text = query.get(name) if given is None else given
        try:
            if text is not None:
                require_one_of(name, text, list(known))
        except InputError as error:
            faults.append(str(error))
            return default
        return default if text is None else text

    def whole(name: str, default: int) -> int:
        text = query.get(name, str(default))
        if text.isdecimal() and len(text) <= len(str(LARGEST_NUMBER)):
            return int(text)
        faults.append(f"The {name} must be a whole number from 0 to {LARGEST_NUMBER:,}, not {quoted(text)}.")
        return default

    place = replace(place, lesson=word("lesson", [*LESSONS, METHODS, RACE, GLOSSARY], place.lesson))
    place = replace(place, method=word("method", place.demos, place.method))
    controls = LESSONS[place.lesson].experiment.controls if place.lesson in LESSONS else ()
    panels = query["panels"].split(".")[: len(PANELS)] if "panels" in query else []
    if len(formula := query.get("formula", "")) > _LONGEST_FORMULA:
        faults.append(f"The formula has more than {_LONGEST_FORMULA} characters.")
        formula = ""
    place = replace(
        place,
        part=word("part", PARTS, place.part),
        problem=word("problem", [*place.problems, SHARED], place.problem),
        race=word("race", PRESETS, place.race),
        formula=formula,
        panels=tuple(dict.fromkeys(filter(None, (word("panel", PANELS, "", name) for name in panels)))),
        controls={c.name: word(c.name, c.options, c.default) for c in controls if c.name in query},
        **{name: whole(name, getattr(place, name)) for name in _NUMBERS},  # type: ignore[arg-type]
        **{name: word(name, ["on", "off"], "off") == "on" for name in _SWITCHES},  # type: ignore[arg-type]
    )
    try:
        return _with_its_problem(place, query, own), faults
    except InputError as error:
        faults.append(f"{error} The example is shown instead.")
        return replace(place, problem=EXAMPLE, step=0, formula=""), faults


def _with_its_problem(place: Place, query: Mapping[str, str], own: Project | None) -> Place:
    if place.problem == SHARED:
        data = query.get("data", "")
        return (
            replace(place, problem=OWN)
            if own and packed(own) == data
            else replace(place, shared=unpacked(data))
        )
    if place.problem == OWN and not (own and _fingerprint(own) == query.get("key")):
        raise InputError(
            "It points to its sender's own problem, but does not carry it. Ask for the project file, upload "
            "that on the Data page, and open the link again."
        )
    return place
