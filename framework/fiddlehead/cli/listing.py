"""What `list` and `info` print. Each builds plain data first, so text and JSON say the same."""

import contextlib
import inspect
import json
import shutil
import sys
import textwrap
from collections.abc import Iterable, Mapping, Sequence, Sized
from pathlib import Path
from typing import Any

from fiddlehead.batch.script_runner import ScriptRunner, is_script
from fiddlehead.color import Color
from fiddlehead.errors import FiddleheadError, describe, printable
from fiddlehead.files import recipe
from fiddlehead.generator.generator import Generator, grows
from fiddlehead.palette import Palette
from fiddlehead.params import typed
from fiddlehead.params.parameter import Parameter
from fiddlehead.params.parameterized import given_values, parameters_of
from fiddlehead.plugin import loading
from fiddlehead.plugin.registry import BUILTIN, KINDS, registry
from fiddlehead.scene.sketch import is_file

DESCRIBED = 200  # entries of a file; each may take a pass over all of it

ABSURD = 1e15


def _summary(cls: type) -> str:
    return inspect.cleandoc(cls.__doc__ or "").partition("\n")[0]


def _table(title: str, rows: Iterable[Sequence[str]]) -> None:
    """Aligned columns; the last is wrapped."""
    cells = [[printable(cell) for cell in row] for row in rows]
    if not cells:
        return
    print(printable(title))
    widths = [min(30, max(map(len, column))) for column in zip(*cells, strict=True)]
    for *head, last in cells:
        lead = "  " + "".join(cell.ljust(width) + "  " for cell, width in zip(head, widths, strict=False))
        width = max(shutil.get_terminal_size((120, 24)).columns - 1, len(lead) + 40)
        wrapped = textwrap.fill(
            last, width, initial_indent=lead, subsequent_indent=" " * len(lead), break_on_hyphens=False
        )
        print(wrapped or lead.rstrip())
    print()


def show_all(as_json: bool) -> None:
    found = {kind: registry().names(kind) for kind in KINDS}
    report: dict[str, Any] = {
        **{
            kind: [{"name": n, "plugin": o.plugin.name, "doc": _summary(o.value)} for n, o in found[kind].items()]
            for kind in ("generators", "effects", "choices")
        },
        "palettes": list(found["palettes"]),
        "easings": list(found["easings"]),
    }
    for kind in ("loaders", "exporters"):
        report[kind] = [
            {"name": n, "suffixes": list(o.value.suffixes), "doc": _summary(o.value)} for n, o in found[kind].items()
        ]
    fields = ("name", "distribution", "version", "status", "reason")
    report["plugins"] = [
        {field: getattr(plugin, field) for field in fields} for plugin in registry().plugins if plugin.name != BUILTIN
    ]
    report["conflicts"] = [
        f"the {kind[:-1]} name {offer.name!r} is claimed twice; choose this one as {name}"
        for kind in KINDS
        for name, offer in found[kind].items()
        if name != offer.name
    ]
    if as_json:
        print(json.dumps(report, indent=2))
        return
    _table("Generators", sorted((g["name"], g["doc"]) for g in report["generators"]))
    _table(
        "Palettes (also any matplotlib colormap, palette file or list of colours)",
        [[", ".join(report["palettes"])]],
    )
    _table("Effects", [(each["name"], each["doc"]) for each in report["effects"]])
    _table("Choices for parameters", [(each["name"], each["doc"]) for each in report["choices"]])
    _table("Easings", [[", ".join(report["easings"])]])
    for kind, title in (("loaders", "Reads"), ("exporters", "Writes")):
        _table(title, [(each["name"], " ".join(each["suffixes"][:4]), each["doc"]) for each in report[kind]])
    states = [
        (p["name"], f"{p['distribution']} {p['version']}", f"{p['status']}: {p['reason']}".removesuffix(": "))
        for p in report["plugins"]
    ]
    _table("Plugins", states)
    _table("Conflicts", [[conflict] for conflict in report["conflicts"]])


def _has_telling_range(parameter: Parameter) -> bool:
    """A range that only keeps out absurd values is not worth reading."""
    return any(abs(end) < ABSURD for end in parameter.extremes())


