"""A person's calibration: what each fresh muscle's EA and MF are at each force."""

from ..errors import SettingsError
from .fitted import Fitted
from .holds import HoldModel

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Protocol

    class Source(Protocol):
        name: str
        unit: str


# A quadratic can be trusted this far beyond the forces it was fitted to.
_LOW_MARGIN = 0.8
_HIGH_MARGIN = 1.1


class Calibration:
    """One muscle.

    Attributes:
        ea_curve, mf_curve: The zero-fatigue quadratics in the fraction of MVC, constant first.
            Without them, each hold's own start is taken as fresh.
        force_range: The fractions that they were fitted between.
    """

    def __init__(
        self,
        unit: str,
        ea_curve: list[float] | None = None,
        mf_curve: list[float] | None = None,
        force_range: list[float] | None = None,
        hold_model: HoldModel | None = None,
    ) -> None:
        self.unit = unit
        self.ea_curve = ea_curve
        self.mf_curve = mf_curve
        self.force_range = force_range
        self.hold_model = hold_model

    def fresh(self, force: float) -> tuple[float, float] | None:
        """EAzf and MFzf, or None outside the calibrated range."""
        if not (self.ea_curve and self.mf_curve and self.force_range):
            return None
        low, high = self.force_range
        ea, mf_hz = (c + force * (b + force * a) for c, b, a in (self.ea_curve, self.mf_curve))
        is_covered = _LOW_MARGIN * low <= force <= _HIGH_MARGIN * high and ea > 0 and mf_hz > 0
        return (ea, mf_hz) if is_covered else None

    def to_dict(self) -> "dict[str, Any]":
        fields = dict(self.__dict__)
        fields.update(hold_model=self.hold_model and self.hold_model.to_dict())
        return fields

    @classmethod
    def from_dict(cls, fields: "dict[str, Any]") -> "Calibration":
        calibration = cls(**fields)
        calibration.hold_model = fields["hold_model"] and HoldModel.from_dict(fields["hold_model"])
        return calibration


class Profile(Fitted):
    """One person.

    Attributes:
        muscles: A calibration for each EMG channel, by its name.
        force_zero, mvc: What the force sensor reads at rest, and how much more at full effort.
    """

    KIND = "profile"
    NOUN = "profile"
    TASK = "hold"

    def __init__(
        self,
        name: str,
        band_hz: tuple[float, float],
        muscles: dict[str, Calibration],
        mvc: float | None = None,
        force_zero: float = 0.0,
        force_unit: str | None = None,
    ) -> None:
        super().__init__(name, band_hz)
        self.muscles = muscles
        self.mvc = mvc
        self.force_zero = force_zero
        self.force_unit = force_unit

    @property
    def needs_force(self) -> bool:
        return any(muscle.ea_curve for muscle in self.muscles.values())

    def relative(self, reading: float) -> float:
        """A force sensor's reading as a fraction of MVC."""
        assert self.mvc
        return (reading - self.force_zero) / self.mvc

    def calibration_of(self, source: "Source") -> Calibration:
        calibration = self.muscles.get(source.name)
        if calibration is None:
            raise SettingsError(
                f"The profile '{self.name}' has no muscle '{source.name}'. Use --emg to choose "
                f"from its own: {', '.join(self.muscles)}. Or calibrate this one."
            )
        if calibration.ea_curve and calibration.unit != source.unit:
            raise SettingsError(
                f"The profile '{self.name}' has '{source.name}' in the unit '{calibration.unit}', "
                f"and this recording in '{source.unit}'. Give the same --unit, or calibrate again."
            )
        return calibration

    def check_force(self, sensor: "Source | None", load: float | None) -> None:
        if load is not None or not self.needs_force:
            return
        if sensor is None or self.force_unit is None:
            raise SettingsError(
                f"The profile '{self.name}' needs the force, and has no sensor to take it from. "
                "State it, as in --load 40%."
            )
        if sensor.unit != self.force_unit:
            raise SettingsError(
                f"The profile '{self.name}' has force in the unit '{self.force_unit}', and "
                f"'{sensor.name}' is in '{sensor.unit}'. Use that sensor, or give --load."
            )

    def to_dict(self) -> "dict[str, Any]":
        fields = super().to_dict()
        fields.update(muscles={name: muscle.to_dict() for name, muscle in self.muscles.items()})
        return fields

    @classmethod
    def from_dict(cls, fields: "dict[str, Any]") -> "Profile":
        muscles = {name: Calibration.from_dict(each) for name, each in fields["muscles"].items()}
        sensor = (fields["mvc"], fields["force_zero"], fields["force_unit"])
        return cls(fields["name"], fields["band_hz"], muscles, *sensor)
