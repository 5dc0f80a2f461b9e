"""What a display is, in plain Python. Public: the names in `__all__`."""

from .display import Display, load_display
from .errors import InputError

__all__ = ["Display", "InputError", "load_display"]
