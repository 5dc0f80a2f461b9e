"""The one exception that stands for a mistake in the user's input."""


class InputError(ValueError):
    """Bad input. The message names the cause and the cure, and is shown to the user as it is."""
