"""The library, put together from its parts."""

from .calibrations import CalibrationsMixin
from .people import PeopleMixin


class Library(PeopleMixin, CalibrationsMixin):
    """People, their sessions and their calibrations, in a folder that can be copied.

    Any thread may call it. The examples of its methods go on from this one.

    Args:
        folder: It is made if need be, and closed to other users. By default ``MYOGAUGE_LIBRARY``,
            or else "library" in your system's usual data folder for Myogauge.

    Raises:
        InputError: The folder holds something else, or a library of a newer format.
        OutputError: It cannot be written. Any method may raise this too.

    Example:
        >>> library = myogauge.Library("clinic")
        >>> anna = library.add_person("Anna")
        >>> session = library.import_session(anna.id, "anna_1.csv", exercise="curl", load=10)
        >>> session.summary["reps"]
        9
    """
