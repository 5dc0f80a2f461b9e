"""The register map for other readers: CMSIS-SVD for tools, Markdown for people."""

from xml.etree.ElementTree import Element, SubElement, indent, tostring

from lcdglass.glass.display import Display
from lcdglass.glass.model import WORD_BITS

from .register_map import ADDRESS_BITS, REVISION, core_registers, initial_values


def _node(parent: Element, tag: str, **children: object) -> Element:
    node = SubElement(parent, tag) if tag else parent
    for name, value in children.items():
        SubElement(node, name).text = str(value)
    return node


def core_svd(display: Display, name: str = "lcdglass") -> str:
    about = "Segment LCD controller"
    device = Element("device", schemaVersion="1.3")
    _node(device, "", name=name, version=REVISION, description=about)
    _node(device, "", addressUnitBits=8, width=32, size=32, resetValue=0, resetMask="0xFFFFFFFF")
    core = _node(_node(device, "peripherals"), "peripheral", name=name.upper(), description=about)
    _node(core, "", baseAddress="0x0")
    _node(core, "addressBlock", offset=0, size=hex(4 << ADDRESS_BITS), usage="registers")
    registers = _node(core, "registers")
    values = initial_values(display)
    for register in core_registers(display.glass.words):
        array = {"dim": register.count, "dimIncrement": register.stride} if register.stride else {}
        node = _node(
            registers,
            "register",
            **array,
            name=register.name + ("[%s]" if array else ""),
            description=register.meaning,
            addressOffset=hex(register.offset),
            access=register.access,
            resetValue=hex(values.get(register, 0)),
        )
        fields = _node(node, "fields") if register.fields else node
        for field in register.fields:
            clears = {"modifiedWriteValues": "oneToClear"} if field.write_one_to_clear else {}
            _node(
                fields,
                "field",
                name=field.name,
                description=field.meaning,
                bitOffset=field.low,
                bitWidth=field.width,
                **clears,
            )
    indent(device)
    return f'<?xml version="1.0" encoding="utf-8"?>\n{tostring(device, "unicode")}\n'


def register_table() -> str:
    rows = ["| Offset | Register | Access | Bits | Meaning |", "|---|---|---|---|---|"]
    for register in core_registers(words=1):
        offset, name = f"0x{register.offset:03X}", register.name
        if register.stride:
            offset, name = f"{offset} + {register.stride}i", f"{name}(i)"
        rows.append(
            f"| {offset} | `{name}` | {register.access} | {WORD_BITS - 1}:0 | {register.meaning} |"
        )
        for field in register.fields:
            bits = f"{field.low + field.width - 1}:{field.low}" if field.width > 1 else field.low
            rows.append(f"| | `.{field.name}` | | {bits} | {field.meaning} |")
    return "\n".join(rows)
