"""How any part of the firmware says no to the host."""


class RefusalError(Exception):
    """A command cannot be obeyed. The message is for the user."""
