"""The public surface as one line for each fact. `python -m tests.released.surface` prints it.

A release saves that output here as VERSION.txt, and every later release must still have each of its lines.
"""

import contextlib
import dataclasses
import hashlib
import inspect
import io
import json
import shlex
import tempfile

import typer

import design
from design.cli.app import make_app
from design.web.app import service

SMALL = "--trials 2 --effort 0.02 --checks 2 --finalists 1 --precision 0.05 --length 96"
FEW = "--length 96 --max-frames 4"
COMMANDS = [
    f"optimize --name s --channel gaussian --target-fer 0.5 {SMALL}",
    "threshold 42 --channel gaussian",
    "add 32 --channel gaussian --name a",
    "merge paper-ira-p7-r12 --rates 2/3",
    "annotate a --tag t",
    f"simulate a --at 9 {FEW}",
    "list",
    "show a",
    "compare a",
    "studies",
    "export a -o a.json",
    "export a",
    "inspect a.json",
    "capacity --at 25 --rate 1/2",
    "recommend --at 20 --p 2",
    f"link a --at 30 {FEW}",
    f"wyner a --gamma 0.6 --at 30 --users 3 {FEW}",
    "plot waterfall a -o w.csv",
    "db merge zpdesign.db --db other.db",
]


def _arguments(function):
    for place, argument in enumerate(inspect.signature(function).parameters.values()):
        if argument.kind not in (argument.VAR_POSITIONAL, argument.VAR_KEYWORD):
            yield argument.name
            if argument.kind != argument.KEYWORD_ONLY:
                yield f"{argument.name} in place {place}"
            if isinstance(argument.default, str | int | float | tuple | None):
                yield f"{argument.name} = {argument.default!r}"


def _members(kind):
    fields = [field.name for field in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    yield from (f" is a {parent.__name__}" for parent in kind.__mro__[1:-1])
    yield from (f".{name}" for name in fields)
    for name, member in vars(kind).items():
        if not name.startswith("_") and name not in fields:
            yield f".{name}"
            if inspect.isfunction(member) or isinstance(member, classmethod):
                yield from (f".{name}({argument})" for argument in _arguments(getattr(kind, name)))


def python():
    for name in design.__all__:
        yield name
        value = getattr(design, name)
        if inspect.isclass(value):
            yield from (name + member for member in _members(value))
        if inspect.isfunction(value) or dataclasses.is_dataclass(value):
            yield from (f"{name}({argument})" for argument in _arguments(value))


def flags(command=None, words="zpdesign"):
    command = command or typer.main.get_command(make_app())
    places = [each for each in command.params if each.param_type_name == "argument"]
    yield from (f"{words} takes argument {place}" for place in range(1, len(places) + 1))
    for option in (each for each in command.params if each not in places):
        for spelling in (*option.opts, *option.secondary_opts):
            yield f"{words} {spelling}" + ("" if option.is_flag else " VALUE") + (" ..." if option.multiple else "")
        if option.default not in (None, False):
            yield f"{words} {option.opts[0]} defaults to {option.default}"
    for name, verb in getattr(command, "commands", {}).items():
        yield from flags(verb, f"{words} {name}")


def _keys(value, path=""):
    if isinstance(value, list):
        for item in value:
            yield from _keys(item, f"{path}[]")
    elif isinstance(value, dict):
        for key in (key for key in value if not key.isdigit()):
            yield f"{path}.{key}"
            yield from _keys(value[key], f"{path}.{key}")


def _printed(*words):
    output = io.TextIOWrapper(io.BytesIO())
    with contextlib.redirect_stdout(output):
        make_app()(list(words), standalone_mode=False)
    output.seek(0)
    return output.read()


def output():
    for command in map(shlex.split, COMMANDS):
        yield from (f"{command[0]} {key}" for key in _keys(json.loads(_printed(*command, "--json"))))
    columns = _printed("list", "--csv").splitlines()[0].split(",")
    yield from (f"list --csv has {name} in place {place}" for place, name in enumerate(columns))


def _choices(schema):
    for alternative in schema.get("anyOf", [schema]):
        yield from alternative.get("enum", ())


def routes():
    with service("routes.db", workers=False) as application:
        spec = application.openapi()
    for path, methods in spec["paths"].items():
        for method, route in methods.items():
            address = f"{method.upper()} {path}"
            yield from (f"{address} answers {status}" for status in route["responses"])
            for each in route.get("parameters", ()):
                yield f"{address} takes {each['name']}" + ("" if each["required"] else ", which is optional")
                yield from (f"{address} takes {each['name']}={choice}" for choice in _choices(each["schema"]))
    for name, schema in spec["components"]["schemas"].items():
        for key, field in schema.get("properties", {}).items():
            yield f"{name}.{key}" + ("" if key in schema.get("required", ()) else ", which is optional")
            yield from (f"{name}.{key}={choice}" for choice in _choices(field))


def catalogue():
    for each in design.list_designs(catalogue=True):
        yield f"{each.name} is {each.id}: {each.protograph}"
        for matrix in design.show(each.name, db="none.db").matrices:
            for length in (None, matrix.length):
                data = design.export(each.name, length=length, db="none.db").data
                yield f"{each.name} at length {length or 'left out'} exports {hashlib.sha256(data).hexdigest()}"


PARTS = {part.__name__: part for part in (python, flags, output, routes, catalogue)}


def facts(part):
    return {f"{part}: {fact}" for fact in PARTS[part]()}


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        print(*(fact for part in PARTS for fact in sorted(facts(part))), sep="\n")
