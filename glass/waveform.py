"""A drive's waveform as data: which commons sit at which rail in each step of a frame."""

from dataclasses import dataclass
from itertools import combinations, product

from .drives import Drive


@dataclass(frozen=True)
class Step:
    """The selected commons and their rails. An index past the last COM is the unwired one."""

    coms: tuple[int, ...]
    rails: tuple[int, ...]

    @property
    def polarity(self) -> int:
        return self.rails[0]

    def inverted(self) -> "Step":
        return Step(self.coms, tuple(1 - rail for rail in self.rails))


def waveform(drive: Drive, coms: int, invert: str) -> tuple[Step, ...]:
    """Every choice of commons with every pattern of rails, so RMS is the same for any picture."""
    if drive.led_common is not None:
        return tuple(Step((com,), (drive.led_common,)) for com in range(coms))
    k = drive.selected(coms)
    # Rails change fastest: a common takes time to settle on its divider whenever it is let go.
    high = [
        Step(chosen, (1, *others))
        for chosen in combinations(range(max(coms, k)), k)
        for others in product((1, 0), repeat=k - 1)
    ]
    if invert == "line":
        return tuple(step for each in high for step in (each.inverted(), each))
    return (*high, *(step.inverted() for step in high))
