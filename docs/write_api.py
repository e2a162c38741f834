"""Write api.md, the reference of the public Python API: `make reference`.

The names are those in the `__all__` of each public package. Signatures and texts come from their
source, so to change an entry, edit its docstring and run this again. A new name finds its section
by the module in which it is defined.
"""

import ast
import dataclasses
import enum
import functools
import importlib
import inspect
import itertools
import re
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

PAGE = Path(__file__).with_name("api.md")
_WIDTH = 88  # characters of code that GitHub shows without scrolling

_INTRODUCTION = """\
# Python API

Every public name, grouped by task. This page is generated from the source by `make reference`.
Names that it does not list may move in a later release. It also describes some classes of results,
such as `FitResult`, which you get from a call and cannot import from the package.

Numbers are in SI units and temperatures in kelvin, unless a name or its text says otherwise. The
keys of machine and plant files are in [Keys and variables](reference.md). A run takes three calls:

```python
from building_demo import load_plant, simulate, write_results

plant = load_plant("house", {"tank.volume": "400 L"})
result = simulate(plant, days=7, engine="direct")
write_results(result, "results")
```
"""


@dataclass(frozen=True)
class Section:
    """The public names of one package that serve one task."""

    title: str
    package: str
    remark: str
    holds: str = ""
    """A pattern for the full paths of its names. Without one, it takes the rest of the package."""
    returned: tuple[str, ...] = ()
    """Classes that cannot be imported from the package, but that its calls return."""

    def describes(self, name: str) -> bool:
        """Tell whether the remark describes a name, which then needs no entry of its own."""
        return f"`{name}`" in self.remark


SECTIONS = [
    Section("Simulate a plant", "building_demo", "See [The plant](plant.md)."),
    Section(
        "Start from a client's facts",
        "building_demo",
        "See [Starting from a client's facts](design.md).",
        holds=r"\.simulation\.designing\.",
        returned=(
            "building_demo.design.record.Design",
            "building_demo.plant.derivation.Derived",
            "building_demo.design.size.Size",
        ),
    ),
    Section(
        "Tell how sure a result is",
        "building_demo",
        "See [How sure?](uncertainty.md)",
        holds=r"\.uncertainty\.",
        returned=tuple(
            f"building_demo.results.uncertainty.{name}" for name in ("Interval", "Driver", "Source")
        ),
    ),
    Section(
        "Control a plant",
        "building_demo",
        "See [Controllers and strategies](controllers.md).",
        holds=r"\.simulation\.(stepping|observation)\.",
    ),
    Section(
        "Compare and optimise",
        "building_demo",
        "See [Studies](studies.md).",
        holds=r"\.studies\.",
        returned=("building_demo.studies.optimise.Optimum",),
    ),
    Section(
        "Replay a log",
        "building_demo",
        "See [Replaying a log](replay.md).",
        holds=r"\.monitoring\.",
    ),
    Section("Run a machine", "heatpump_component", "See [The machine](model.md)."),
    Section(
        "Fit, rate and size",
        "heatpump_component",
        "See [Certificates](data-sheets.md), [SCOP](scop.md) and [Exchangers](exchangers.md).",
        holds=r"\.(fit|rate|size)_",
        returned=(
            "heatpump_component.fitting.result.FitResult",
            "heatpump_component.sizing.area.Assessment",
        ),
    ),
    Section(
        "Errors and warnings",
        "heatpump_component",
        "All packages raise these. Choose what a warning does with Python's module `warnings`.",
        holds=r"\.core\.errors\.",
    ),
    Section("Export a machine", "fmu_src", "See [The FMU](fmu.md) and [Hosts](hosts.md)."),
    Section(
        "Export a plant",
        "building_demo",
        "See [The plant as an FMU](plant-fmu.md).",
        holds=r"\.plant_fmu\.",
    ),
    Section("Train an agent", "building_demo.environment", "See [Gymnasium](gymnasium.md)."),
    Section(
        "Fluid properties",
        "heatpump_component.properties",
        "These are the smooth functions, fitted to CoolProp, that the model uses.\n"
        "`Liquid` and `liquid` are older names of the secondary fluid's class and function.",
    ),
    Section(
        "Extend the model",
        "heatpump_component.core.tracing",
        "Only [new equations](architecture.md#writing-traced-code) need these.\n\n"
        "`absolute`, `ceil`, `exp`, `expm1`, `floor`, `log` and `sqrt` work like Python's own, but "
        "also on symbols.\nSo do `minimum`, `maximum`, `all_of` and `any_of`, which take any "
        "number of values.",
    ),
    Section("Command line", "heatpump_cli", "Each command also has `--help`."),
]

# The fields of these classes are described once, in a section of reference.md.
_DESCRIBED_IN = {
    "Machine": "machine-file",
    "Plant": "plant-file",
    **dict.fromkeys(["Inputs", "Stream", "Outputs", "OperatingPoint"], "fmu-variables"),
}

