"""A linear program as LP text: in our own dialect, which is exact, or as other solvers read it."""

import re
import textwrap
from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from math import ceil, floor

from moco_core.formats.helper_variables import may_be_helper
from moco_core.formats.printed_numbers import unrounded
from moco_core.formats.programs import AS_WRITTEN
from moco_core.model.linear import Constraint, LinearObjective, LinearProgram, Terms, Variable
from moco_core.model.numbers import exact_text

_NAME = re.compile(r"[A-Za-z_][A-Za-z0-9_.]*")
_KEYWORD = re.compile(
    r"min(imi[sz]e|imum)?|max(imi[sz]e|imum)?|st|s\.t\.?|st\.|subject|such|bounds?|gen(erals?)?|"
    r"int(egers?)?|bin(ary|aries)?|semis?|sos|end|free|inf(inity)?|priority|weight|abstol|reltol|"
    r"lazy|user|pwlobj|scenario",
    re.IGNORECASE,
)
# Other solvers take these for numbers.
_LIKE_A_NUMBER = re.compile(r"inf|nan|e[0-9]|e$", re.IGNORECASE)
# CBC stops at 100 characters, and a repeated name needs room for a number.
_LONGEST_NAME = 80


def program_to_lp(program: LinearProgram) -> str:
    """Each objective has its own sense, and a third is 1/3. Names that LP text cannot hold are respelt."""
    writer = _Writer(program)
    lines = [
        _wrapped(f"{_heading(objective)} {name}: {writer.objective(objective)}").lstrip()
        for name, objective in zip(writer.legal_names(o.name for o in program.objectives), program.objectives)
    ]
    lines += writer.after_objectives()
    if writer.invites_guesses:
        lines.insert(0, f"\\ {AS_WRITTEN}")
    return "\n".join(lines)


def multi_objective_lp(program: LinearProgram) -> str:
    """For CPLEX and Gurobi. All objectives share one sense, so a weight of -1 turns one round."""
    program = _with_constant_carrier(_using_every_variable(program))
    writer = _PortableWriter(program)
    first, names = program.objectives[0], writer.legal_names(o.name for o in program.objectives)
    lines = [f"{_heading(first)} multi-objectives"]
    for place, (name, objective) in enumerate(zip(names, program.objectives)):
        weight = 1 if objective.sense == first.sense else -1
        lines.append(f" {name}: Priority={len(names) - place} Weight={weight} AbsTol=0 RelTol=0")
        lines.append(_wrapped(writer.objective(objective)))
    return "\n".join([*lines, *writer.after_objectives()])


def _using_every_variable(program: LinearProgram) -> LinearProgram:
    """CBC can fail on a variable that only has bounds, so the first objective gets it with a 0."""
    first, *others = program.objectives
    used = set().union(*(o.terms for o in program.objectives), *(row.terms for row in program.constraints))
    zeros = {name: Fraction(0) for name in program.variables if name not in used}
    return replace(program, objectives=[replace(first, terms=first.terms | zeros), *others])


def _with_constant_carrier(program: LinearProgram) -> LinearProgram:
    """Among several objectives, Gurobi takes a bare number for a variable's name."""
    if not any(objective.constant for objective in program.objectives):
        return program
    name = "Constant"
    while name in program.variables:
        name += "0"
    objectives = [
        replace(o, terms={**o.terms, name: o.constant}, constant=Fraction(0)) if o.constant else o
        for o in program.objectives
    ]
    variables = {**program.variables, name: Variable(Fraction(1), Fraction(1))}
    return LinearProgram(variables, program.constraints, objectives)


def single_objective_lp(program: LinearProgram) -> str:
    """For any solver. Each objective is a variable, to bound or weight, and the first is optimised."""
    program = _using_every_variable(program)
    variables, definitions = dict(program.variables), []
    for objective in program.objectives:
        name = objective.name
        while name in variables:
            name += "_"
        variables[name] = Variable(lower=None)
        terms = {**objective.terms, name: Fraction(-1)}
        definitions.append(Constraint(f"define_{name}", terms, -objective.constant, -objective.constant))
    writer = _PortableWriter(LinearProgram(variables, [*program.constraints, *definitions], []))
    names = list(writer.names.values())[len(program.variables) :]
    lines = [f"\\ {_heading(objective)} {name}" for name, objective in zip(names, program.objectives)]
    lines += [_heading(program.objectives[0]), f" {writer.legal_names(['objective'])[0]}: {names[0]}"]
    return "\n".join([*lines, *writer.after_objectives()])


