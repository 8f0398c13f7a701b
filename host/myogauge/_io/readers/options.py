"""What the user says about a file."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from myogauge._core.errors import InputError

from . import limits
from .names import EMG_UNITS, standard_unit

Progress = Callable[[float], None]


@dataclass(frozen=True)
class Options:
    """The arguments of ``read``, or None where they were not given.

    A reader that takes long calls ``progress`` with the fraction done.
    """

    emg: tuple[str, ...] | None = None
    fs_hz: float | None = None
    unit: str | None = None
    force: str | None = None
    sheet: str | None = None
    progress: Progress | None = None

    @classmethod
    def checked(
        cls,
        emg: Sequence[str] | None = None,
        fs_hz: float | None = None,
        unit: str | None = None,
        force: str | None = None,
        sheet: str | None = None,
    ) -> "Options":
        if not isinstance(sheet, str | None):
            raise InputError(f"--sheet is {sheet!r}. Give the sheet's name.")
        if fs_hz is not None:
            limits.check_rate(fs_hz, "--fs")
            fs_hz = float(fs_hz)
        if unit is not None and standard_unit(unit) not in EMG_UNITS:
            raise InputError(f"--unit is {unit!r}. Use uV, mV, V or counts.")
        if isinstance(emg, str):
            emg = [emg]
        if emg is not None and not emg:
            raise InputError("--emg names no channel. Name one, or leave the option out.")
        return cls(None if emg is None else tuple(emg), fs_hz, standard_unit(unit), force, sheet)
