"""`moco solve project.json`: the problem and the settings that a saved project holds."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace

from moco_core.cli.flags import add_problem_flags
from moco_core.cli.inputs import settings_from
from moco_core.formats.reading import load
from moco_core.model.errors import InputError
from moco_core.model.project import Project


def project_from(flags: Namespace) -> Project | None:
    """None unless the file is a project. The flags for solving replace what it says."""
    contents = [load(path)[1] for path in flags.files if str(path).lower().endswith(".json")]
    if not contents:
        return None
    from moco_core.formats.project_file import is_project, read_project

    if (content := next(filter(is_project, contents), None)) is None:
        return None
    parser = ArgumentParser()
    add_problem_flags(parser)
    for name, default in vars(parser.parse_args([str(flags.files[0])])).items():
        if getattr(flags, name) != default:
            unwanted = "the other files" if name == "files" else f"--{name.replace('_', '-')}"
            raise InputError(f"A project holds its own data and problem. Leave out {unwanted}.")
    project, _ = read_project(content)
    return replace(project, settings=settings_from(flags, project.settings))
