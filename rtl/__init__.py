"""The Amaranth core, its host ports and its Verilog export. Public: the names in `__all__`."""

from .core import Core
from .pins import attach_pins

__all__ = ["Core", "attach_pins"]
