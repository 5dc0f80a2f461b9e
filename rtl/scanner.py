"""The phase counter: when each slot of a frame begins, and when its SEG word is prepared."""

from amaranth import Const, Module, Mux, Signal, signed
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from lcdglass.glass.timing import Timing

from .lookup import lookup, reached


def scan_signature(timing: Timing) -> wiring.Signature:
    """What the scanner tells the picture store and the line drivers."""
    return wiring.Signature(
        {
            "subtick": Out(range(timing.tick_clocks)),  # Clocks since the tick began.
            "tick": Out(1),  # The last clock of a tick.
            "preparing": Out(1),  # The slot's last ticks, in which the next word is made.
            "position": Out(range(timing.overhead - 1)),  # Ticks since `preparing` rose.
            "final": Out(1),  # The slot's last tick.
            "advance": Out(1),  # The slot's last clock.
            "take": Out(1),  # The old picture has been read for the last time: it may change.
            "step": Out(range(timing.steps)),  # The step that is shown, or was before this rest.
            "resting": Out(1),
            "rest_next": Out(1),
            "dark": Out(1),  # This slot is a rest, or the display is off.
            "dark_next": Out(1),
            "began": Out(1),  # The first clock of a frame. The pins follow a clock later.
        }
    )


class Scanner(wiring.Component):
    """Runs through the slots of each frame, whatever the host does.

    A slot waits for `count` + 1 ticks, then prepares the next one for a fixed time. So any count
    is safe: it can make the steps longer, but never cut a shift short.
    """

    def __init__(self, timing: Timing) -> None:
        self._timing = timing
        super().__init__(
            {
                "scan": Out(scan_signature(timing)),
                "on": In(1),  # Read while `scan.take` is high.
                "rests": In(1),  # Whether this frame has rests. Steady from its second step.
                "count": In(range(timing.longest_count + 1)),  # The next slot's, at `advance`.
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        timing, scan = self._timing, self.scan

        if timing.tick_clocks == 1:
            m.d.comb += scan.tick.eq(1)
        else:
            m.d.sync += scan.subtick.eq(Mux(scan.tick, 0, scan.subtick + 1))
            m.d.sync += scan.tick.eq(reached(scan.subtick, timing.tick_clocks - 2) & ~scan.tick)

        # The timer runs on below zero, where it doubles as the counter of SEG lines.
        timer = Signal(signed(max(len(self.count), len(scan.position)) + 1))
        m.d.comb += [
            scan.preparing.eq(timer[-1]),
            scan.position.eq(~timer),
            scan.final.eq(scan.preparing & reached(scan.position, timing.overhead - 2)),
            scan.advance.eq(scan.final & scan.tick),
        ]
        with m.If(scan.tick):
            m.d.sync += timer.eq(Mux(scan.final, self.count, timer - 1))

        # Reset leads into a frame's dark end. A serial path prepares a dark last step first, which
        # clears the 74HC595s.
        step = Signal.like(scan.step, init=(timing.steps - 1 - timing.serial) % timing.steps)
        dark = Signal(init=1)
        on = Signal(init=not timing.serial)
        last = reached(step, timing.steps - 1)
        frame_next = last & ~scan.rest_next
        m.d.comb += [
            scan.step.eq(step),
            scan.dark.eq(dark),
            scan.rest_next.eq(
                self.rests & ~scan.resting & (last if timing.rests == 1 else Const(1))
            ),
            scan.dark_next.eq(scan.rest_next | ~Mux(scan.take, self.on, on)),
            scan.take.eq(frame_next & (~scan.preparing if timing.serial else scan.advance)),
        ]
        with m.If(scan.take):
            m.d.sync += on.eq(self.on)
        with m.If(scan.advance):
            m.d.sync += [scan.resting.eq(scan.rest_next), dark.eq(scan.dark_next)]
            with m.If(~scan.rest_next):
                m.d.sync += step.eq(lookup([*range(1, timing.steps), 0], step))
        m.d.sync += scan.began.eq(scan.advance & frame_next)
        return m
