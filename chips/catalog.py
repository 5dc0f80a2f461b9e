"""The driver chips, by the name of their app."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from lcdglass.sim.viewer import Watcher
from lcdglass.sw.catalog import App


@dataclass(frozen=True)
class Chip:
    app: App
    model: Callable[[], Watcher]
    pins: Mapping[str, str]  # The SoC's signal, and what it is wired to.


CHIPS: dict[str, Chip] = {}
