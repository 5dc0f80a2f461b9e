"""The user button."""

from amaranth import Module, Signal, Value
from amaranth.lib.cdc import FFSynchronizer
from amaranth.lib.wiring import In

from lcdglass.rtl.registers import Register

from .peripheral import Peripheral

PRESSED = Register("PRESSED", 0, "read-only", "1 while the button is down. Not debounced.")


class Button(Peripheral):
    registers = (PRESSED,)
    pin_members = {"button": In(1)}

    def build(self, m: Module) -> dict[Register, Value]:
        pressed = Signal()
        m.submodules.synchronizer = FFSynchronizer(self.button, pressed)
        return {PRESSED: pressed}
