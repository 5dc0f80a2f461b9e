"""Input capture: the time that a number of pulses takes."""

from amaranth import Module, Signal, Value
from amaranth.lib.cdc import FFSynchronizer
from amaranth.lib.wiring import In

from lcdglass.rtl.registers import Register

from .peripheral import Peripheral

PULSES = Register(
    "PULSES",
    0,
    "read-write",
    "Write 1 to 255 to time so many periods, from the next rising edge. Reads those to come.",
)
CLOCKS = Register("CLOCKS", 4, "read-only", "Their time. It stops at 2 to the 24th.")


class Capture(Peripheral):
    registers = (PULSES, CLOCKS)
    pin_members = {"sensor": In(1)}

    def build(self, m: Module) -> dict[Register, Value]:
        level, was_high, timing = Signal(), Signal(), Signal()
        pulses, clocks = Signal(8), Signal(25)
        m.submodules.synchronizer = FFSynchronizer(self.sensor, level)
        m.d.sync += was_high.eq(level)
        with m.If(self.written(PULSES)):
            m.d.sync += [pulses.eq(self.wb.dat_w), clocks.eq(0), timing.eq(0)]
        with m.Elif(pulses.any()):
            m.d.sync += clocks.eq(clocks + (timing & ~clocks[-1]))
            with m.If(level & ~was_high):
                m.d.sync += [timing.eq(1), pulses.eq(pulses - timing)]
        return {PULSES: pulses, CLOCKS: clocks}