class _Writer:
    def __init__(self, program: LinearProgram) -> None:
        self.program = program
        self.names = dict(zip(program.variables, self.legal_names(program.variables)))
        # Whether the reader would take a number for a rounded one, or a variable for a writer's helper.
        self.invites_guesses = any(may_be_helper(self.names[n], v) for n, v in program.variables.items())

    def number(self, value: Fraction) -> str:
        text = exact_text(value)
        self.invites_guesses |= "." in text and unrounded(Decimal(text)) != value
        return text

    def spelling(self, name: str) -> str:
        spelt = re.sub(r"[^A-Za-z0-9_.]", "_", name)
        return spelt if _NAME.fullmatch(spelt) and not _KEYWORD.fullmatch(spelt) else f"_{spelt}"

    def legal_names(self, names: Iterable[str]) -> list[str]:
        legal: dict[str, None] = {}
        for number, name in enumerate(names, 1):
            spelt = self.spelling(name)
            while spelt in legal:
                spelt += f"_{number}"
            legal[spelt] = None
        return list(legal)

    def expression(self, terms: Terms, constant: Fraction = Fraction(0)) -> str:
        pairs = [(factor, self.names[name]) for name, factor in terms.items()]
        pairs = pairs or [(Fraction(0), next(iter(self.names.values())))]
        pairs += [(constant, "")] if constant else []
        parts = (f"{'-' if f < 0 else '+'}~{self.number(abs(f))}~{n}".rstrip("~") for f, n in pairs)
        return " ".join(parts).removeprefix("+~")

    def objective(self, objective: LinearObjective) -> str:
        return self.expression(objective.terms, objective.constant)

    def after_objectives(self) -> list[str]:
        rows = []
        for row in self.program.constraints:
            sides = [("=", row.lower)] if row.lower == row.upper else [(">=", row.lower), ("<=", row.upper)]
            left = self.expression(row.terms)
            rows += [
                (row.name, f"{left} {sign}~{self.number(side)}") for sign, side in sides if side is not None
            ]
        lines = ["Subject To"]
        lines += [
            _wrapped(f"{n}: {text}") for n, (_, text) in zip(self.legal_names(n for n, _ in rows), rows)
        ]
        lines.append("Bounds")
        for name, variable in self.program.variables.items():
            lower = "-inf" if variable.lower is None else self.number(variable.lower)
            upper = "+inf" if variable.upper is None else self.number(variable.upper)
            lines.append(f" {lower} <= {self.names[name]} <= {upper}")
        if integers := [self.names[name] for name, v in self.program.variables.items() if v.integer]:
            lines += ["General", _wrapped(" ".join(integers))]
        return [*lines, "End", ""]


class _PortableWriter(_Writer):
    def __init__(self, program: LinearProgram) -> None:
        variables = {name: _with_whole_bounds(v) if v.integer else v for name, v in program.variables.items()}
        super().__init__(replace(program, variables=variables))

    def number(self, value: Fraction) -> str:
        text = exact_text(value)
        return repr(float(value)) if "/" in text or len(text) > 30 else text

    def spelling(self, name: str) -> str:
        spelt = super().spelling(name)[:_LONGEST_NAME]
        return f"_{spelt}" if _LIKE_A_NUMBER.match(spelt) else spelt


def _with_whole_bounds(variable: Variable) -> Variable:
    """GLPK does not solve an integer variable with other bounds."""
    lower = None if variable.lower is None else Fraction(ceil(variable.lower))
    upper = None if variable.upper is None else Fraction(floor(variable.upper))
    return Variable(lower, upper, integer=True)


def _heading(objective: LinearObjective) -> str:
    return f"{objective.sense.capitalize()}imize"


def _wrapped(text: str) -> str:
    """A tilde is a space at which no line may end."""
    options = {"initial_indent": " ", "subsequent_indent": "   "}
    wrapped = textwrap.fill(text, 90, break_long_words=False, break_on_hyphens=False, **options)  # type: ignore[arg-type]
    return wrapped.replace("~", " ")
