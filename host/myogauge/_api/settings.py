"""The wearable's settings and profiles, with what only the host can add to them."""

from myogauge._core.errors import listed
from myogauge._core.files import PathLike
from myogauge._core.presenting import Presentable
from myogauge._methods.forecasting import files
from myogauge._methods.forecasting.files import Model
from myogauge_shared import forecasts, settings
from myogauge_shared.forecasts import HoldModel as HoldModel
from myogauge_shared.forecasts import PolesModel as PolesModel
from myogauge_shared.forecasts import RepsModel as RepsModel

from .checks import public

load_model = public(files.load_model)


class Profile(forecasts.Profile, Presentable):
    """A person's calibration for holds, from ``calibrate`` or ``load_profile``.

    Its table is "plateaus", and its figure "curves".

    Attributes:
        name: The person.
        band_hz: The band that it was made in, in Hz.
        muscles: A calibration for each EMG channel, by its name.
        mvc: How much more than ``force_zero`` the force sensor reads at full effort.
        force_zero: What the sensor reads at rest, in ``force_unit``.
        force_unit: The sensor's unit, or None if the loads were stated and not measured.
        about: The fits' quality, and "warnings".

    Example:
        >>> myogauge.calibrate("anna", "ladder.csv", "max.csv").plot().savefig("curves.png")
    """

    def __repr__(self) -> str:
        return self._brief(name=self.name, muscles=f"[{listed(list(self.muscles))}]", mvc=self.mvc)


class Settings(settings.Settings):
    """The choices that fix an analysis or a recording.

    Args:
        task: "reps" or "hold". By default what the model or profile is for, or else "reps".
        band_hz: The band's edges in Hz. By default the model's or profile's, or else 20 and 450.
        mains_hz: The hum to remove: 50 or 60 Hz. None finds it in the signal.
        model: Forecasts the repetitions or the time left: a model, or what ``load_model`` takes.
        profile: A person's calibration for holds: a ``Profile``, or what ``load_profile`` takes.
        load: The force as a fraction of MVC, for a profile, where no sensor measures it.

    Raises:
        InputError: A choice is out of range, or does not suit the model or the profile.

    Example:
        >>> myogauge.Settings(model="biceps-hold")
        Settings(task='hold', band_hz=(20.0, 450.0), model='biceps-hold')
    """

    @public
    def __init__(
        self,
        task: str | None = None,
        band_hz: tuple[float, float] | None = None,
        mains_hz: int | None = None,
        *,
        model: Model | PathLike | None = None,
        profile: forecasts.Profile | PathLike | None = None,
        load: float | None = None,
    ) -> None:
        if not isinstance(model, Model | None):
            model = load_model(model)
        if profile is not None:
            profile = (
                own_profile(profile)
                if isinstance(profile, forecasts.Profile)
                else load_profile(profile)
            )
        super().__init__(task, band_hz, mains_hz, model=model, profile=profile, load=load)

    def __repr__(self) -> str:
        chosen = {key: getattr(value, "name", value) for key, value in vars(self).items() if value}
        return f"Settings({', '.join(f'{key}={value!r}' for key, value in chosen.items())})"


# The wings below make the plain classes, and take either.
AnySettings = settings.Settings


@public
def load_profile(person_or_path: PathLike) -> Profile:
    """Open a person's calibration.

    Args:
        person_or_path: The name given to ``myogauge calibrate --person``, or a profile's file.

    Returns:
        The profile.

    Raises:
        InputError: There is no such profile, or it is damaged.

    Example:
        >>> myogauge.save(myogauge.calibrate("ben", "ladder.csv", "max.csv"), "ben.json")
        >>> myogauge.load_profile("ben.json").name
        'ben'
    """
    return own_profile(files.load_profile(person_or_path))


def own_profile(profile: forecasts.Profile) -> Profile:
    if isinstance(profile, Profile):
        return profile
    own = Profile.__new__(Profile)
    vars(own).update(vars(profile))
    return own


def own_settings(plain: AnySettings) -> Settings:
    return plain if isinstance(plain, Settings) else Settings(**vars(plain))
