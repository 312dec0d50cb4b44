"""Describes what programs can rely on: names, parameters, flags, JSON keys and ports.

To pin a release, run this on it: python tests/surface.py > tests/released/COMMIT.json
"""

import contextlib
import dataclasses
import inspect
import io
import json
import re
import tempfile
from importlib import import_module

import click

import dbac_hdl
import dbac_model
from dbac_cli.group import dbac
from dbac_cli.main import main

PACKAGES = ["dbac_model", "dbac_model.sequences", "dbac_hdl", "dbac_sim"]

# Each runs in one folder, after those before it.
REPORTS = [
    "info ccr:4",
    "info 4x4:3x3",
    "generate 4x4:3x3 -o a.txt",
    "generate ccr:4",
    "verify a.txt --window 3x3",
    "locate 4x4:3x3 010/110/001",
    "atlas --max-bits 4",
    "factor 3 2",
    "simulate 4x4:3x3 --vcd a.vcd",
    "check 4x4:3x3 a.vcd",
    "export ccr:4 -o a.il",
    "info prbs7",
    "info 3x5:2x2",
    "verify --design 4x4:3x3",
    "prove 4x4:3x3 --property code",
    "generate prbs7 -o b.txt",
    "locate prbs7 b.txt",
    "identify b.txt",
    "simulate 4x4:3x3 --locator",
]

COMPONENTS = {
    "1D generator": lambda: dbac_hdl.generator("ccr:4", seek=True, width=9),
    "generator": lambda: dbac_hdl.generator("16x8:5x4@ccr", seek=True),
    "1D checker": lambda: dbac_hdl.checker("ccr:4"),
    "checker": lambda: dbac_hdl.checker("4x4:3x3@csr"),
    "locator": lambda: dbac_hdl.Locator("8x8:5x7@csr"),
    "lookup": lambda: dbac_hdl.Lookup("16x32:3x3"),
    "wide checker": lambda: dbac_hdl.checker("prbs31", width=64),
    "pseudo-random generator": lambda: dbac_hdl.generator("3x5:2x2", seek=True),
    "pseudo-random checker": lambda: dbac_hdl.checker("3x5:2x2"),
    "raster": lambda: dbac_hdl.generator("16x32:3x3", raster=dbac_hdl.Raster(), width=2),
    "raster checker": lambda: dbac_hdl.checker("16x32:3x3", raster=dbac_hdl.Raster()),
    "raster locator": lambda: dbac_hdl.RasterLocator("16x32:3x3", dbac_hdl.Raster()),
}


def parameters(function):
    """Each parameter's name, kind and default, in order."""
    return [
        f"{p.name} {p.kind.name.lower()}" + ("" if p.default is p.empty else f" = {p.default!r}")
        for p in inspect.signature(function).parameters.values()
    ]


def public(thing):
    return [name for name in dir(thing) if not name.startswith("_")]


def python_names():
    calls, members = {}, {}
    for package in PACKAGES:
        module = import_module(package)
        members[package] = sorted(module.__all__)
        for name in module.__all__:
            thing, path = getattr(module, name), f"{package}.{name}"
            if not inspect.isclass(thing):
                calls[path] = parameters(thing)
                continue
            if not (inspect.isabstract(thing) or issubclass(thing, Exception)):
                calls[path] = parameters(thing)
            fields = dataclasses.fields(thing) if dataclasses.is_dataclass(thing) else ()
            members[path] = sorted({*public(thing), *(field.name for field in fields)})
            for member in public(thing):
                value = getattr(thing, member)
                if inspect.isfunction(value) or inspect.ismethod(value):
                    calls[f"{path}.{member}"] = parameters(value)
    return calls, members


def flags():
    context, found = click.Context(dbac), {}
    for name in dbac.list_commands(context):
        for parameter in dbac.get_command(context, name).params:
            facts = parameter.to_info_dict()
            for spelling in parameter.opts:
                found[f"{name} {spelling}"] = [facts["required"], facts.get("is_flag", False)]
    return found


def json_keys():
    found = {}
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for words in REPORTS:
            with contextlib.redirect_stdout(io.StringIO()) as printed:
                assert main([*words.split(), "--json"]) == 0, words
            found[f"dbac {words}"] = sorted(json.loads(printed.getvalue()))
    return found


def ports(hardware):
    top = dbac_hdl.to_rtlil(hardware).split("\nend\n")[0]
    found = re.findall(r"wire width (\d+) (input|output) \d+ +\\(\w+)", top)
    return sorted(f"{direction} {name} {width}" for width, direction, name in found)


def describe():
    calls, members = python_names()
    code = dbac_model.design("4x4:3x3@csr")
    members["a register code"] = [x for x in ("base", "factor", "register") if hasattr(code, x)]
    return {
        "calls": calls,
        "members": {**members, **json_keys()},
        "flags": flags(),
        "ports": {name: ports(make()) for name, make in COMPONENTS.items()},
    }


def breaks(released, present):
    """What a program written against ``released`` would miss in ``present``."""
    for name, old in released["calls"].items():
        if not accepts(present["calls"].get(name), old):
            yield f"{name} took {old}"
    for name, old in released["members"].items():
        yield from (f"{name} had {x}" for x in old if x not in present["members"].get(name, ()))
    for name, old in released["flags"].items():
        # A flag that had to be given may become optional.
        if present["flags"].get(name) not in (old, [False, old[1]]):
            yield f"{name} was {old}"
    for name, old in released["ports"].items():
        # A new output may be left open, but a new input would have to be driven.
        changed = set(old) ^ set(present["ports"][name])
        yield from (f"{name}: {x}" for x in changed if x in old or x.startswith("input"))
    commands = {name.split()[0] for name in released["flags"]}
    for name, (required, _) in present["flags"].items():
        if required and name.split()[0] in commands and name not in released["flags"]:
            yield f"{name} was not needed"


def accepts(new, old):
    """Old parameters keep their places and defaults, and each new one may be left out."""
    if new is None or not set(old) <= set(new):
        return False
    placed = [p for p in old if "positional" in p]
    added = [p for p in new if p not in old]
    return new[: len(placed)] == placed and all(" = " in p or " var_" in p for p in added)


if __name__ == "__main__":
    parts = (
        f' "{part}": {{\n'
        + ",\n".join(f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in rows.items())
        + "\n }"
        for part, rows in describe().items()
    )
    print("{\n" + ",\n".join(parts) + "\n}")
