"""Divider arithmetic: how a clock is cut into ticks, steps and dead time.

A frame is a row of slots: the waveform's steps, and a rest (dead time) if contrast is below
full. Each slot ends with the ticks in which the next slot's SEG word is prepared.
"""

from dataclasses import dataclass
from math import ceil, floor, log2

from .drives import Drive
from .errors import InputError
from .units import engineering

# A 74HC595 at 2 V needs 200 ns from clock to serial out, and the next chip 125 ns of set-up.
# Half of their sum also covers its pulse widths.
SHIFT_HALF_PERIOD = 162.5e-9
LONGEST_CARRIER_SLICE = 1.4e-6  # Keeps the ripple behind 4.7 kΩ and 10 nF under 0.1 V.
FEWEST_CARRIER_PERIODS = 32  # In a step.
SLOWEST_RATE, FASTEST_RATE = 10, 5000
SLOWEST_RUN_TIME_RATE = 30
LONGEST_COUNT = 0xFFFF
RUN_TIME_CONTRAST_STEPS = 32  # Whole percents that a bus host must be able to choose from.
LED_BLANKING = 20e-6


@dataclass(frozen=True)
class Timing:
    clock: float
    tick_clocks: int  # For a filtered drive, one period of its carrier.
    overhead: int  # A slot lasts its count plus so many ticks.
    steps: int
    rests: int  # Rest slots in a frame that has any: one, or for LEDs one after each step.
    step_ticks: int
    rest_ticks: int  # Zero for no rest.
    shortest_rest: int  # Zero if the rest may be left out.
    longest_count: int

    @property
    def serial(self) -> bool:
        """Whether a SEG word is prepared line by line, rather than at once."""
        return self.overhead > 2

    @property
    def step_count(self) -> int:
        return self.step_ticks - self.overhead

    @property
    def rest_count(self) -> int:
        return self.rest_ticks and self.rest_ticks - self.overhead

    @property
    def frame_clocks(self) -> int:
        return (self.steps * self.step_ticks + self.rests * self.rest_ticks) * self.tick_clocks

    @property
    def frame_rate(self) -> float:
        return self.clock / self.frame_clocks


def gather_clocks(coms: int) -> int:
    """Clocks in which a column is read from RAM: two for each cell, and the pipeline."""
    return 2 * coms + 4


def plan_timing(
    *,
    clock: float,
    frame_rate: float,
    contrast: float,
    drive: Drive,
    steps: int,
    coms: int,
    segs: int,
    wiring: str,
    from_ram: bool,
) -> Timing:
    """`from_ram` is for bus hosts, whose picture and counts are in RAM and change at run time."""
    step_clocks = clock / (frame_rate * steps)
    slowest_rate = min(frame_rate, SLOWEST_RUN_TIME_RATE) if from_ram else frame_rate
    shortest_tick = ceil(SHIFT_HALF_PERIOD * clock) if wiring == "595" else 1
    if from_ram:
        shortest_tick = max(
            shortest_tick, gather_clocks(coms), ceil(clock / slowest_rate / LONGEST_COUNT)
        )
    if drive.bias:
        slice_bits = max(floor(log2(LONGEST_CARRIER_SLICE * clock)), 0)
        while drive.bias << slice_bits < shortest_tick:
            slice_bits += 1
        tick = drive.bias << slice_bits
    else:
        exact = (t for t in range(shortest_tick, 2 * shortest_tick) if step_clocks % t == 0)
        tick = next(exact, shortest_tick)

    preparing = 2 * segs if wiring == "595" else segs if from_ram else 0
    overhead = preparing + 2  # A tick to latch, and at least one to wait.
    full = round(step_clocks / tick)
    led = drive.led_common is not None
    rests = steps if led else 1
    shortest_rest = max(overhead + 1, ceil(LED_BLANKING * clock / tick)) if led else 0

    # LEDs always rest; a bus host needs room to turn the contrast down.
    needed = max(overhead, FEWEST_CARRIER_PERIODS if drive.bias else 0) + shortest_rest
    if from_ram:
        needed = ceil(needed * 100 / (100 - RUN_TIME_CONTRAST_STEPS))
    if full < needed:
        fastest = floor(clock / (needed * tick * steps))
        raise InputError(
            f"at {frame_rate:g} Hz each of the {drive.name} drive's {steps} steps lasts "
            f"{step_clocks:.0f} clocks of {engineering(clock, 'Hz')}, but {segs} SEG lines on "
            f"{wiring} wiring need {needed * tick}; use a faster clock"
            + (f" or a frame rate of at most {fastest} Hz" if fastest >= SLOWEST_RATE else "")
        )

    step_ticks = round((full - shortest_rest) * contrast / 100)
    if step_ticks < overhead:
        raise InputError(
            f"a contrast of {contrast:g}% leaves {step_ticks * tick} clocks for a step, and "
            f"preparing the next takes {overhead * tick}; use at least "
            f"{ceil(100 * overhead / (full - shortest_rest))}%, or a lower frame rate"
        )
    if step_ticks < full:  # A rest, too, must be long enough to prepare what follows it.
        step_ticks = min(step_ticks, full - ceil((overhead + 1) * rests / steps))
    if step_ticks < overhead:
        raise InputError(
            f"a step of {full * tick} clocks leaves no room for dead time; use a contrast of "
            f"100%, a faster clock or a lower frame rate"
        )
    rest_ticks = (full - step_ticks) * steps // rests
    longest = round(clock / slowest_rate / tick) if from_ram else max(step_ticks, rest_ticks)
    return Timing(
        clock=clock,
        tick_clocks=tick,
        overhead=overhead,
        steps=steps,
        rests=rests,
        step_ticks=step_ticks,
        rest_ticks=rest_ticks,
        shortest_rest=shortest_rest,
        longest_count=min(longest, LONGEST_COUNT) if from_ram else longest - overhead,
    )
