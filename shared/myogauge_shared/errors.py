"""The errors that both sides raise. Each message names a cause and a remedy."""


class MyogaugeError(Exception):
    """The base of every error that a user can mend.

    Example:
        >>> issubclass(myogauge.DeviceError, myogauge.MyogaugeError)
        True
    """


class InputError(MyogaugeError):
    """A file or an option cannot be used as given.

    Example:
        >>> try:
        ...     myogauge.Settings("sprint")
        ... except myogauge.InputError as error:
        ...     print(error)
        The task is 'sprint'. Choose 'reps' or 'hold'.
    """


class SettingsError(InputError):
    """A setting is out of range. The message names the value and what is allowed."""
