"""The `lcdglass` command: its arguments, and how it ends."""

import argparse
import logging
import os
import signal
import sys
from collections.abc import Iterator, Sequence
from importlib import import_module, metadata
from pathlib import Path
from typing import NoReturn

from lcdglass.glass.errors import InputError
from lcdglass.glass.options import OPTIONS
from lcdglass.tools.process import ToolError
from lcdglass.tools.progress import log

GLASS = "a bundled panel, a .csv pin table, a .toml glass file, or COM by SEG lines as in 4x8"
_TEXT_GUARD = "\0"  # Put before each line, so that argparse takes none, such as -5°C, for a flag.


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see '{self.prog} --help'")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="lcdglass", description="Drive bare segment-LCD glass from an FPGA.")
    parser.add_argument("--version", action="version", version=metadata.version("lcdglass"))
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)

    def command(name: str, summary: str, glass: str = f"{GLASS} (default: an202)") -> _Parser:
        sub = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        sub.add_argument("glass", metavar="GLASS", nargs="?", help=glass)
        group = sub.add_argument_group("display options, which override the glass's own")
        for key, option in OPTIONS.items():
            if key != "clock" or name == "verilog":  # The board's clock is fixed.
                flag = f"--{key.replace('_', '-')}"
                group.add_argument(flag, metavar=option.placeholder, help=option.meaning)
        return sub

    def app(sub: _Parser, default: str = "hello") -> None:
        sub.add_argument("--app", metavar="NAME|FILE.c", help=f"the firmware (default: {default})")
        sub.add_argument(
            *("-D", "--define"),
            action="append",
            default=[],
            metavar="NAME=VALUE",
            help="a macro for the firmware",
        )

    def pins(sub: _Parser) -> None:
        sub.add_argument("--pins", default="", help="your own pins, such as com0=1B:1,ser=1A:7")

    def picture(sub: _Parser, what: str) -> None:
        sub.add_argument("--picture", type=Path, metavar="FILE", help=what)
        sub.add_argument("--json", action="store_true", help="print JSON and nothing else")

    def programmer(sub: _Parser) -> None:
        sub.add_argument("--programmer", metavar="NAME", help="openFPGALoader, iceprog or a path")

    sub = command("sim", "Simulate the SoC, and show what its pins put on the glass.")
    app(sub, "hello, or console with --text or --live")
    sub.add_argument(
        "--text",
        action="append",
        default=[],
        type=lambda line: line.removeprefix(_TEXT_GUARD),
        metavar="LINE",
        help="type a line into the serial port; repeat it for several",
    )
    sub.add_argument("--seconds", metavar="S", help="simulated time (default: what the app needs)")
    sub.add_argument("--live", action="store_true", help="a virtual board, with a serial port")
    picture(sub, "the last lit picture as .svg or .png, or all of them as .gif")
    sub.add_argument("--waves", type=Path, metavar="FILE", help="the pins, as .vcd")
    sub.add_argument("--plot", type=Path, metavar="FILE", help="one cell's volts, as .svg or .png")
    sub.add_argument("--cell", metavar="NAME", help="the cell to plot (default: a lit one)")
    sub.add_argument("--sensor", metavar="HZ", help="a square wave on the capture input")
    sub.add_argument("--press", action="append", default=[], metavar="S", help="press the button")
    sub.add_argument("--engine", choices=("native", "cocotb"), default="native")

    sub = command("check", "Show how a glass was understood.", f"{GLASS}; without it, list them")
    picture(sub, "the glass with every element named, as .svg or .png")

    sub = command("verilog", "Export the core as one Verilog file.")
    sub.add_argument("-o", "--output", type=Path, metavar="FILE", required=True)
    sub.add_argument("--host", default="text", metavar="text|pixels|wishbone|axi-lite|ht1621")
    sub.add_argument("--name", default="lcdglass", metavar="MODULE")
    sub.add_argument("--header", action="store_true", help="also write a C header beside it")
    sub.add_argument("--svd", action="store_true", help="also write a CMSIS-SVD file beside it")
    sub.add_argument("--fusesoc", action="store_true", help="also write a core file beside it")

    sub = command("build", "Build the iCEBreaker bitstream.")
    app(sub)
    pins(sub)
    sub.add_argument("-o", "--output", type=Path, metavar="DIR", default=Path("build"))

    sub = command("flash", "Build if need be, and program the iCEBreaker.")
    app(sub)
    pins(sub)
    programmer(sub)

    sub = command("wiring", "Give the connections, the parts and a schematic.")
    pins(sub)
    picture(sub, "the schematic, as .svg or .png")

    sub = command("probe", "Find the pin table of unknown glass.", "COM by SEG lines, such as 4x8")
    sub.add_argument("-o", "--output", type=Path, metavar="FILE.csv", required=True)
    sub.add_argument("--port", help="the serial port (default: the iCEBreaker's)")
    return parser


def _guarded(arguments: Sequence[str]) -> Iterator[str]:
    words = iter(arguments)
    for word in words:
        flag, equals, line = word.partition("=")
        if flag == "--text" and (value := line if equals else next(words, None)) is not None:
            yield from (flag, _TEXT_GUARD + value)
        else:
            yield word


def main(arguments: Sequence[str] | None = None) -> int:
    """0 for success, 1 for a failed tool or a harmed display, 2 for bad input."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # Threads only slow such small matrices.
    # A script's background job starts with SIGINT ignored, and could then not be stopped by it.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # As under nohup.
        signal.signal(signal.SIGHUP, signal.default_int_handler)
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(errors="replace")  # type: ignore[union-attr]
    log.addHandler(logging.StreamHandler())
    log.setLevel(logging.INFO)
    try:
        args = _parser().parse_args(
            list(_guarded(sys.argv[1:] if arguments is None else arguments))
        )
        # Each command imports only the tools that it needs, to start quickly.
        status: int = import_module(f".{args.command}", __package__).run(args)
        sys.stdout.flush()
    except (InputError, ToolError) as error:
        print(f"lcdglass: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # Whoever was reading has seen enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    return status
