"""What the page may send. The library and the prescription check the values' meaning."""

from datetime import date
from typing import Annotated, Any, Literal, Self, cast

from aiohttp import web
from pydantic import BaseModel, ConfigDict, Field, ValidationError

from myogauge._core.errors import InputError
from myogauge._io.sources import ReadOptions
from myogauge._session.appointment import Plan, Prescription
from myogauge._session.appointment.plan import named_for
from myogauge._session.collect import Amplifier, Bluetooth, Source, Usb
from myogauge._session.library import Library
from myogauge._session.library.entries import checked_details

Text = Annotated[str, Field(max_length=500)]


class Form(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, str_strip_whitespace=True)

    @classmethod
    def parse(cls, text: str | bytes) -> Self:
        try:
            return cls.model_validate_json(text)
        except ValidationError as error:
            first = error.errors()[0]
            field = " ".join(map(str, first["loc"])) or "form"
            raise InputError(f"The {field} cannot be used. {first['msg']}.") from None

    @classmethod
    async def of(cls, request: web.Request) -> Self:
        """A request whose body is a file, or that has none, gives it in its query."""
        return cls.parse(request.query.get("form") or await request.read())


class PersonForm(Form):
    name: str
    notes: str = ""


class Labels(Form):
    exercise: str = Field(min_length=1)
    muscles: list[str] = []
    side: str = ""
    load: float | None = None
    load_unit: str = ""

    def details(self) -> dict[str, Any]:
        unitless = {"load_unit": ""} if self.load is None else {}
        return checked_details(self.model_dump() | unitless)


class SessionForm(Labels):
    notes: str = ""


class CorrectionForm(Form):
    kind: str
    start_s: float | None = None
    end_s: float | None = None
    channel: str | None = None
    rpe: float | None = None


class SpanForm(Form):
    start_s: float = Field(ge=0)
    end_s: float = Field(gt=0)


class NoteForm(Form):
    note: str = Field("", max_length=5000)


class ReportForm(NoteForm):
    sessions: list[str] = Field(min_length=1)


class CalibrationForm(Form):
    name: Text
    kind: Literal["profile", "model", "trunk"]
    exercise: Text


class MomentsForm(Form):
    name: Text
    step: int


class _Choices(Form):
    labels: Labels
    task: Literal["reps", "hold", "reference", "glove", "trunk"] = "reps"
    forecast: Literal["own", "biceps-curl", "biceps-hold"] | None = "own"
    upper_mass_kg: float = Field(0, ge=0, le=300)
    emg: list[Text] | None = None
    fs_hz: float | None = None
    unit: Literal["uV", "mV", "V", "counts"] | None = None
    force: Text | None = None

    def _plan(self, library: Library, person_id: str, labels: dict[str, Any], **more: Any) -> Plan:
        chosen = (labels, self.task, self.forecast)
        return Plan(library, person_id, *chosen, upper_mass_kg=self.upper_mass_kg, **more)


class FileForm(_Choices):
    name: Text
    day: date | None = None
    sheet: Text | None = None

    def plan(self, library: Library, person_id: str) -> Plan:
        return self._plan(library, person_id, self.labels.details())

    def reading(self) -> ReadOptions:
        given = self.model_dump(include=set(ReadOptions.__annotations__), exclude_none=True)
        return cast(ReadOptions, given)


class AppointmentForm(_Choices):
    activity: Literal["sets", "protocol", "prescribe", "collect"] = "sets"
    protocol: Text = ""
    source: Literal["usb", "bluetooth", "amplifier", "simulator"]
    address: Text | None = None
    speed: float = Field(1, ge=1, le=100)
    checks_electrodes: bool = True
    sets: int = 1
    rest_s: float = 90
    beat_s: float | None = None
    limits: dict[Text, float] = {}

    def plan(self, library: Library, person_id: str) -> Plan:
        is_simulated = self.source == "simulator"
        exercise = named_for(self.labels.exercise, is_simulated)
        return self._plan(
            library,
            person_id,
            self.labels.model_copy(update={"exercise": exercise}).details(),
            source=self._source(),
            speed=self.speed if is_simulated else 1,
            channels=None if is_simulated else self.emg,
            prescription=Prescription(self.sets, self.rest_s, self.beat_s, self.limits),
            checks_electrodes=self.checks_electrodes,
        )

    def _source(self) -> Source | None:
        if self.source == "amplifier":
            return Amplifier(self.address or "", None, self.fs_hz, self.unit, self.force)
        if self.source == "bluetooth":
            return Bluetooth(self.address)
        return Usb(self.address) if self.source == "usb" else None
