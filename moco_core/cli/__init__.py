"""The `moco` command. Heavy libraries load only once a command runs, so that `--help` is quick."""

import os
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from typing import NoReturn

from moco_core.cli import compare, solve_command
from moco_core.cli.console import BAD_INPUT, INTERRUPTED, say
from moco_core.cli.flags import joined_values
from moco_core.cli.keywords import in_flags
from moco_core.model.errors import InputError
from moco_core.model.visible import visible

# Each has add_parser(commands), whose parser sets the default `run`: a function from flags to exit code.
_COMMANDS = (solve_command, compare)


def main(argv: list[str] | None = None) -> int:
    """Run one command and return its exit code. It can be called many times in one process."""
    try:
        flags = _parsed(joined_values(sys.argv[1:] if argv is None else argv))
    except SystemExit as stop:
        return int(stop.code or 0)
    try:
        return int(flags.run(flags))
    except InputError as error:
        say(f"moco: error: {in_flags(str(error))}")
        return BAD_INPUT
    except KeyboardInterrupt:
        say("moco: interrupted")
        return INTERRUPTED
    except BrokenPipeError:
        # The reader, such as `head`, has left; Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0


def _parsed(arguments: list[str]) -> Namespace:
    """An unknown flag gets the usage of the command that it was given to."""
    parser = build_parser()
    flags, unknown = parser.parse_known_args(arguments)
    if unknown:
        getattr(flags, "parser", parser).error(f"unrecognized arguments: {' '.join(unknown)}")
    return flags


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        """The message may repeat an argument, such as a file's name."""
        super().error(visible(message))


def build_parser() -> ArgumentParser:
    parser = _Parser(
        prog="moco",
        description="Exact multi-objective combinatorial optimisation. With no command, opens the dashboard.",
    )
    parser.add_argument("--host", default="127.0.0.1", help="address to listen on (default: %(default)s)")
    parser.add_argument("--port", type=_port, help="port to listen on (default: the first free one)")
    parser.add_argument(
        "--allow-host",
        action="append",
        default=[],
        metavar="NAME",
        help="also answer under this name, such as a proxy's; can be repeated",
    )
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    parser.set_defaults(run=_open_dashboard)
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for command in _COMMANDS:
        command.add_parser(commands)
    for own in commands.choices.values():
        own.set_defaults(parser=own)
    return parser


def _port(text: str) -> int:
    if not text.isdecimal() or not 1 <= int(text) <= 65535:
        raise ArgumentTypeError("must be a whole number from 1 to 65535")
    return int(text)


def _open_dashboard(flags: Namespace) -> int:
    from moco_core.cli.serve import serve

    return serve(flags.host, flags.port, not flags.no_browser, flags.allow_host)
