"""The firmware's way of saying no."""


class RefusalError(Exception):
    """A command cannot be obeyed. The message is for the user, and names the remedy."""