# Most members of these classes serve only the packages themselves. A user needs those named here.
_ONLY_MEMBERS = {
    "FitResult": "machine errors cross_validated assumptions suspects warnings summary",
    "HeatPumpSlave": "",
    "Machine": "field_allowance fit cautions plain with_control without_control "
    "with_field_allowance",
    "Observation": "date forecast",
    "Plant": "machine as_baseline without",
    "Refrigerant": "saturation superheated h_subcooled h_at_entropy T_at_enthalpy",
    "Saturation": "p T_dew T_bubble h_dew h_bubble s_dew T_two_phase",
    "SecondaryFluid": "name T_freezing T_max h T covers",
    "State": "outputs",
    "Study": "plant vary settings variants samples seed options",
    "Type3157": "__init__",
}


@dataclass(frozen=True)
class Entry:
    """A function, class or value, with the statement that defines it."""

    name: str
    value: Any
    statement: ast.stmt
    text: str
    """Its docstring, which for a value or a field is the string below the statement."""


def page() -> str:
    """Return the whole page as Markdown."""
    lines = [_INTRODUCTION, "| Task | Import from | Names |", "|---|---|---|"]
    for section in SECTIONS:
        names = ", ".join(f"[`{one.name}`](#{_anchor(one)})" for one in entries(section))
        title = f"[{section.title}](#{_slug(section.title)})"
        lines.append(f"| {title} | `{section.package}` | {names} |")
    for section in SECTIONS:
        lines += ["", f"## {section.title}", "", f"In `{section.package}`. {section.remark}"]
        for entry in entries(section):
            lines += ["", f"### {_heading(entry)}", *_description(entry)]
    return "\n".join(lines) + "\n"


def undocumented() -> list[str]:
    """Return the public names, methods and properties that have no docstring."""
    found = []
    for entry in itertools.chain.from_iterable(map(entries, SECTIONS)):
        found += [] if entry.text else [entry.name]
        found += [
            f"{entry.name}.{member.name}"
            for member in _members(entry)
            if isinstance(member.statement, ast.FunctionDef)
            and not (member.text or member.name == "__init__")
        ]
    return found


def entries(section: Section) -> list[Entry]:
    """Return a section's functions, then its classes, then its other values."""
    others = [one.holds for one in SECTIONS if one.package == section.package and one.holds]
    found = []
    for name in importlib.import_module(section.package).__all__:
        module, entry = _find(section.package, name)
        matches = [holds for holds in others if re.search(holds, f"{module}.{name}")]
        if section.holds == next(iter(matches), "") and not section.describes(name):
            found.append(entry)
    found += [_find(*path.rsplit(".", 1))[1] for path in section.returned]
    order = {ast.FunctionDef: 0, ast.ClassDef: 1}
    return sorted(found, key=lambda entry: order.get(type(entry.statement), 2))


# Reading the source


def _find(module: str, name: str) -> tuple[str, Entry]:
    """Follow a name's imports to the module that defines it."""
    if entry := _defined(_tree(module), importlib.import_module(module)).get(name):
        return module, entry
    (home,) = {
        str(statement.module)
        for statement in ast.walk(_tree(module))
        if isinstance(statement, ast.ImportFrom) and name in [one.name for one in statement.names]
    }
    return _find(home, name)


@functools.cache
def _tree(module: str) -> ast.Module:
    return ast.parse(inspect.getsource(importlib.import_module(module)))


def _defined(scope: ast.Module | ast.ClassDef, owner: Any) -> dict[str, Entry]:
    """Return what the body of a module or class defines. A property's setter is passed over."""
    found: dict[str, Entry] = {}
    for statement, following in itertools.zip_longest(scope.body, scope.body[1:]):
        match statement, following:
            case ast.FunctionDef(name=name) | ast.ClassDef(name=name), _:
                text = ast.get_docstring(statement) or ""
            case ast.AnnAssign(ast.Name(name)) | ast.Assign([ast.Name(name)]), below:
                is_text = isinstance(below, ast.Expr) and isinstance(below.value, ast.Constant)
                text = inspect.cleandoc(below.value.value) if is_text else ""
            case _:
                continue
        found.setdefault(name, Entry(name, getattr(owner, name, None), statement, text))
    return found


def _members(entry: Entry) -> list[Entry]:
    """Return the members of a class that a user needs, with those that it inherits from ours."""
    if not isinstance(entry.statement, ast.ClassDef):
        return []
    members = _defined(entry.statement, entry.value)
    for base in entry.value.__mro__[1:]:
        if base.__module__.startswith(tuple(section.package for section in SECTIONS)):
            inherited = _defined(_find(base.__module__, base.__name__)[1].statement, entry.value)
            members |= {name: one for name, one in inherited.items() if name not in members}
    if entry.name in _ONLY_MEMBERS:
        return [members[name] for name in _ONLY_MEMBERS[entry.name].split()]
    return [
        member
        for name, member in members.items()
        if (name == "__init__" or not name.startswith("_"))
        and (isinstance(member.statement, ast.FunctionDef) or entry.name not in _DESCRIBED_IN)
    ]


