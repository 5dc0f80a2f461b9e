"""Which PMOD pin of the iCEBreaker carries which signal: for bitstream and wiring table alike."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from amaranth_boards.icebreaker import ICEBreakerPlatform

from lcdglass.glass.display import Display
from lcdglass.glass.errors import InputError

PMODS = ("1A", "1B", "2")  # In the order of amaranth-boards' connectors.
SIGNAL_PINS = (1, 2, 3, 4, 7, 8, 9, 10)
GROUND_PINS = (5, 11)
SUPPLY_PINS = (6, 12)
BOARD_SUPPLY = 3.3
CHAIN_SIGNALS = ("ser", "srclk", "rclk", "oe_n")
UNWIRED = "none"

_PIN = re.compile(r"(?:PMOD|P)?[ _]?(1A|1B|2)[ :._/-]*(?:PIN ?)?([0-9]{1,2})")


@dataclass(frozen=True)
class BoardPin:
    pmod: str
    number: int

    @property
    def connector(self) -> int:
        """The index for amaranth-boards: `Pins(str(pin.number), conn=("pmod", pin.connector))`."""
        return PMODS.index(self.pmod)

    @property
    def package_pin(self) -> str:
        """The FPGA's own pin."""
        pmod = next(c for c in ICEBreakerPlatform.connectors if c.number == self.connector)
        return str(pmod.mapping[str(self.number)])

    def __str__(self) -> str:
        return f"{self.pmod}:{self.number}"


BOARD_PINS = tuple(BoardPin(pmod, number) for pmod in PMODS for number in SIGNAL_PINS)


def parse_pins(text: str) -> dict[str, str]:
    """`com0=1B:1,ser=2:3` as a mapping from signal to pin."""
    chosen = {}
    for item in filter(str.strip, re.split("[,;]", text)):
        signal, _, pin = (part.strip() for part in item.partition("="))
        if not signal or not pin or "=" in pin:
            raise InputError(f"cannot read {item!r} in --pins; write it like com0=1B:1,com1=1B:2")
        if signal.lower() in chosen:
            raise InputError(f"--pins gives {signal!r} twice; keep one")
        chosen[signal.lower()] = pin
    return chosen


def assign(signals: Sequence[str], chosen: Mapping[str, str]) -> dict[str, BoardPin]:
    """A pin for each signal: the chosen one, none for "none", or else the first that is free."""
    for signal in chosen:
        if signal not in signals:
            raise InputError(f"there is no signal {signal!r} to give a pin; use {_brief(signals)}")
    owners: dict[BoardPin, str] = {}
    for signal, text in chosen.items():
        if not _unwired(text):
            pin = _board_pin(signal, text)
            if owners.setdefault(pin, signal) != signal:
                raise InputError(
                    f"{owners[pin]} and {signal} are both on pin {pin}; move one with --pins"
                )
    wired = [signal for signal in signals if not _unwired(chosen.get(signal, ""))]
    if len(wired) > len(BOARD_PINS):
        raise InputError(
            f"{len(wired)} signals need a pin, and the iCEBreaker's PMODs have {len(BOARD_PINS)}; "
            f"leave {len(wired) - len(BOARD_PINS)} out, as in --pins {wired[-1]}={UNWIRED}"
        )
    fixed = {signal: pin for pin, signal in owners.items()}
    free = (pin for pin in BOARD_PINS if pin not in owners)
    return {signal: fixed.get(signal) or next(free) for signal in wired}


def assign_pins(display: Display, chosen: Mapping[str, str] = {}) -> dict[str, BoardPin]:
    """The pins of a display's signals. The user's choices come before the glass's own."""
    glass = display.glass
    coms = [f"com{i}" for i in range(display.coms)]
    segs = [f"seg{i}" for i in range(display.segs)]
    signals = coms + (segs if display.wiring == "direct" else list(CHAIN_SIGNALS))
    # A module's pins for the other wiring do not apply, but a slip in its file must be refused.
    other_wiring = {*segs, *CHAIN_SIGNALS} - set(signals)
    choices = {s: pin for s, pin in glass.board_pins if s not in other_wiring} | dict(chosen)
    unwired = [signal for signal in signals if _unwired(choices.get(signal, ""))]
    for signal in unwired:
        if signal != "oe_n" and not (glass.led and signal in coms):
            raise InputError(
                f"{signal} needs a pin, such as {signal}=1B:1; only oe_n and the COM of an LED "
                f"panel can be {UNWIRED}"
            )
    if (needed := len(signals) - len(unwired)) > len(BOARD_PINS):
        other_drive = f", with another drive than {display.drive.name}" * bool(display.drive.bias)
        raise InputError(
            f"wired directly, {glass.name} needs {needed} pins ({needed - display.segs} COM and "
            f"{display.segs} SEG), and the iCEBreaker's PMODs have {len(BOARD_PINS)}; use "
            f"--wiring 595, which needs {display.coms + len(CHAIN_SIGNALS)}{other_drive}"
        )
    return assign(signals, choices)


def _unwired(text: str) -> bool:
    return text.strip().lower() == UNWIRED


def _board_pin(signal: str, text: str) -> BoardPin:
    match = _PIN.fullmatch(text.strip().upper())
    number = int(match[2]) if match else 0
    if match and number in SIGNAL_PINS:
        return BoardPin(match[1], number)
    cause = "is no pin"
    if number in GROUND_PINS + SUPPLY_PINS:
        cause = "is ground" if number in GROUND_PINS else f"is the {BOARD_SUPPLY} V supply"
    raise InputError(
        f"{text!r}, given for {signal}, {cause}; name a PMOD (1A, 1B or 2) and one of its pins "
        f"1 to 4 or 7 to 10, as in {signal}=1B:7"
    )


def _brief(signals: Sequence[str]) -> str:
    """`com0 to com3, ser`."""
    families: dict[str, list[str]] = {}
    for signal in signals:
        families.setdefault(signal.rstrip("0123456789"), []).append(signal)
    return ", ".join(
        f"{names[0]} to {names[-1]}" if len(names) > 2 else ", ".join(names)
        for names in families.values()
    )
