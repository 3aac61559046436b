"""The errors that every layer raises for a user to read."""


class ZpdesignError(Exception):
    """A failure whose message is one line, complete without a traceback."""


class InputError(ZpdesignError, ValueError):
    """Bad input. The message names the argument, the rule and the value."""


class NotFoundError(InputError):
    """An id or a name that matches nothing."""
