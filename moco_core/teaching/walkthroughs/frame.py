"""One moment of a run, and what a method supplies so that it can be stepped through."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from fractions import Fraction

from moco_core.model.result import Solution, Values
from moco_core.model.steps import Step, Triangle
from moco_core.plots.geometry import Pair
from moco_core.plots.palette import Palette
from moco_core.teaching.panels import Panel
from moco_core.teaching.recording import Recording


@dataclass(frozen=True)
class Frame:
    """The first and the last frame of a run have no ``step``: they state the problem and the answer."""

    heading: str
    sentence: str
    _: KW_ONLY
    step: Step | None = None
    # The solution on show, and the best so far of a method that picks one.
    solution: Solution | None = None
    best: Solution | None = None
    # The optimal worst outcome, or utility, lies between these two.
    bound: Fraction | None = None
    reached: Fraction | None = None
    triangle: Triangle | None = None
    # The two supported points on either side of the halving line.
    bracket: tuple[Values, Values] | None = None
    # Thinning drops such a frame last.
    is_notable: bool = False


@dataclass(frozen=True)
class Moment:
    """``frames`` is the whole run before thinning, so that pictures show all that has happened."""

    recording: Recording
    frames: Sequence[Frame]
    index: int
    palette: Palette
    pair: Pair = (0, 1)

    @property
    def frame(self) -> Frame:
        return self.frames[self.index]

    @property
    def past(self) -> Sequence[Frame]:
        """With the present frame."""
        return self.frames[: self.index + 1]

    @property
    def steps(self) -> Sequence[Step]:
        """The solver's reports so far, with those that got no frame of their own."""
        steps = self.recording.result.steps
        if self.is_last:
            return steps
        return steps[: next((at for at, step in enumerate(steps, 1) if step is self.frame.step), 0)]

    @property
    def new_steps(self) -> Sequence[Step]:
        """Those that the present frame adds."""
        return self.steps[len(replace(self, index=max(0, self.index - 1)).steps) :]

    @property
    def is_last(self) -> bool:
        return self.index == len(self.frames) - 1


@dataclass(frozen=True)
class Walkthrough:
    """``narrate`` gets steps that follow each other: a run with a gap comes in pieces."""

    plan: str
    narrate: Callable[[Recording, Sequence[Step]], Iterator[Frame]]
    # Why the answer of a complete run is proved.
    proof: Callable[[Recording], str]
    panels: Callable[[Moment], list[Panel]]
    # Frames that come before the method's own steps.
    opening: Callable[[Recording], Iterable[Frame]] = lambda recording: ()
    plots_any_pair: bool = True
