"""Finding and reading one Lab Streaming Layer stream."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from myogauge._core.errors import DeviceError, InputError, listed
from myogauge._core.recording import Floats, Kind
from myogauge._core.wording import count
from myogauge._io.readers import names

from .stream import Column

REMEDY = "Check the program that sends it, and the network."

_SEARCH_S = 1.0
_LONGEST_WAIT_S = 5.0
_MOST_SAMPLES = 4096


def load_pylsl() -> Any:
    try:
        import pylsl
    except (ImportError, RuntimeError) as error:
        raise InputError(
            'Lab Streaming Layer needs pylsl. Install it with: pip install "pylsl>=1.18.6"'
        ) from error
    return pylsl


def signal_streams() -> list[tuple[str, str]]:
    """The name and a description of each stream of evenly sampled numbers."""
    pylsl = load_pylsl()
    return sorted(
        (i.name(), f"{i.type()}, {count(i.channel_count(), 'channel')} at {i.nominal_srate():g} Hz")
        for i in pylsl.resolve_streams(_SEARCH_S)
        if i.nominal_srate() and i.channel_format() != pylsl.cf_string
    )


class Search:
    """One search serves all the streams of a recording."""

    def __init__(self) -> None:
        self._pylsl = load_pylsl()
        self._streams: list[Any] = []

    def inlet(self, name: str) -> "Inlet":
        # Searching for all of them keeps the user's text out of LSL's query language.
        for _ in range(round(_LONGEST_WAIT_S / _SEARCH_S)):
            if not self._called(name):
                self._streams = self._pylsl.resolve_streams(_SEARCH_S)
        found = self._called(name)
        if len(found) == 1:
            return Inlet(found[0])
        if found:
            hosts = listed(sorted(info.hostname() for info in found))
            raise DeviceError(f"Several LSL streams are called '{name}', on {hosts}. Rename one.")
        others = listed(sorted(repr(info.name()) for info in self._streams), 12)
        raise DeviceError(
            f"No LSL stream is called '{name}'. "
            + (f"Choose from: {others}." if others else "Start the program that sends it.")
        )

    def _called(self, name: str) -> list[Any]:
        return [info for info in self._streams if info.name() == name]


class Inlet:
    """Its stamps stay as sent: LSL's own correction moves in steps that look like loss."""

    def __init__(self, found: Any) -> None:
        self.name: str = found.name()
        self._last_code = 0.0
        self._pylsl = load_pylsl()
        self._inlet = self._pylsl.StreamInlet(found)
        with self._plain_errors():
            self.info = self._inlet.info(_LONGEST_WAIT_S)
        self.is_text = self.info.channel_format() == self._pylsl.cf_string

    def subscribe(self) -> None:
        with self._plain_errors():
            self._inlet.open_stream(_LONGEST_WAIT_S)

    def pull_rows(self) -> Floats:
        """Each sample's stamp, and then its values."""
        values, stamps_s = self._pull()
        rows: Floats = np.c_[stamps_s, values]
        return rows

    def pull_notes(self) -> list[tuple[float, str]]:
        """Each marker's stamp and text. An evenly sampled trigger marks its changes, but to 0."""
        values, stamps_s = self._pull()
        if not len(stamps_s):
            return []
        codes = values[:, 0]
        if not self.is_text and self.info.nominal_srate():
            is_new = (np.diff(codes, prepend=self._last_code) != 0) & (np.nan_to_num(codes) != 0)
            self._last_code, codes, stamps_s = codes[-1], codes[is_new], stamps_s[is_new]
        texts = (c.decode(errors="replace") if self.is_text else f"{c:g}" for c in codes)
        return list(zip(stamps_s.tolist(), texts, strict=True))

    def _pull(self) -> Any:
        with self._plain_errors():
            return self._inlet.pull_chunk(0.0, _MOST_SAMPLES, as_numpy=True)

    def offset_s(self) -> float:
        """What brings its stamps to this computer's clock. Only the first call waits."""
        with self._plain_errors():
            return float(self._inlet.time_correction(_LONGEST_WAIT_S))

    def columns(self) -> list[Column]:
        if self.is_text:
            raise InputError(
                f"The LSL stream '{self.name}' holds text, not a signal. Give it to --markers."
            )
        labels, units, kinds = [], [], list[Kind | None]()
        described = self.info.desc().child("channels").child("channel")
        for _ in range(self.info.channel_count()):
            label = described.child_value("label")
            unit = names.standard_unit(described.child_value("unit"))
            content = described.child_value("type") or self.info.type()
            labels.append(label)
            units.append(unit)
            kinds.append(names.kind_of(label, unit) or names.kind_of(content, unit))
            described = described.next_sibling("channel")
        # Amplifiers that are built for EEG call whatever they record by that name.
        kinds = [None] * len(kinds) if set(kinds) == {"other"} else kinds
        return list(map(Column, names.unique(labels), units, kinds))

    def close(self) -> None:
        self._inlet.close_stream()

    @contextmanager
    def _plain_errors(self) -> Iterator[None]:
        try:
            yield
        except RuntimeError as error:  # All of pylsl's errors are of this kind.
            raise DeviceError(f"The LSL stream '{self.name}' has gone. {REMEDY}") from error
