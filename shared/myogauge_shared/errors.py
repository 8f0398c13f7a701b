"""The errors that both sides raise. Each message names a cause and a remedy."""


class MyogaugeError(Exception):
    """The base of every error that a user can mend."""


class InputError(MyogaugeError):
    """A file or an option cannot be used as given."""
