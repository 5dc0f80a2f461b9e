"""`lcdglass wiring`."""

import json
from argparse import Namespace

from lcdglass.boards.connections import wiring_json, wiring_text
from lcdglass.boards.pins import assign_pins, parse_pins
from lcdglass.boards.schematic import schematic_svg
from lcdglass.glass.errors import InputError
from lcdglass.tools.files import check_writable

from .common import STILL_FORMATS, board_display, save_picture, warn


def run(args: Namespace) -> int:
    if args.picture:
        check_writable(args.picture, STILL_FORMATS)
    display = board_display(args)
    pins = assign_pins(display, parse_pins(args.pins))
    if args.picture:
        save_picture(args.picture, schematic_svg(display, pins))
    warn(display.warnings())
    try:
        display.timing(from_ram=True)
    except InputError as error:  # Worth knowing before soldering; an exported core may still fit.
        warn([f"`lcdglass flash` will refuse this: {error}"])
    print(json.dumps(wiring_json(display, pins)) if args.json else wiring_text(display, pins))
    return 0
