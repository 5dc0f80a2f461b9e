"""The bundled apps, and how a name or a file becomes one."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from lcdglass.glass.errors import InputError
from lcdglass.glass.model import Glass, Stroke

_CONSOLE = {"CONSOLE_PAUSE_MS": 600, "CONSOLE_STEP_MS": 250, "CONSOLE_LONGEST_LINE": 255}


@dataclass(frozen=True)
class App:
    sources: tuple[Path, ...]
    seconds: float = 2.5  # How long a simulation runs, unless told.
    defines: tuple[str, ...] = ()  # NAME=VALUE, for the preprocessor.
    bundled: bool = True  # Our own code, in which a warning is an error.
    mapped: bool = True  # If not, it is built without the pin table, and reaches every crossing.


def _source(name: str) -> tuple[Path]:
    return (Path(__file__).with_name("apps") / f"{name}.c",)


APPS = {
    "hello": App(_source("hello")),
    "console": App(_source("console"), 0.2, tuple(f"{k}={v}" for k, v in _CONSOLE.items())),
    "counter": App(_source("counter"), 1.25),
    "scale": App(_source("scale"), 1.0),
    "allon": App(_source("allon"), 0.2),
    "walk": App(_source("walk")),
    "probe": App(_source("probe"), 0.2, mapped=False),
}


def find_app(name: str, apps: Mapping[str, App] = APPS) -> App:
    if name in apps:
        return apps[name]
    if not name.endswith(".c"):
        raise InputError(f"there is no app {name!r}; give a .c file or one of {', '.join(apps)}")
    if not os.path.isfile(name):
        raise InputError(f"there is no file {name}; check the path given to --app")
    return App((Path(name).absolute(),), bundled=False)


def scrolling_seconds(glass: Glass, line: bytes) -> float:
    """The time that the console takes to bring the end of a line onto the glass."""
    text = line[: _CONSOLE["CONSOLE_LONGEST_LINE"]].decode(errors="replace")
    text = re.sub(r"(\{)\{|\{[^{}]+\}", r"\1", text)
    marks = "." * bool(glass.marks & Stroke.DP) + ":" * bool(glass.marks & Stroke.COL)
    cell = rf"[^{marks}]?(?:([{marks}])(?:(?!\1)[{marks}])?)|." if marks else "."
    rows = zip(text.split("\t"), glass.row_lengths, strict=False)
    steps = max((len(re.findall(cell, row)) - digits for row, digits in rows), default=0)
    if steps <= 0:
        return 0
    return (_CONSOLE["CONSOLE_PAUSE_MS"] + (steps - 1) * _CONSOLE["CONSOLE_STEP_MS"]) / 1000
