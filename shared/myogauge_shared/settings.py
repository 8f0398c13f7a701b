"""What the user chose, and what the front end delivers. Together they fix every result."""

from .errors import SettingsError as SettingsError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .forecasts import Model
    from .forecasts.profile import Profile

TASKS = ("reps", "hold")
MAINS_CHOICES_HZ = (50, 60)
MIN_RATE_HZ = 1000
MAX_RATE_HZ = 4096
MAX_CHANNELS = 16
DEFAULT_BAND_HZ = (20.0, 450.0)
WIDEST_BAND_HZ = (16.0, 1250.0)
# A filter's corner needs some room below half the rate.
MAX_CORNER_PER_RATE = 0.46


class Settings:
    """The user's choices.

    Args:
        task: "reps" or "hold". By default what the model or profile is for, or else "reps".
        band_hz: By default that of the model or profile, or else 20 to 450 Hz.
        mains_hz: 50 or 60. None finds it in the signal.
        model: Forecasts the repetitions or the time left.
        profile: A person's calibration for holds.
        load: The force as a fraction of MVC, for a profile, where no sensor measures it.
    """

    def __init__(
        self,
        task: str | None = None,
        band_hz: tuple[float, float] | None = None,
        mains_hz: int | None = None,
        *,
        model: "Model | None" = None,
        profile: "Profile | None" = None,
        load: float | None = None,
    ) -> None:
        fitted = [each for each in (profile, model) if each]
        task = task or (fitted[0].TASK if fitted else "reps")
        if task not in TASKS:
            raise SettingsError(f"The task is '{task}'. Choose 'reps' or 'hold'.")
        low_hz, high_hz = band_hz or (fitted[0].band_hz if fitted else DEFAULT_BAND_HZ)
        if not (WIDEST_BAND_HZ[0] <= low_hz <= high_hz / 2 and high_hz <= WIDEST_BAND_HZ[1]):
            raise SettingsError(
                f"The band is {low_hz:g}-{high_hz:g} Hz. Keep it within "
                f"{WIDEST_BAND_HZ[0]:g}-{WIDEST_BAND_HZ[1]:g} Hz, "
                "with the upper edge at least twice the lower."
            )
        if mains_hz is not None and mains_hz not in MAINS_CHOICES_HZ:
            raise SettingsError(f"The mains frequency is {mains_hz}. Choose 50, 60 or auto.")
        self.task = task
        self.band_hz = (float(low_hz), float(high_hz))
        self.mains_hz = mains_hz
        self.model = model
        self.profile = profile
        self.load = load
        for each in fitted:
            each.check(task, self.band_hz)
        if load is not None and not (profile and profile.needs_force):
            raise SettingsError("A load means nothing without a profile calibrated at several.")
        if load is not None and not 0.001 <= load <= 1:
            raise SettingsError(f"The load is {100 * load:g} % of MVC. Give 0.1 to 100 %.")

    def to_dict(self) -> "dict[str, Any]":
        return {
            "task": self.task,
            "band_hz": list(self.band_hz),
            "mains_hz": self.mains_hz,
            "model": self.model and self.model.to_dict(),
            "profile": self.profile and self.profile.to_dict(),
            "load": self.load,
        }

    @classmethod
    def from_dict(cls, fields: "dict[str, Any]") -> "Settings":
        """Unknown keys are ignored and missing ones take their defaults."""
        low_hz, high_hz = fields.get("band_hz", DEFAULT_BAND_HZ)
        model, profile = fields.get("model"), fields.get("profile")
        # Imported only now, since their code takes heap.
        if model:
            from .forecasts import model_from_dict

            model = model_from_dict(model)
        if profile:
            from .forecasts.profile import Profile

            profile = Profile.from_dict(profile)
        chosen = (fields.get("task"), (low_hz, high_hz), fields.get("mains_hz"))
        return cls(*chosen, model=model, profile=profile, load=fields.get("load"))


class Input:
    """One channel as its ADC delivers it. ``kind`` is "emg", "force" or "travel".

    A count times ``scale`` is a value in ``unit``: "uV", or another name when the gain is not
    known. A count at or beyond ``rails`` (low, high) is clipped.
    """

    def __init__(
        self,
        name: str,
        unit: str = "uV",
        scale: float = 1.0,
        rails: tuple[float, float] | None = None,
        kind: str = "emg",
    ) -> None:
        self.name = name
        self.unit = unit
        self.scale = scale
        self.rails = rails
        self.kind = kind

    def to_dict(self) -> "dict[str, Any]":
        return dict(self.__dict__)

    @classmethod
    def from_dict(cls, fields: "dict[str, Any]") -> "Input":
        rails = fields["rails"]
        rails = rails and (rails[0], rails[1])
        return cls(fields["name"], fields["unit"], fields["scale"], rails, fields["kind"])


def check_front_end(settings: Settings, rate_hz: float, channel_count: int) -> None:
    """Refuse a rate or a number of channels that the signal chain cannot serve."""
    if not 1 <= channel_count <= MAX_CHANNELS:
        raise SettingsError(
            f"There are {channel_count} EMG channels. Choose 1 to {MAX_CHANNELS} with --emg."
        )
    if not MIN_RATE_HZ <= rate_hz <= MAX_RATE_HZ:
        raise SettingsError(
            f"The sample rate is {rate_hz:g} Hz. Choose {MIN_RATE_HZ} to {MAX_RATE_HZ} Hz."
        )
    highest_hz = MAX_CORNER_PER_RATE * rate_hz
    if settings.band_hz[1] > highest_hz:
        raise SettingsError(
            f"The band reaches {settings.band_hz[1]:g} Hz, but sampling at {rate_hz:g} Hz allows "
            f"at most {int(highest_hz)} Hz. Lower the band's upper edge or sample faster."
        )
