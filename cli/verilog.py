"""`lcdglass verilog`."""

import shlex
from argparse import Namespace
from pathlib import Path

from lcdglass.glass.display import load_display
from lcdglass.glass.errors import InputError
from lcdglass.rtl.core import BUS_HOSTS
from lcdglass.rtl.describe import core_svd
from lcdglass.rtl.export import export_verilog, fusesoc_core
from lcdglass.rtl.header import core_header
from lcdglass.tools.files import check_writable, write_whole

from .common import display_options, warn


def run(args: Namespace) -> int:
    if args.glass is None:
        raise InputError("name the glass, as in 'lcdglass verilog an202 -o lcdglass.v'")
    options, output = display_options(args), args.output
    display = load_display(args.glass, **options)
    check_writable(output)
    if (args.header or args.svd) and args.host not in BUS_HOSTS:
        raise InputError("--header and --svd describe registers: add --host wishbone or axi-lite")
    extras = {}
    if args.header:
        extras[".h"] = core_header(display, args.name)
    if args.svd:
        extras[".svd"] = core_svd(display, args.name)
    if args.fusesoc:
        extras[".core"] = fusesoc_core(args.name, output.name)
    if output.suffix in extras:
        raise InputError(f"{output} would be written twice; end its name in .v")
    for suffix in extras:
        check_writable(output.with_suffix(suffix))

    # With no folders, and the same for any output file, so that the result is reproducible.
    words = ["lcdglass", "verilog", Path(args.glass).name, "-o", f"{args.name}.v"]
    for key, value in {"host": args.host, "name": args.name, **options}.items():
        words += [f"--{key.replace('_', '-')}", value]
    verilog = export_verilog(display, host=args.host, name=args.name, command=shlex.join(words))
    warn(display.warnings())
    for path, text in {
        output: verilog,
        **{output.with_suffix(s): t for s, t in extras.items()},
    }.items():
        write_whole(path, text)
        print(f"wrote {path}")
    return 0
