"""The settings that a user gave, over those that a log was recorded with."""

from dataclasses import dataclass, replace
from typing import Literal

from myogauge._core.errors import InputError
from myogauge._methods.amplitude import Reference
from myogauge._methods.forecasting.files import Model
from myogauge_shared.forecasts import Profile
from myogauge_shared.settings import Settings


@dataclass(frozen=True)
class Load:
    """A fraction of MVC, or else a force."""

    amount: float
    is_share: bool

    def share_of(self, mvc: float | None) -> float:
        if self.is_share:
            return self.amount
        if not mvc:
            raise InputError(
                f"--load {self.amount:g} is a force, but the MVC is not known. Give it as in 40%."
            )
        return self.amount / abs(mvc)


@dataclass(frozen=True)
class Choices:
    """None is a choice that was not made."""

    task: str | None = None
    band_hz: tuple[float, float] | None = None
    mains_hz: int | Literal["auto"] | None = None
    model: Model | None = None
    profile: Profile | None = None
    load: Load | None = None
    span_s: tuple[float, float] | None = None
    reference: Reference | None = None

    def check(self) -> None:
        """Refuse now what no recording could mend. A load may be meant for a log's profile."""
        replace(self, load=None).settings()

    def settings(self, logged: Settings | None = None) -> Settings:
        task, band_hz, mains_hz = self.task, self.band_hz, self.mains_hz
        model, profile, share = self.model, self.profile, None
        if logged:
            band_hz, mains_hz = band_hz or logged.band_hz, mains_hz or logged.mains_hz
        if logged and not (model or profile):
            task = task or logged.task
            if task == logged.task and not self.band_hz:
                model, profile, share = logged.model, logged.profile, logged.load
        if self.load:
            share = self.load.share_of(profile.mvc if profile else None)
        mains_hz = None if mains_hz == "auto" else mains_hz
        return Settings(task, band_hz, mains_hz, model=model, profile=profile, load=share)
