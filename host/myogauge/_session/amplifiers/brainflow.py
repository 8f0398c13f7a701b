"""OpenBCI's boards and the others that BrainFlow drives."""

import time
from contextlib import suppress
from difflib import get_close_matches
from typing import Any

import numpy as np

from myogauge._core.errors import DeviceError, InputError, listed
from myogauge._core.recording import Floats

from .stream import Column, Stream
from .timing import CounterGaps

_FORM = "as in brainflow:cyton@COM5 or brainflow:playback,file=set.csv,master_board=cyton"


class BrainFlowStream(Stream):
    """``name`` is "BOARD[@PORT][,KEY=VALUE...]", with the keys of ``BrainFlowInputParams``."""

    remedy = "Check the board's battery, and that it is switched on and in range."

    def __init__(self, name: str, fs_hz: float | None) -> None:
        super().__init__()
        self._library = library = _load_brainflow()
        board, *pairs = name.split(",")
        self._name, _, port = board.partition("@")
        board_id = _board_id(library, self._name)
        params = _params(library, [f"serial_port={port}", *pairs])
        self.is_finite = board_id == library.BoardIds.PLAYBACK_FILE_BOARD
        library.BoardShim.disable_board_logger()
        try:
            self._board = library.BoardShim(board_id, params)
            self._describe(library.BoardShim.get_board_descr(self._board.get_board_id()), fs_hz)
            self._board.prepare_session()
        except library.BrainFlowError as error:
            raise self._unopened(error) from error
        try:
            self._board.start_stream()
        except library.BrainFlowError as error:
            self.close()
            raise self._unopened(error) from error
        self._gaps = CounterGaps(self.rate_hz)
        self._heard_at_s = time.monotonic()

    def read(self) -> Floats:
        try:
            new = self._board.get_board_data()[self._rows].T
        except self._library.BrainFlowError as error:
            raise DeviceError(f"BrainFlow lost '{self._name}' ({error}). {self.remedy}") from error
        if len(new):
            self._heard_at_s = time.monotonic()
        rows = self._gaps.fill(new, is_last=time.monotonic() - self._heard_at_s > 0.5)
        if len(new) and not self.is_finite:
            self.meter.add(self._heard_at_s, self._gaps.count)
        first = self._gaps.count - len(rows)
        marked = np.flatnonzero(np.nan_to_num(rows[:, 1]))
        self.markers += [(first + int(k), f"{rows[k, 1]:g}") for k in marked]
        return rows[:, 2:]

    def close(self) -> None:
        with suppress(self._library.BrainFlowError):
            self._board.release_session()

    def _describe(self, board: dict[str, Any], fs_hz: float | None) -> None:
        # Boards that are sold for EEG list no EMG rows, though their inputs are the same.
        emg = board.get("emg_channels") or board.get("eeg_channels")
        if not emg:
            raise InputError(f"BrainFlow's '{self._name}' has no input for EMG. Choose another.")
        analog = board.get("analog_channels", [])
        self.rate_hz = fs_hz or float(board["sampling_rate"])
        self.columns = [Column(str(k + 1), "uV", "emg") for k in range(len(emg))]
        self.columns += [Column(f"analog {k + 1}", "counts", "other") for k in range(len(analog))]
        self._rows = [board["package_num_channel"], board["marker_channel"], *emg, *analog]

    def _unopened(self, error: Any) -> DeviceError | InputError:
        problem = f"BrainFlow cannot start '{self._name}' ({error})."
        if error.exit_code == self._library.BrainFlowExitCodes.INVALID_ARGUMENTS_ERROR:
            return InputError(f"{problem} Give the port, address or file that it needs, {_FORM}.")
        return DeviceError(f"{problem} {self.remedy} Close any other program that uses it.")


def _load_brainflow() -> Any:
    try:
        from brainflow import board_shim
    except ImportError as error:
        raise InputError(
            'This amplifier needs BrainFlow. Install it with: pip install "brainflow>=5.24"'
        ) from error
    return board_shim


def _board_id(library: Any, name: str) -> int:
    known = {
        each.name.lower().replace("_board", ""): int(each)
        for each in library.BoardIds
        if each != library.BoardIds.NO_BOARD
    }
    known["playback"] = known["playback_file"]
    if name in map(str, known.values()):
        return int(name)
    wanted = name.lower().replace("-", "_").replace("_board", "")
    if wanted not in known:
        near = get_close_matches(wanted, known) or ["cyton", "ganglion", "synthetic"]
        raise InputError(
            f"BrainFlow has no board '{name}'. Give a name from its BoardIds, such as "
            f"{listed(near)}."
        )
    return known[wanted]


def _params(library: Any, pairs: list[str]) -> Any:
    params = library.BrainFlowInputParams()
    for pair in pairs:
        key, _, value = pair.partition("=")
        if key not in vars(params):
            keys = listed(list(vars(params)), 20)
            raise InputError(f"BrainFlow has no parameter '{key}'. Choose from: {keys}.")
        if key == "master_board":
            params.master_board = _board_id(library, value)
        elif isinstance(getattr(params, key), str):
            setattr(params, key, value)
        elif value.isdecimal():
            setattr(params, key, int(value))
        else:
            raise InputError(f"BrainFlow's {key} is '{value}'. Give a whole number.")
    return params
