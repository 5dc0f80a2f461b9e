"""The iCEBreaker bitstream. Place and route is cached; firmware is put into its RAM afterwards."""

import json
import random
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from amaranth_boards.icebreaker import ICEBreakerPlatform

from lcdglass.glass.errors import InputError
from lcdglass.soc.memory_map import CLOCK, System
from lcdglass.sw.compile import Firmware, write_hex
from lcdglass.tools.cache import cached, versions
from lcdglass.tools.process import ToolError
from lcdglass.tools.progress import step
from lcdglass.tools.yowasp import prepare, run_yowasp, yowasp_versions

from .pins import BoardPin
from .top import Top

BLOCK_RAMS = 30
DEVICE = ("--up5k", "--package", "sg48")
# Yosys proves that a RAM never reads what it writes only for ports that it infers itself.
# Without that proof, it spends 260 cells on the case.
_INFER_RAM_PORTS = "proc; memory_nordff"
_OWN_SOURCES = Path(__file__), Path(__file__).with_name("top.py")


@dataclass(frozen=True)
class Placement:
    folder: Path  # Holds top.asc, and the netlist top.json.
    cells: int
    cells_available: int
    block_rams: int
    fmax: float


def read_report(folder: Path) -> Placement:
    """From the `report.json` that nextpnr wrote."""
    report = json.loads((folder / "report.json").read_text())
    cells, rams = (report["utilization"][kind] for kind in ("ICESTORM_LC", "ICESTORM_RAM"))
    fmax = min((clock["achieved"] for clock in report["fmax"].values()), default=0) * 1e6
    return Placement(folder, cells["used"], cells["available"], rams["used"], fmax)


class _Platform(ICEBreakerPlatform):
    # This file would make Amaranth look for a Yosys on PATH, and nothing reads it.
    _icestorm_file_templates = {
        name: template
        for name, template in ICEBreakerPlatform._icestorm_file_templates.items()
        if "debug" not in name
    }


def place(system: System, pins: Mapping[str, BoardPin], image: Sequence[int]) -> Placement:
    def elaborate(folder: Path) -> None:
        top = Top(system, pins, image)
        options = {"script_after_read": _INFER_RAM_PORTS, "emit_src": False}
        _Platform().prepare(top, "top", **options).extract(folder)

    def build(folder: Path) -> None:
        prepare("yosys")
        prepare("nextpnr-ice40")
        for name, content in design.items():
            (folder / name).write_bytes(content)
        with step("Synthesising"):
            run_yowasp("yosys", "-q", "-l", "yosys.log", "top.ys", cwd=folder)
        cells = json.loads((folder / "top.json").read_text())["modules"]["top"]["cells"]
        rams = sum(cell["type"].startswith("SB_RAM40") for cell in cells.values())
        if rams > BLOCK_RAMS:
            raise InputError(
                f"this glass and app need {rams} block RAMs, and the iCEBreaker has {BLOCK_RAMS}; "
                "use an app that does not look elements up by name, as console and lcd_find do"
            )
        with step("Placing and routing"):
            files = "--json top.json --pcf top.pcf --asc top.asc --report report.json".split()
            run_yowasp("nextpnr-ice40", *DEVICE, *files, "--timing-allow-fail", cwd=folder)

    own = [path.read_bytes() for path in _OWN_SOURCES], versions("amaranth-boards")
    plan = cached("plan", (system.hardware, pins, image, own), elaborate)
    design = {name: (plan / name).read_bytes() for name in ("top.il", "top.ys", "top.pcf")}
    placement = read_report(cached("placed", (design, yowasp_versions(), own), build))
    if placement.fmax < CLOCK:
        raise ToolError(
            f"timing fails: the design runs at {placement.fmax / 1e6:.1f} MHz, and the board's "
            f"clock is {CLOCK / 1e6:g} MHz; see {placement.folder / 'tools.log'}"
        )
    return placement


def build_bitstream(firmware: Firmware, pins: Mapping[str, BoardPin]) -> tuple[bytes, Placement]:
    # icebram finds the RAM in the placed design by its contents, which must be unmistakable.
    noise = random.Random(0)
    marker = [noise.getrandbits(32) for _ in firmware.words]
    placement = place(firmware.system, pins, marker)

    def swap(folder: Path) -> None:
        write_hex(marker, folder / "marker.hex")
        write_hex(firmware.words, folder / "firmware.hex")
        with (
            (placement.folder / "top.asc").open("rb") as old,
            (folder / "top.asc").open("wb") as new,
        ):
            run_yowasp("icebram", "marker.hex", "firmware.hex", cwd=folder, stdin=old, stdout=new)
        run_yowasp("icepack", "top.asc", "top.bin", cwd=folder)
        (folder / "top.asc").unlink()

    folder = cached("bitstream", (placement.folder.name, firmware.words), swap)
    return (folder / "top.bin").read_bytes(), placement
