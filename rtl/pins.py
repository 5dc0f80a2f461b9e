"""The core's pins, and the I/O buffers that put them on any platform."""

from amaranth import Module
from amaranth.lib import io, wiring
from amaranth.lib.wiring import Out

from lcdglass.glass.display import Display
from lcdglass.glass.errors import InputError


def idle_levels(display: Display) -> tuple[int, int]:
    """COM and SEG levels that light nothing. On LCD glass, both are low."""
    common = display.drive.led_common
    return (0, 0) if common is None else (1 - common, common)


def pin_signature(display: Display) -> wiring.Signature:
    com_idle, seg_idle = idle_levels(display)
    every_com, every_seg = (1 << display.coms) - 1, (1 << display.segs) - 1
    members = {
        "com_o": Out(display.coms, init=com_idle * every_com),
        "com_oe": Out(display.coms, init=every_com),
    }
    if display.wiring == "595":
        members |= {"ser": Out(1), "srclk": Out(1), "rclk": Out(1), "oe_n": Out(1, init=1)}
    else:
        members["seg_o"] = Out(display.segs, init=seg_idle * every_seg)
    return wiring.Signature(members)


def _listed(widths: dict[str, int]) -> str:
    return ", ".join(f"{name}[{width}]" for name, width in widths.items()) or "none"


def attach_pins(m: Module, pins: wiring.PureInterface, **ports: io.PortLike) -> None:
    """Drive platform ports from a core's `pins`.

    Give `com` and `seg` for direct wiring; `com`, `ser`, `srclk`, `rclk` and, if it is wired,
    `oe_n` for 74HC595s. Each is a port from `platform.request(..., dir="-")`.
    """
    widths = {
        name.removesuffix("_o"): member.shape
        for name, member in pins.signature.members.items()
        if name != "com_oe" and (name != "oe_n" or name in ports)
    }
    if (given := {name: len(port) for name, port in ports.items()}) != widths:
        raise InputError(f"this core needs the ports {_listed(widths)}, not {_listed(given)}")
    for name, port in ports.items():
        for bit in range(len(port)):
            attach_pin(m, pins, name, bit, port[bit])


def attach_pin(
    m: Module, pins: wiring.PureInterface, name: str, bit: int, pad: io.PortLike
) -> None:
    """A buffer has one enable for all its pins, so each pin gets its own."""
    buffer = io.Buffer("o", pad)
    m.submodules += buffer
    m.d.comb += buffer.o.eq(getattr(pins, f"{name}_o" if name in ("com", "seg") else name)[bit])
    if name == "com":
        m.d.comb += buffer.oe.eq(pins.com_oe[bit])
