"""One channel's way through the chain: counts, filtered frames, measured windows."""

import math

from ..arrays import Array, float_items, np, packed
from ..settings import MAINS_CHOICES_HZ, Input, Settings
from ..summaries import ARTEFACT, FLAT, MAINS, ChannelWindow
from .filters import Filter
from .frames import RecentSignal
from .history import History
from .layout import BLOCK_FRAMES, HOP_FRAMES, WINDOW_FRAMES
from .mains import HumDetector, retune
from .quality import InputCheck, has_artefact, is_too_slow_for_muscle
from .repetitions import ActivityMeter
from .workspace import Workspace

# Hum of this share of the loudest window so far has misled the repetition counter.
_MISLEADING_HUM = 0.3


@packed
class _Hum:
    detuning = 1.0
    loudest_power = 0.0


class ChannelProcessor:
    """Filters frames as they come, and measures a window whenever it is asked to.

    Attributes:
        levels: In the task "reps", the activity in each of the frames that were added last.
            NaN where one is unusable.
        mains_hz: The hum that is being removed.
    """

    def __init__(
        self, settings: Settings, source: Input, workspace: Workspace, history: History
    ) -> None:
        self._workspace = workspace
        self._input = InputCheck(workspace.layout, source.rails)
        self._filter = Filter(workspace.filters, source.scale)
        self._recent = RecentSignal(workspace.layout)
        self.history = history

        self._meter = None
        if settings.task == "reps":
            self._meter = ActivityMeter(workspace.upper_band, source.unit == "uV")
        self.levels = float_items(HOP_FRAMES)

        self._hum_detector = HumDetector(automatic=settings.mains_hz is None)
        self._hum = _Hum()
        self.mains_hz = settings.mains_hz
        self._earlier_notch_state = float_items(2 * workspace.filters.most_notches)
        self._has_earlier_state = False  # Only if the last hop's window was measured.
        self.hum_was_misleading = False
        if settings.mains_hz is not None:
            self._filter.start_notches(settings.mains_hz, 1.0)

    def add_frames(self, counts: Array, frame_count: int, lead_off: bool) -> None:
        """Take whole frames that end no later than the hop."""
        if self.history.frame_count % HOP_FRAMES == 0:
            self._input.start_hop()
            self._recent.start_hop()
        unusable = self._input.admit(counts, lead_off)
        self._keep(self._filter.apply(counts), frame_count)
        if unusable:
            for k in range(frame_count):
                if unusable >> k & 1:
                    self.levels[k] = math.nan

    def latest(self, frame_count: int) -> Array:
        stop = HOP_FRAMES + (self.history.frame_count - 1) % HOP_FRAMES + 1
        return self._recent.load(self._workspace.block(frame_count), stop - frame_count)

    def measure_window(self) -> ChannelWindow:
        """Measure the latest window. Call it once at the end of each hop."""
        self.hum_was_misleading = False
        flags = self._input.window_flags()
        if self._input.is_silent():
            return self._silent_window(flags)

        window = self._recent.load(self._workspace.window, 0)
        window -= self._workspace.window.mean()
        energy = float(np.dot(window, window))
        if has_artefact(window, self.history.window_energies()):
            flags |= ARTEFACT
        lags = None if self._meter is None else self._workspace.autocorrelator.measure(energy)
        spectrum = self._workspace.spectrometer
        if not spectrum.measure(self.mains_hz):
            return self._silent_window(flags | FLAT)
        if is_too_slow_for_muscle(spectrum.mf_hz):
            flags |= ARTEFACT
        found_hz = self._hum_detector.update(spectrum.hum_shares, self.mains_hz)
        if self._hum_detector.doubtful:
            flags |= MAINS

        power = energy / len(window)
        bridged_power = power * spectrum.power_ratio
        if lags is not None:
            self.history.add_window(flags, bridged_power, spectrum, lags)
        self._follow_mains(found_hz, power)
        return ChannelWindow(math.sqrt(bridged_power), spectrum.mf_hz, flags, self.mains_hz)

    def _keep(self, filtered: Array, frame_count: int) -> None:
        block = self._workspace.block(frame_count)
        if self._meter is not None:
            self._meter.measure(filtered, block, self.levels)
        block.fill(filtered)
        first = HOP_FRAMES + self.history.frame_count % HOP_FRAMES
        self.history.add_frames(self._recent.store(block, first))

    def _silent_window(self, flags: int) -> ChannelWindow:
        self._has_earlier_state = False
        self.history.add_silent_window(flags)
        return ChannelWindow(0.0 if flags & FLAT else None, None, flags, self.mains_hz)

    def _follow_mains(self, found_hz: int | None, power: float) -> None:
        spectrum, hum = self._workspace.spectrometer, self._hum
        hum.loudest_power = max(hum.loudest_power, power)
        share = max(spectrum.hum_shares)
        strongest_hz = MAINS_CHOICES_HZ[spectrum.hum_shares.index(share)]
        if found_hz is not None:
            self._remove_mains(found_hz, spectrum.detuning or 1.0)
            self.hum_was_misleading = share * power > _MISLEADING_HUM * hum.loudest_power
        elif spectrum.detuning and strongest_hz == self.mains_hz and self._has_earlier_state:
            self._tune_notches(strongest_hz)
        if self.mains_hz is not None:
            self._remember_notches()

    def _remember_notches(self) -> None:
        state = self._filter.notch_state()
        self._earlier_notch_state[: len(state)] = state
        self._has_earlier_state = True

    def _tune_notches(self, mains_hz: int) -> None:
        states = (self._earlier_notch_state, self._filter.notch_state())
        self._hum.detuning = retune(mains_hz, self._workspace.layout, self._hum.detuning, *states)
        self._filter.tune_notches(mains_hz, self._hum.detuning)

    def _remove_mains(self, mains_hz: int, detuning: float) -> None:
        """A notch rings for half a second after it starts, so it is started on the window."""
        self.mains_hz, self._hum.detuning = mains_hz, detuning
        notches = self._filter.start_notches(mains_hz, detuning)
        block, state = self._workspace.block(BLOCK_FRAMES), self._filter.notch_state()
        for first in range(0, WINDOW_FRAMES, BLOCK_FRAMES):
            block.fill(notches.apply(self._recent.load(block, first), state))
            self._recent.store(block, first)
