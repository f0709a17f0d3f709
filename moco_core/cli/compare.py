"""`moco compare`: solve a problem under many scenarios, and print or save the comparison."""

import sys
from argparse import Namespace
from dataclasses import replace
from pathlib import Path
from time import monotonic
from typing import TYPE_CHECKING, Any

from moco_core.cli.console import BAD_INPUT, EXIT_CODES, say, show, stop_on_interrupt
from moco_core.cli.flags import add_problem_flags, add_settings_flags
from moco_core.cli.keywords import in_flags
from moco_core.cli.output_file import check_output, write_output
from moco_core.model.errors import InputError, quoted
from moco_core.model.visible import visible

if TYPE_CHECKING:
    from moco_core.formats.export.sheets import Sheet
    from moco_core.model.project import Project
    from moco_core.model.scenario import Scenario
    from moco_core.whatif.report import Report

_ENDINGS = (".csv", ".xlsx", ".html", ".json")
_WIDEST_CELL = 160


def add_parser(commands: Any) -> None:
    parser = commands.add_parser(
        "compare",
        help="solve a problem under many scenarios",
        usage="moco compare FILE... [problem options] [--scenarios TABLE | --sweep ...] [options]",
        description="Example: moco compare roads.csv --problem path -o cost -o time --scenarios pairs.csv",
        epilog="Exit codes: 0 every scenario is settled (infeasible ones too), 2 bad input, 3 stopped early.",
    )
    add_problem_flags(parser)
    add_settings_flags(parser)
    add = parser.add_argument_group("what if (default: the scenarios of a project file)").add_argument
    add("--scenarios", "--pairs", metavar="TABLE", help="a table of changes, or of origins and destinations")
    add(
        "--sweep",
        metavar="ACTION[:COLUMN]=FROM:TO:STEPS",
        help="vary one parameter, as in scale:time=1:2:11, capacity:weight=10:50:5, facilities=1:5:5, "
        "or a rule's limit as in 'limit:total cost <= 50=10:90:9'",
    )
    add("--where", default="", metavar="FILTER", help="the rows that a sweep sets or scales (default: all)")
    add(
        "--robust",
        choices=("value", "regret"),
        help="also find the solution that is best in the worst scenario",
    )
    add(
        "--judge-by", default="1", metavar="N|all", help="the robust pick's objective, by number (default: 1)"
    )
    add(
        "--scales",
        choices=("own", "base"),
        default="own",
        help="with --normalise: whose ranges scale each scenario (default: own)",
    )
    add("--losses", action="store_true", help="also rank the pick's elements by the harm of losing each")
    add = parser.add_argument_group("running").add_argument
    add("--workers", type=int, metavar="N", help="processes on this machine (default: one for each core)")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    add("--resume", type=Path, metavar="FILE", help="keep finished scenarios here, and skip those it holds")
    add("--output", type=Path, metavar="FILE", help=f"write {', '.join(_ENDINGS)}; the same command resumes")
    parser.set_defaults(run=run)


class _Progress:
    """One line that is redrawn on a terminal; elsewhere a line now and then."""

    def __init__(self) -> None:
        self.shown_at, self.is_live = monotonic(), sys.stderr.isatty()

    def __call__(self, done: int, total: int) -> None:
        if done == total or monotonic() - self.shown_at >= (0.2 if self.is_live else 5):
            self.shown_at = monotonic()
            ending = "\r" if self.is_live and done < total else "\n"
            print(f"{done:,} of {total:,} scenarios", end=ending, file=sys.stderr, flush=True)


def run(flags: Namespace) -> int:
    from moco_core.engine.run import Observer
    from moco_core.whatif import sheets
    from moco_core.whatif.batch import Batch
    from moco_core.whatif.importance import loss_scenarios, ranked_losses
    from moco_core.whatif.journal import Journal
    from moco_core.whatif.report import Report
    from moco_core.whatif.robust import robust_pick
    from moco_core.whatif.sweeps import steps_of

    _check_output(flags)
    project, objective, observer = _project(flags), _judged(flags.judge_by), Observer()
    journal = flags.resume or (flags.output and flags.output.with_name(f"{flags.output.name}.journal"))
    memory = Journal(journal) if journal else None
    running = {"workers": flags.workers, "scheduler": flags.scheduler, "memory": memory}
    with stop_on_interrupt(observer.stop):
        comparison = Batch(project, observer, scales=flags.scales, progress=_Progress(), **running).result()
        statuses, more = {comparison.status}, []
        if flags.sweep:
            more.append(sheets.sweep_sheet(flags.sweep.rpartition("=")[0], steps_of(comparison)))
        if flags.robust and comparison.status != "error":
            robust = robust_pick(project, project.scenarios, objective, flags.robust, observer)
            statuses.add(robust.status)
            more.append(sheets.robust_sheet(project, robust))
        if flags.losses and comparison.base.pick:
            closings = loss_scenarios(project, comparison.base)
            losses = Batch(closings, observer, base=comparison.base, progress=_Progress(), **running).result()
            statuses.add("complete" if losses.status == "complete" else "partial")
            more.append(sheets.losses_sheet(ranked_losses(losses)))
    report = Report(comparison, more_sheets=more)
    for note in report.base.notes:
        say(f"note: {in_flags(note)}")
    _put_out(report, flags)
    for name, finding in comparison.named():
        if finding.fault:
            say(f"moco: error: in scenario {quoted(name)}: {in_flags(finding.fault)}")
    if statuses & {"partial", "error"} and journal:
        say(f"note: what is done is kept in {journal}. Run the same command again to go on.")
    elif journal and not flags.resume:
        journal.unlink(missing_ok=True)
    return (
        BAD_INPUT if "error" in statuses else EXIT_CODES["partial" if "partial" in statuses else "complete"]
    )


