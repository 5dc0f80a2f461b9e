"""Simulators, models of the chips and of the glass, and pictures. Public: `__all__`."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .monitor import GlassMonitor

__all__ = ["GlassMonitor"]


def __getattr__(name: str) -> object:
    """Only those who ask for the monitor pay for importing cocotb."""
    if name != "GlassMonitor":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from .monitor import GlassMonitor

    return GlassMonitor