def _is_method(member: Entry) -> bool:
    return isinstance(member.statement, ast.FunctionDef) and callable(member.value)


# Writing Markdown


def _description(entry: Entry) -> Iterator[str]:
    members = {member.name: member for member in _members(entry)}
    if isinstance(entry.statement, ast.FunctionDef):
        yield from _signature(entry.name, entry)
    elif "__init__" in members:
        yield from _signature(entry.name, members.pop("__init__"))
    yield from _prose(entry.text)
    if inspect.isclass(entry.value) and issubclass(entry.value, Exception):
        yield from ["", f"It is a kind of `{entry.value.__base__.__name__}`."]
    if entry.name in _DESCRIBED_IN:
        yield from ["", _where_fields_are(entry)]
    yield from _attribute_table([one for one in members.values() if not _is_method(one)])
    for method in filter(_is_method, members.values()):
        yield from _signature(f"{entry.name}.{method.name}", method)
        yield from _prose(method.text)


def _where_fields_are(entry: Entry) -> str:
    anchor = _DESCRIBED_IN[entry.name]
    link = f"[{anchor.replace('-', ' ').replace('fmu', 'FMU')}](reference.md#{anchor})"
    if anchor.endswith("file"):
        return f"Each key of a {link} is an attribute."
    names = ", ".join(f"`{field.name}`" for field in dataclasses.fields(entry.value))
    return textwrap.fill(f"Its fields are named like the {link}: {names}.", 120)


def _signature(name: str, function: Entry) -> list[str]:
    """Return a block of code. It is marked `py`, since the tests run each block marked `python`."""
    parameters = list(_parameters(function))
    is_constructor = function.name == "__init__"
    returns = "" if is_constructor else f" -> {_annotation(function.statement.returns)}"
    line = f"{name}({', '.join(parameters)}){returns}"
    if len(line) > _WIDTH:
        line = "\n".join([f"{name}(", *(f"    {one}," for one in parameters), f"){returns}"])
    return ["", "```py", line, "```"]


def _parameters(function: Entry) -> Iterator[str]:
    """Yield each parameter with its type as the source spells it, and the value of its default."""
    arguments = function.statement.args
    written = {one.arg: one for one in ast.walk(arguments) if isinstance(one, ast.arg)}
    for name, parameter in inspect.signature(function.value).parameters.items():
        if name in ("self", "cls"):
            continue
        if not arguments.vararg and arguments.kwonlyargs[:1] == [written[name]]:
            yield "*"
        stars = {parameter.VAR_POSITIONAL: "*", parameter.VAR_KEYWORD: "**"}.get(parameter.kind, "")
        default = "" if parameter.default is parameter.empty else f" = {_shown(parameter.default)}"
        yield f"{stars}{name}: {_annotation(written[name].annotation)}{default}"


def _shown(value: Any) -> str:
    """Return a plain value as Python writes it, and `...` for an object such as a function."""
    is_plain = value is None or type(value) in (bool, int, float, str, tuple)
    return repr(value).replace("'", '"') if is_plain else "..."


def _annotation(node: ast.expr) -> str:
    text = ast.unparse(node)
    return text.replace("'", '"' if "Literal" in text else "")


def _attribute_table(attributes: list[Entry]) -> Iterator[str]:
    if attributes:
        yield from ["", "| Attribute | Type or value | Meaning |", "|---|---|---|"]
    for attribute in attributes:
        cells = f"`{attribute.name}`", f"`{_type_of(attribute)}`", attribute.text
        yield f"| {' | '.join(map(_cell, cells))} |"


def _type_of(attribute: Entry) -> str:
    """Return an attribute's type, with its default if that is a number or a text."""
    statement, value = attribute.statement, attribute.value
    if isinstance(value, enum.Enum):
        return repr(value.value)
    if isinstance(statement, ast.FunctionDef):
        return _annotation(statement.returns)
    if isinstance(statement, ast.Assign):
        return ast.unparse(statement.value)
    default = f" = {_shown(value)}" if isinstance(value, int | float | str) else ""
    return _annotation(statement.annotation) + default


def _cell(text: str) -> str:
    return " ".join(text.split()).replace("|", r"\|")


def _prose(docstring: str) -> Iterator[str]:
    """Yield a docstring's paragraphs, with its examples as blocks of code."""
    for paragraph in docstring.split("\n\n"):
        is_example = paragraph.startswith(">>>")
        yield from ["", "```pycon", paragraph, "```"] if is_example else ["", paragraph]


def _heading(entry: Entry) -> str:
    """Return a heading. The word "class" keeps `Replay` and `replay` apart in links."""
    return f"{'class ' if isinstance(entry.statement, ast.ClassDef) else ''}`{entry.name}`"


def _anchor(entry: Entry) -> str:
    return _slug(_heading(entry))


def _slug(heading: str) -> str:
    return re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-")


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
