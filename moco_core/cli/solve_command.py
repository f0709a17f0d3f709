"""`moco solve`: read files, solve, and print or save the result."""

from argparse import Namespace
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from moco_core.cli.console import EXIT_CODES, say, show, stop_on_interrupt
from moco_core.cli.flags import add_problem_flags, add_settings_flags
from moco_core.cli.keywords import in_flags
from moco_core.cli.output_file import check_output, write_output
from moco_core.model.errors import InputError

if TYPE_CHECKING:
    from moco_core.engine.run import Observer
    from moco_core.model.problem import Problem
    from moco_core.model.settings import Settings


def add_parser(commands: Any) -> None:
    parser = commands.add_parser(
        "solve",
        help="solve a problem from files",
        usage="moco solve FILE... --problem FAMILY -o COLUMN[:KIND[:min|max]] [-o ...] [options]",
        description="Example: moco solve roads.csv --problem path --source A --target B -o cost -o time",
        epilog="Exit codes: 0 complete or approximate, 2 bad input, 3 stopped, 4 infeasible or unbounded.",
    )
    add_problem_flags(parser)
    add_settings_flags(parser)
    output = parser.add_argument_group("output")
    output.add_argument("--output", type=Path, metavar="FILE", help="write JSON instead of printing a table")
    output.add_argument("--steps", action="store_true", help="also list the steps that the method took")
    output.add_argument("--prices", action="store_true", help="also say what dropping each rule would gain")
    parser.set_defaults(run=run)


def run(flags: Namespace) -> int:
    from moco_core.cli.inputs import problem_from, settings_from
    from moco_core.cli.project_input import project_from

    if flags.output:
        if flags.output.suffix.lower() not in (".json", ""):
            raise InputError(
                f"--output writes JSON. Give a name that ends in .json, not {flags.output.name!r}."
            )
        check_output(flags.output, flags.files)
    if project := project_from(flags):
        return solve_and_report(project.problem(), project.settings, flags)
    settings = settings_from(flags)
    return solve_and_report(problem_from(flags), settings, flags)


def solve_and_report(problem: "Problem", settings: "Settings", flags: Namespace) -> int:
    from moco_core.cli.progress import showing_progress
    from moco_core.cli.table import result_text
    from moco_core.engine.run import Observer
    from moco_core.formats.result_json import result_to_json
    from moco_core.solving import Solver

    if flags.prices and not problem.rules:
        raise InputError("--prices needs a rule to price. Add one with --rule TEXT.")
    observer = Observer(keep_steps=flags.steps)
    solver = Solver(problem, settings, observer)
    with stop_on_interrupt(observer.stop), showing_progress(solver):
        result = solver.result()
    result = replace(result, notes=tuple(map(in_flags, result.notes)))
    for note in result.notes:
        say(f"note: {note}")
    prices = _prices(problem, settings, observer) if flags.prices else []
    if flags.output is None:
        lines = [f"Price of {price['rule']!r}: {price['text']}" for price in prices]
        show("\n".join([result_text(problem, result, settings), *lines]))
    else:
        more = {"prices": prices} if prices else {}
        write_output(flags.output, result_to_json(result, problem.data, settings, **more).encode())
    is_unpriced = any(price["status"] == "partial" for price in prices)
    return EXIT_CODES[result.status] or EXIT_CODES["partial" if is_unpriced else "complete"]


def _prices(problem: "Problem", settings: "Settings", observer: "Observer") -> list[dict[str, object]]:
    from moco_core.model.project import project_of
    from moco_core.whatif.prices import Pricing, price_entry

    observer.steps = None
    with stop_on_interrupt(observer.stop):
        return list(map(price_entry, Pricing(project_of(problem, settings), observer).result()))
