"""`lcdglass verilog`."""

import shlex
import warnings
from argparse import Namespace
from pathlib import Path

from amaranth.hdl import UnusedElaboratable

from lcdglass.glass.display import display_for
from lcdglass.glass.errors import InputError
from lcdglass.rtl.core import BUS_HOSTS
from lcdglass.rtl.describe import core_svd
from lcdglass.rtl.export import export_verilog, fusesoc_core
from lcdglass.rtl.header import core_header
from lcdglass.tools.files import check_writable, write_whole

from .common import display_options, warn


def _command(args: Namespace) -> str:
    """With no folders, and the same for any output file, so that the result is reproducible."""
    glass = Path(args.glass).name
    words = ["lcdglass", "verilog", f"./{glass}" if glass.startswith("-") else glass]
    words += ["-o", f"{args.name}.v"]
    for key, value in {"host": args.host, "name": args.name, **display_options(args)}.items():
        words += [f"--{key.replace('_', '-')}", str(value)]
    return shlex.join(words)


def run(args: Namespace) -> int:
    warnings.simplefilter("ignore", UnusedElaboratable)  # A refusal leaves parts half built.
    if args.glass is None:
        raise InputError("name the glass, as in 'lcdglass verilog an202 -o lcdglass.v'")
    display = display_for(args.glass, display_options(args), from_ram=args.host in BUS_HOSTS)
    output = args.output
    check_writable(output)
    if output.suffix.lower() in (".csv", ".toml", ".h", ".svd", ".core"):
        raise InputError(f"{output} names another kind of file; end the output's name in .v")
    if (args.header or args.svd) and args.host not in BUS_HOSTS:
        raise InputError("--header and --svd describe registers: add --host wishbone or axi-lite")

    beside = {}
    if args.header:
        beside[output.with_suffix(".h")] = core_header(display, args.name)
    if args.svd:
        beside[output.with_suffix(".svd")] = core_svd(display, args.name)
    if args.fusesoc:
        beside[output.with_suffix(".core")] = fusesoc_core(args.name, output.name)
    for path in beside:
        check_writable(path)
    verilog = export_verilog(display, host=args.host, name=args.name, command=_command(args))
    warn(display.warnings())
    for path, text in {output: verilog, **beside}.items():
        write_whole(path, text)
        print(f"wrote {path}")
    return 0
