"""What every model and profile has in common."""

from ..errors import SettingsError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Self


class Fitted:
    """Numbers that hold only for the settings they were fitted with.

    Attributes:
        about: Provenance and cross-validated errors. It stays on the host.
    """

    KIND = ""
    NOUN = "model"
    TASK = "reps"

    def __init__(self, name: str, band_hz: "tuple[float, float]") -> None:
        self.name = name
        self.band_hz = (float(band_hz[0]), float(band_hz[1]))
        self.about: dict[str, Any] = {}

    def check(self, task: str, band_hz: tuple[float, float]) -> None:
        made = f"The {self.NOUN} '{self.name}' was made for"
        if task != self.TASK:
            raise SettingsError(f"{made} the task '{self.TASK}', not '{task}'. Use it for that.")
        if band_hz != self.band_hz:
            own = f"{self.band_hz[0]:g}-{self.band_hz[1]:g}"
            raise SettingsError(
                f"{made} a band of {own} Hz, not {band_hz[0]:g}-{band_hz[1]:g} Hz. "
                f"Use --band {own}, or make a {self.NOUN} for this band."
            )

    def to_dict(self) -> "dict[str, Any]":
        fields = {key: value for key, value in self.__dict__.items() if key != "about"}
        fields.update(kind=self.KIND, band_hz=list(self.band_hz))
        return fields

    @classmethod
    def from_dict(cls, fields: "dict[str, Any]") -> "Self":
        return cls(**{key: value for key, value in fields.items() if key != "kind"})