def _project(flags: Namespace) -> "Project":
    from moco_core.cli.inputs import problem_from, settings_from
    from moco_core.cli.project_input import project_from
    from moco_core.model.project import project_of
    from moco_core.whatif.comparison import with_first_ends
    from moco_core.whatif.scenario_table import scenarios_from

    if flags.scenarios and flags.sweep:
        raise InputError("Give --scenarios or --sweep, not both.")
    if flags.where and not flags.sweep:
        raise InputError("--where belongs to --sweep. In a table of scenarios, use the column 'where'.")
    project = project_from(flags) or project_of(
        problem_from(flags), settings_from(flags), Path(flags.files[0]).stem
    )
    if flags.scenarios or flags.sweep:
        scenarios = scenarios_from(flags.scenarios) if flags.scenarios else _swept(flags.sweep, flags.where)
        project = replace(project, scenarios=scenarios)
    if not project.scenarios and not flags.losses:
        raise InputError("There is nothing to compare. Give --scenarios TABLE, --sweep or --losses.")
    return with_first_ends(project)


def _swept(text: str, where: str) -> tuple["Scenario", ...]:
    from moco_core.model.scenario import Change
    from moco_core.whatif.sweeps import steps_between, sweep_scenarios

    parameter, _, span = text.rpartition("=")
    (action, _, column), ends = parameter.partition(":"), span.split(":")
    if len(ends) != 3 or not ends[2].isdecimal() or not action:
        raise InputError(f"Cannot read the sweep {quoted(text)}. Write for example scale:time=1:2:11.")
    is_weight = action == "weights"
    change = Change(action, column="" if is_weight else column, value=column or "?", where=where)
    return sweep_scenarios(change, steps_between(ends[0], ends[1], int(ends[2]), action == "facilities"))


def _judged(text: str) -> int | None:
    if text != "all" and not text.isdecimal():
        raise InputError(f"--judge-by takes the number of an objective, or all, not {quoted(text)}.")
    return None if text == "all" else int(text) - 1


def _check_output(flags: Namespace) -> None:
    if (output := flags.output) is None:
        return
    if output.suffix.lower() not in _ENDINGS:
        raise InputError(f"--output needs a name that ends in {', '.join(_ENDINGS)}, not {output.name!r}.")
    check_output(output, [*flags.files, flags.scenarios, flags.resume])


def _put_out(report: "Report", flags: Namespace) -> None:
    from moco_core.formats.export.spreadsheets import to_csv
    from moco_core.whatif.sheets import summary_sheet

    tables = [*([] if flags.sweep else [summary_sheet(report.comparison)]), *report.more_sheets]
    if flags.output is not None:
        writers = {".xlsx": report.to_xlsx, ".html": report.to_html, ".json": report.to_json}
        ending = flags.output.suffix.lower()
        content = writers[ending]() if ending in writers else to_csv(tables[0])
        write_output(flags.output, content)
        # A CSV file holds one table; the others are printed.
        tables = [] if ending in writers else tables[1:]
    if tables:
        show("\n\n".join(map(_table_text, tables)))


def _table_text(sheet: "Sheet") -> str:
    from moco_core.cli.table import aligned
    from moco_core.formats.export.sheets import cell_text

    def cut(text: str) -> str:
        return text if len(text) <= _WIDEST_CELL else text[: _WIDEST_CELL - 3] + "..."

    rows = [list(sheet.header), *([cut(cell_text(cell)) for cell in row] for row in sheet.rows)]
    return "\n".join([*map(visible, filter(None, [sheet.name, sheet.remark])), *aligned(rows)])
