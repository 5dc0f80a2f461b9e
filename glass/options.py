"""The display options, as a glass file, a command line or a program gives them."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from .drives import DRIVES
from .errors import InputError

_PREFIXES = {"p": 1e-12, "n": 1e-9, "u": 1e-6, "µ": 1e-6, "μ": 1e-6, "m": 1e-3, "": 1.0}
_PREFIXES |= {"k": 1e3, "K": 1e3, "M": 1e6}
_QUANTITY = re.compile(
    r"(?P<number>(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,3})?) ?(?P<prefix>[pnuµμmkKM]?)"
    r"(?P<decimals>\d*) ?(?P<unit>.*)"
)


def engineering(value: float, unit: str) -> str:
    """`4700, "Ω"` as `4.7 kΩ`."""
    for prefix in ("M", "k", "", "m", "µ", "n", "p"):
        if abs(value) >= _PREFIXES[prefix] * 0.99995:
            return f"{value / _PREFIXES[prefix]:.4g} {prefix}{unit}"
    return f"{value:.4g} {unit}"


def quantity(low: float, high: float, unit: str, example: str) -> Callable[[object], float]:
    """A parser for a number in `unit`, plain or as engineers write it: `4.7k`, `4k7`, `100 pF`."""
    spellings = {"", unit.lower()} | ({"ohm", "ohms", "r"} if unit == "Ω" else set())

    def parse(given: object) -> float:
        match = _QUANTITY.fullmatch(str(given).strip()[:64])
        value = math.nan
        if match and match["unit"].lower() in spellings:
            number, decimals = match["number"], match["decimals"]
            if not decimals or (number.isdigit() and match["prefix"]):
                value = float(f"{number}.{decimals}" if decimals else number)
                value = float(f"{value * _PREFIXES[match['prefix']]:.12g}")
        if not low <= value <= high:
            limits = f"{engineering(low, unit)} to {engineering(high, unit)}"
            raise InputError(f"must be from {limits}, such as {example}, not {given!r}")
        return value

    return parse


def _choice(*choices: str) -> Callable[[object], str]:
    def parse(given: object) -> str:
        name = str(given).strip().lower()
        if name not in choices:
            raise InputError(f"must be one of {', '.join(choices)}, not {given!r}")
        return name

    return parse


def _contrast(given: object) -> float | str:
    if str(given).strip().lower() == "auto":
        return "auto"
    return quantity(1, 100, "%", "80 or auto")(given)


@dataclass(frozen=True)
class Option:
    parse: Callable[[object], Any]
    placeholder: str
    meaning: str


OPTIONS = {
    "wiring": Option(_choice("595", "direct"), "595|direct", "how the SEG lines are reached"),
    "drive": Option(_choice(*DRIVES), "|".join(DRIVES), "the waveform"),
    "invert": Option(_choice("frame", "line"), "frame|line", "when the polarity turns over"),
    "frame_rate": Option(quantity(10, 5e3, "Hz", "75"), "HZ", "whole AC cycles a second"),
    "contrast": Option(_contrast, "PERCENT|auto", "the share of each frame that is driven"),
    "font": Option(_choice("an202", "standard"), "an202|standard", "the character set"),
    "supply": Option(quantity(0.5, 20, "V", "3.3"), "VOLTS", "the voltage of a high pin"),
    "divider": Option(quantity(100, 1e7, "Ω", "100k"), "OHMS", "each resistor of a COM's divider"),
    "capacitance": Option(
        quantity(1e-13, 1e-7, "F", "100p"), "FARADS", "of one cell; without it, lines are ideal"
    ),
    "filter_resistor": Option(quantity(100, 1e6, "Ω", "4.7k"), "OHMS", "of each line's RC filter"),
    "filter_capacitor": Option(
        quantity(1e-11, 1e-6, "F", "10n"), "FARADS", "of each line's RC filter"
    ),
    "clock": Option(quantity(1e3, 1e9, "Hz", "12M"), "HZ", "the core's clock"),
}


def parse_options(given: Mapping[str, object]) -> dict[str, Any]:
    """Checked values for the options that are set. `None` means not set."""
    parsed = {}
    for name, value in given.items():
        if name not in OPTIONS:
            raise InputError(f"{name!r} is no display option; they are {', '.join(OPTIONS)}")
        if value is not None:
            try:
                parsed[name] = OPTIONS[name].parse(value)
            except InputError as error:
                raise InputError(f"{name.replace('_', ' ')} {error}") from None
    return parsed
