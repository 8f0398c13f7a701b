"""OpenBCI's boards and the others that BrainFlow drives."""

from contextlib import suppress
from difflib import get_close_matches
from typing import Any

import numpy as np

from myogauge._core.errors import DeviceError, InputError, listed
from myogauge._core.inputs import note_inputs
from myogauge._core.recording import Floats

from .gaps import CounterGaps, StampGaps
from .stream import Column, Stream

_FORM = "as in brainflow:cyton@COM5 or brainflow:playback,file=set.csv,master_board=cyton"
# BrainFlow gives microvolts "wherever possible". It passes on some makers' values unscaled.
_IN_MICROVOLTS = ("CYTON", "GANGLION", "GALEA", "SYNTHETIC")
_HALF_A_ROUND = 128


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
        note_inputs(params.file, params.file_aux, params.file_anc)
        library.BoardShim.disable_board_logger()
        try:
            self._board = library.BoardShim(board_id, params)
            self._describe(self._board.get_board_id(), fs_hz)
            self._board.prepare_session()
        except library.BrainFlowError as error:
            raise self._unopened(error) from error
        try:
            if board_id == library.BoardIds.PLAYBACK_FILE_BOARD:
                self._prepare_playback(params.file)
            self._board.start_stream()
        except library.BrainFlowError as error:
            self.close()
            raise self._unopened(error) from error
        self._counted = CounterGaps(self.rate_hz)
        self._stamped = StampGaps(self.rate_hz, tolerance=_HALF_A_ROUND)

    def read(self) -> Floats:
        try:
            new = self._board.get_board_data()[self._rows].T
        except self._library.BrainFlowError as error:
            raise DeviceError(f"BrainFlow lost '{self._name}' ({error}). {self.remedy}") from error
        if self.rows_left:
            self.rows_left -= min(len(new), self.rows_left)
        return self._signals(self._with_long_gaps(self._counted.fill(new)))

    def flush(self) -> Floats:
        parts = (self._with_long_gaps(self._counted.flush()), self._stamped.flush())
        return self._signals(np.vstack([part.reshape(-1, len(self._rows) - 1) for part in parts]))

    def close(self) -> None:
        with suppress(self._library.BrainFlowError):
            self._board.release_session()

    def _prepare_playback(self, path: str) -> None:
        """BrainFlow gives no sign of the file's end, and skips rows of the wrong length."""
        self.remedy = "Check that master_board names the board that wrote the file."
        self._board.config_board("old_timestamps")
        with suppress(OSError), open(path, "rb") as file:
            self.rows_left = sum(1 for line in file if line.strip()) or None

    def _with_long_gaps(self, counted: Floats) -> Floats:
        """A counter of one byte cannot show its whole rounds, but the times of arrival do."""
        rows = counted[:, 1:]
        if len(rows):
            known = np.flatnonzero(np.isfinite(counted[:, 0]))
            rows[:, 0] = rows[known[np.searchsorted(known, np.arange(len(rows)))], 0]
        return self._stamped.fill(rows)

    def _signals(self, rows: Floats) -> Floats:
        """``rows`` begin with a stamp and a marker."""
        if len(rows) and self.rows_left is None:
            self.meter.add(rows[-1, 0], self._stamped.count)
        first = self._stamped.count - len(rows)
        marked = np.flatnonzero(np.nan_to_num(rows[:, 1]))
        self.markers += [(first + int(k), f"{rows[k, 1]:g}") for k in marked]
        return rows[:, 2:]

    def _describe(self, board_id: int, fs_hz: float | None) -> None:
        board = self._library.BoardShim.get_board_descr(board_id)
        # Boards that are sold for EEG list no EMG rows, though their inputs are the same.
        emg = board.get("emg_channels") or board.get("eeg_channels")
        if not emg:
            raise InputError(f"BrainFlow's '{self._name}' has no input for EMG. Choose another.")
        analog = board.get("analog_channels", [])
        self.rate_hz = fs_hz or float(board["sampling_rate"])
        unit = "uV" if self._library.BoardIds(board_id).name.startswith(_IN_MICROVOLTS) else None
        self.columns = [Column(str(k + 1), unit, "emg") for k in range(len(emg))]
        self.columns += [Column(f"analog {k + 1}", "counts", "other") for k in range(len(analog))]
        ticks = [board[f"{row}_channel"] for row in ("package_num", "timestamp", "marker")]
        self._rows = [*ticks, *emg, *analog]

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
