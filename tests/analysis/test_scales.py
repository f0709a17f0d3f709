from random import Random

import pandas as pd
import pytest

from moco_core import Problem, from_frame, solve
from moco_core.analysis.front import front_of
from moco_core.analysis.scales import scaling_note
from moco_core.model.settings import Settings


@pytest.mark.parametrize("normalise", [False, True])
def test_the_note_names_the_solvers_pick_under_the_other_scaling(normalise):
    notes = []
    for seed in range(12):
        random = Random(seed)
        table = pd.DataFrame({"cost": random.sample(range(900), 8), "time": random.sample(range(300), 8)})
        problem = Problem(from_frame(table), "choice", ["cost", "time"])
        result, other = solve(problem, normalise=normalise), solve(problem, normalise=not normalise).best
        notes.append(scaling_note(front_of(result), Settings(normalise=normalise), result.best))
        if notes[-1]:
            cost, time = other.values
            assert other.values != result.best.values
            assert notes[-1].endswith(f"{'off' if normalise else 'on'}, it has cost {cost} and time {time}.")
        else:
            # Of two points, equal scales cannot prefer either.
            assert other.values == result.best.values or len(result.solutions) == 2
    assert any(notes) and not all(notes)
