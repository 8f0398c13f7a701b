"""What the wearable sends once only.

20  reply   Session, command number (u32), accepted (u8), text
21  status  Every 500 ms: samples so far, elapsed ms, lost samples, those lost to overruns (u32),
            battery per cent (u8, 255 if unknown)
"""

import json
import struct

from ..settings import Input

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

REPLY = 0x20
STATUS = 0x21

MAX_SAMPLE_INDEX = 0xFFFFFFFF

_REPLY_HEAD = "<IIB"
_STATUS = "<IIIIB"
_NO_BATTERY = 255
# The wearable's clock counts milliseconds, so by now the rate is known to 0.05 %.
_RATE_KNOWN_AFTER_MS = 2000
STATUS_BYTES = struct.calcsize(_STATUS)


class Reply:
    """The answer to a command. If it was refused, ``text`` says why."""

    def __init__(self, session: int, number: int, accepted: bool, text: str = "") -> None:
        self.session = session
        self.number = number
        self.accepted = accepted
        self.text = text

    def encode(self) -> bytes:
        head = struct.pack(_REPLY_HEAD, self.session, self.number, self.accepted)
        return head + self.text.encode()

    @classmethod
    def decode(cls, payload: bytes) -> "Reply":
        session, number, accepted = struct.unpack_from(_REPLY_HEAD, payload)
        text = payload[struct.calcsize(_REPLY_HEAD) :].decode()
        return cls(session, number, bool(accepted), text)


class Identity:
    """The text of the reply to hello.

    Attributes:
        problem: Why the wearable cannot record, if it cannot.
        notices: What the user should know, such as that the watchdog restarted it.
        stored_sets: How many sets wait in its flash.
    """

    def __init__(
        self,
        runtime: str,
        firmware_version: str,
        board: str,
        rate_hz: float,
        inputs: list[Input],
        problem: str | None = None,
        sensors: list[Input] | None = None,
    ) -> None:
        self.runtime = runtime
        self.firmware_version = firmware_version
        self.board = board
        self.rate_hz = rate_hz
        self.inputs = inputs
        self.problem = problem
        self.sensors = sensors or []
        self.notices: list[str] = []
        self.stored_sets = 0
        self.battery_percent: int | None = None

    def notice(self, text: str | None) -> None:
        if text and text not in self.notices:
            self.notices.append(text)

    def to_json(self, inputs: list[Input] | None = None, notice: str | None = None) -> str:
        """With ``inputs``, as if the wearable had only those. ``notice`` is added to its own."""
        fields = dict(self.__dict__)
        if notice:
            fields["notices"] = self.notices + [notice]
        fields.update(inputs=_to_dicts(inputs or self.inputs), sensors=_to_dicts(self.sensors))
        return json.dumps(fields)

    @classmethod
    def from_json(cls, text: str) -> "Identity":
        fields = json.loads(text)
        identity = cls(
            fields["runtime"],
            fields["firmware_version"],
            fields["board"],
            float(fields["rate_hz"]),
            _from_dicts(fields["inputs"]),
            fields["problem"],
            _from_dicts(fields["sensors"]),
        )
        identity.notices = fields["notices"]
        identity.stored_sets = fields["stored_sets"]
        identity.battery_percent = fields["battery_percent"]
        return identity


class Plan:
    """The text of the reply to start: what is being recorded.

    Attributes:
        sensor_step: The ADC samples from one sensor reading to the next.
        compact_step: The ADC samples in one of the compact form, or None if raw is lossless.
        analysed: How many of the inputs, the first, the wearable analyses. The rest are only raw.
    """

    def __init__(
        self,
        inputs: list[Input],
        sensors: list[Input],
        sensor_step: float,
        compact_step: int | None,
        analysed: int | None = None,
    ) -> None:
        self.inputs = inputs
        self.sensors = sensors
        self.sensor_step = sensor_step
        self.compact_step = compact_step
        self.analysed = analysed or len(inputs)

    def to_json(self) -> str:
        fields = dict(self.__dict__)
        fields.update(inputs=_to_dicts(self.inputs), sensors=_to_dicts(self.sensors))
        return json.dumps(fields)

    @classmethod
    def from_json(cls, text: str) -> "Plan":
        fields = json.loads(text)
        inputs, sensors = _from_dicts(fields["inputs"]), _from_dicts(fields["sensors"])
        steps = fields["sensor_step"], fields["compact_step"]
        return cls(inputs, sensors, *steps, fields.get("analysed"))


class Status:
    """A recording so far.

    ``sample_count`` samples were due in ``elapsed_ms`` of the processor's clock. Of these,
    ``lost_samples`` are missing on some channel, ``overrun_samples`` of them from a full ring.
    """

    def __init__(
        self,
        sample_count: int,
        elapsed_ms: int,
        lost_samples: int,
        overrun_samples: int,
        battery_percent: int | None = None,
    ) -> None:
        self.sample_count = sample_count
        self.elapsed_ms = elapsed_ms
        self.lost_samples = lost_samples
        self.overrun_samples = overrun_samples
        self.battery_percent = battery_percent

    def measured_rate_hz(self) -> float | None:
        if self.elapsed_ms < _RATE_KNOWN_AFTER_MS:
            return None
        return 1000 * self.sample_count / self.elapsed_ms

    def encode(self) -> bytes:
        battery = _NO_BATTERY if self.battery_percent is None else self.battery_percent
        losses = (self.lost_samples, self.overrun_samples)
        return struct.pack(_STATUS, self.sample_count, self.elapsed_ms, *losses, battery)

    @classmethod
    def decode(cls, payload: bytes) -> "Status":
        count, elapsed_ms, lost, overrun, battery = struct.unpack_from(_STATUS, payload)
        return cls(count, elapsed_ms, lost, overrun, None if battery == _NO_BATTERY else battery)


def _to_dicts(inputs: list[Input]) -> "list[dict[str, Any]]":
    return [source.to_dict() for source in inputs]


def _from_dicts(inputs: "list[dict[str, Any]]") -> list[Input]:
    return [Input.from_dict(fields) for fields in inputs]
