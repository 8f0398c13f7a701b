"""What programs and scripts can rely on, as a set of facts.

After a release, add its facts with: python -m tests.host.surface > tests/host/released.txt
"""

import contextlib
import dataclasses
import inspect
import io
import json
import tempfile
from pathlib import Path
from typing import get_args

import typer

import myogauge
from myogauge import _synthetic
from myogauge._cli import app, main
from myogauge._synthetic import trunk
from myogauge._synthetic.samples import sample

# In order, since later commands use what earlier ones wrote.
COMMANDS = (
    "analyze set --model biceps-curl",
    "analyze set check",
    "record --sim check --speed max --task hold --out log",
    "doctor --sim check --duration 3",
    "inspect log",
    "export log --format csv --out log.csv",
    "report check --out check.html",
    "fit set --adapt biceps-curl --out curl.json",
    "calibrate ladder --maximal max --exhaustion spent --out anna.json",
    "analyze spent --profile anna.json",
    "reference check --profile anna.json",
    "strength spent --load 150",
    "fsi grip --output force",
    "compare grip grip --output force --conditions on,off",
    "trunk calibrate task --mve task --out back.json",
    "trunk predict task --model back.json",
)


def python_facts():
    for name in myogauge.__all__:
        public = getattr(myogauge, name)
        yield f"python {name}"
        if not (inspect.isclass(public) and issubclass(public, Exception)):
            yield from _parameters(name, public)
        if inspect.isclass(public):
            yield from _members(name, public)


def option_facts(command=None, name="myogauge"):
    command = command or typer.main.get_command(app)
    yield f"command {name}"
    for parameter in command.params:
        is_option = parameter.param_type_name == "option"
        for word in parameter.opts if is_option else ["ARGUMENT"]:
            yield f"command {name} {word}"
            for choice in _choices(parameter.type_descriptor.annotation):
                yield f"command {name} {word} {choice}"
            if not parameter.required:
                yield f"command {name} {word} is optional"
    for word, each in getattr(command, "commands", {}).items():
        yield from option_facts(each, f"{name} {word}")


def json_facts(folder):
    recordings = {name: sample(name) for name in ("set", "check", "ladder", "max", "spent")}
    recordings["grip"] = _synthetic.glove("isometric", (0.9,), duration_s=25)
    recordings["task"] = trunk.exertions(list(trunk.DIRECTIONS), each_s=1.5)
    with contextlib.chdir(folder):
        for name, recording in recordings.items():
            myogauge.export(recording, name, "bdf")
        for command in COMMANDS:
            with contextlib.redirect_stdout(io.StringIO()) as printed:
                main([*command.split(), "--json"])
            name = command.split(" --")[0]
            yield from (f"json {name}: {key}" for key in _keys(json.loads(printed.getvalue())))


def _choices(hint):
    return [hint] if isinstance(hint, str) else [c for h in get_args(hint) for c in _choices(h)]


def _parameters(name, function):
    parameters = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
    for place, p in enumerate(p for p in parameters if p.kind != p.VAR_KEYWORD):
        where = "" if p.kind == p.KEYWORD_ONLY else f" at {place}"
        yield f"python {name}({p.name}){where}"
        if p.default is not p.empty:
            default = p.default.name if isinstance(p.default, Path) else p.default
            yield f"python {name}({p.name}={default!r})"


def _members(name, cls):
    yield from (f"python {name} is a {b.__name__}" for b in cls.__mro__[1:] if _is_public(b))
    fields = [f.name for f in dataclasses.fields(cls)] if dataclasses.is_dataclass(cls) else []
    own = (m for b in cls.__mro__ if b.__module__.startswith("myogauge") for m in vars(b))
    for member in {*fields, *own}:
        if not member.startswith("_"):
            yield f"python {name}.{member}"
            if inspect.isroutine(method := getattr(cls, member, None)):
                yield from _parameters(f"{name}.{member}", method)


def _is_public(cls):
    return cls.__name__ in myogauge.__all__ and getattr(myogauge, cls.__name__) is cls


def _keys(value, path=""):
    """Of the trunk's fourteen muscles, one stands for all."""
    if isinstance(value, list):
        return {key for item in value for key in _keys(item, f"{path}[]")}
    if not isinstance(value, dict):
        return set()
    named = {f"{path}.{key}": value[key] for key in (["RAR"] if "RAR" in value else value)}
    return set(named).union(*(_keys(item, key) for key, item in named.items()))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        print(*sorted({*python_facts(), *option_facts(), *json_facts(scratch)}), sep="\n")