def parameter_rows(cls: type[Generator]) -> list[tuple[str, str, str, str]]:
    """(name, type, default, meaning) for each parameter, as `info` and the manual show them."""
    return _rows(parameters_of(cls))


def _rows(parameters: Mapping[str, Parameter]) -> list[tuple[str, str, str, str]]:
    rows = []
    for name, parameter in parameters.items():
        facts = parameter.describe()
        default = facts.get("default", "required")
        default = "none" if default is None else default if isinstance(default, str) else json.dumps(default)
        limit = f" One of: {', '.join(map(str, parameter.choices))}." if parameter.choices else ""
        limit += f" {parameter.range.capitalize()}." if _has_telling_range(parameter) else ""
        rows.append(
            (name, facts["type"], textwrap.shorten(default, 28, placeholder=" …"), (parameter.doc + limit).strip())
        )
    return rows


def show_one(source: str, entry: str | None, as_json: bool) -> None:
    if is_script(source):
        _show_script(source, as_json)
        return
    if is_file(source):
        _show_file(source, entry, as_json)
        return
    cls = registry().find("generators", source)
    if as_json:
        parameters = [parameter.describe() for parameter in parameters_of(cls).values()]
        report = {"name": cls.name, "doc": _summary(cls), "grows": grows(cls), "parameters": parameters}
        print(json.dumps(report, indent=2))
    else:
        _table(f"{cls.name}: {_summary(cls)}{' It grows.' * grows(cls)}\n".strip(), parameter_rows(cls))


def _show_script(source: str, as_json: bool) -> None:
    runner = ScriptRunner(Path(source))
    with contextlib.redirect_stdout(sys.stderr):  # what the script prints is no part of the listing
        runner.run({})
    if as_json:
        print(json.dumps({"options": [option.describe() for option in runner.options.values()]}, indent=2))
    elif runner.options:
        _table(f"{source}: set its options as name=value", _rows(runner.options))
    else:
        print(f"{printable(source)} has no options; fh.option declares one")


def _show_file(source: str, entry: str | None, as_json: bool) -> None:
    with loading.opened(source) as loader:
        if isinstance(loader, recipe.RecipeLoader) and (entry is not None or not loader.is_sheet):
            print(json.dumps(loader.recipe(loading.entry_named(loader, entry)), indent=2))
            return
        names = loader.entries() if entry is None else [entry]
    found: list[dict[str, Any]] = []
    for name in names[:DESCRIBED]:
        try:
            found.append(
                {
                    "name": name,
                    **_contents(loader.load(name) if entry is None else loading.load(source, entry), as_json),
                }
            )
        except Exception as error:
            if len(names) == 1:
                loading.load(source, entry)  # raises again, naming the file
            found.append({"name": name, "error": describe(error)})
    found += [{"name": name, "summary": "(--entry describes it)"} for name in names[DESCRIBED:]]
    if as_json:
        print(json.dumps({"format": loader.name, "entries": found}, indent=2))
    else:
        rows = [(each["name"], each.get("summary") or f"cannot be read: {each['error']}") for each in found]
        _table(f"{source}: {loader.name}, {len(rows)} {'entry' if len(rows) == 1 else 'entries'}", rows)


def _contents(loaded: Generator | Palette, whole: bool) -> dict[str, Any]:
    if isinstance(loaded, Palette):
        return {"summary": f"a palette of {len(loaded.colors)} colours", "palette": loaded.to_json()}
    state = loaded.__getstate__()
    # What a file gives is bulk data, such as maps or bases; failing that, whatever is not a default.
    bulk = {
        name: value
        for name, value in state.items()
        if isinstance(value, Sized) and not isinstance(value, str | Color) and len(value)
    }
    brief = [
        f"{len(v)} {name}" if isinstance(v, tuple) else f"{name} {v!r:.60}"
        for name, v in (bulk or given_values(loaded)).items()
    ]
    try:
        stored = typed.to_json(state) if whole else None
    except FiddleheadError:
        stored = None
    return {"summary": f"{loaded.name}: {', '.join(brief)}", "generator": loaded.name, "parameters": stored}
