"""A free-running count of microseconds."""

from amaranth import Module, Mux, Signal, Value

from lcdglass.rtl.registers import Register

from .peripheral import Peripheral

MICROSECONDS = Register("MICROSECONDS", 0, "read-only", "Since reset; wraps after 71 minutes.")


class Timer(Peripheral):
    registers = (MICROSECONDS,)

    def build(self, m: Module) -> dict[Register, Value]:
        period = round(self.clock / 1e6)
        clocks = Signal(range(period))
        microseconds = Signal(32)
        wraps = clocks == period - 1
        m.d.sync += clocks.eq(Mux(wraps, 0, clocks + 1))
        with m.If(wraps):
            m.d.sync += microseconds.eq(microseconds + 1)
        return {MICROSECONDS: microseconds}
