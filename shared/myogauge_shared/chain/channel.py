"""One channel's way through the chain: counts, filtered frames, measured windows."""

import math

from ..arrays import Array, np, total
from ..settings import MAINS_CHOICES_HZ, Input, Settings
from ..summaries import ARTEFACT, FLAT, MAINS, ChannelWindow
from .filters import Filter
from .history import History
from .layout import WINDOW_FRAMES, Layout
from .mains import MainsWatch, harmonics, retune
from .poles import Autocorrelator
from .quality import Intake, has_artefact, is_too_slow_for_muscle
from .recent import RecentSignal
from .repetitions import ActivityMeter
from .spectrum import Spectrometer, Spectrum

# Hum of this share of the loudest window so far has misled the repetition counter.
_MISLEADING_HUM = 0.3


class Channel:
    """Filters frames as they come, and measures a window whenever it is asked to.

    ``spectrometer`` and ``autocorrelator`` work on one window, which all channels use in turn.
    """

    def __init__(
        self,
        settings: Settings,
        layout: Layout,
        source: Input,
        spectrometer: Spectrometer,
        autocorrelator: Autocorrelator | None,
    ) -> None:
        self._layout = layout
        self._spectrometer = spectrometer
        self._autocorrelator = autocorrelator
        self._intake = Intake(layout, source.rails)
        self._filter = Filter(layout, source.scale)
        self._recent = RecentSignal(layout)
        self._frame_count = 0
        self._mains_watch = MainsWatch(automatic=settings.mains_hz is None)
        self._mains_hz: int | None = None
        self._detuning = 1.0
        self._notch_states: Array | None = None  # At the end of the last hop, if it was measured.
        self._loudest_power = 0.0
        self.history = History(layout)
        self.hum_was_misleading = False

        self._meter = None
        if settings.task == "reps":
            scale_uv = 1.0 if source.unit == "uV" else None
            self._meter = ActivityMeter(layout.rate_hz, layout.frame_samples, scale_uv)
        if settings.mains_hz is not None:
            self._remove_mains(settings.mains_hz)

    def add_frames(self, counts: Array, lead_off: bool) -> "list[float | None]":
        """Take whole frames that end no later than the hop. Returns their activity levels."""
        first_slot = self._frame_count % WINDOW_FRAMES
        self._intake.admit(counts, first_slot, lead_off)
        filtered = self._filter.apply(counts)
        levels: list[float | None] = []
        for level in self._meter.levels(filtered) if self._meter else ():
            levels.append(level if self._intake.is_usable(first_slot + len(levels)) else None)
        for energy in self._recent.add(filtered):
            self.history.add_frame(energy)
            self._frame_count += 1
        return levels

    def latest(self, sample_count: int) -> Array:
        return self._recent.latest(sample_count)

    def measure_window(self) -> ChannelWindow:
        """Measure the latest window. Call it once at the end of each hop."""
        self.hum_was_misleading = False
        flags = self._intake.window_flags()
        if self._intake.is_silent():
            return self._silent_window(flags)

        window = self._load_window()
        window -= total(window) / len(window)
        power = float(np.dot(window, window)) / len(window)
        energies = self.history.energies(self._frame_count - WINDOW_FRAMES, self._frame_count)
        if has_artefact(window, energies):
            flags |= ARTEFACT
        lags = self._autocorrelator.measure() if self._autocorrelator else None
        spectrum = self._spectrometer.measure(self._mains_hz)
        if spectrum is None:
            return self._silent_window(flags | FLAT)
        if is_too_slow_for_muscle(spectrum.mf_hz):
            flags |= ARTEFACT

        self._follow_mains(spectrum, power)
        if self._mains_watch.doubtful:
            flags |= MAINS

        power *= spectrum.power_ratio
        if lags is not None:
            self.history.add_window(flags, power, spectrum, lags)
        return ChannelWindow(math.sqrt(power), spectrum.mf_hz, flags, self._mains_hz)

    def _silent_window(self, flags: int) -> ChannelWindow:
        self._notch_states = None
        self.history.add_silent_window(flags)
        return ChannelWindow(0.0 if flags & FLAT else None, None, flags, self._mains_hz)

    def _load_window(self) -> Array:
        """The latest window, oldest sample first, in the spectrometer's buffer."""
        window = self._spectrometer.window
        self._recent.copy_to(window)
        return window

    def _follow_mains(self, spectrum: Spectrum, power: float) -> None:
        self._loudest_power = max(self._loudest_power, power)
        share = max(spectrum.hum_shares)
        strongest_hz = MAINS_CHOICES_HZ[spectrum.hum_shares.index(share)]
        found_hz = self._mains_watch.update(spectrum.hum_shares, self._mains_hz)
        if found_hz is not None:
            self._remove_mains(found_hz, spectrum.detuning or 1.0)
            self.hum_was_misleading = share * power > _MISLEADING_HUM * self._loudest_power
        elif spectrum.detuning and strongest_hz == self._mains_hz:
            self._tune_notches(strongest_hz)
        if self._mains_hz is not None:
            self._notch_states = self._filter.notch_states()

    def _tune_notches(self, mains_hz: int) -> None:
        if self._notch_states is not None:
            states = (self._notch_states, self._filter.notch_states())
            self._detuning = retune(mains_hz, self._layout, self._detuning, *states)
            self._filter.tune_notches(harmonics(mains_hz, self._layout, self._detuning))

    def _remove_mains(self, mains_hz: int, detuning: float = 1.0) -> None:
        self._mains_hz, self._detuning = mains_hz, detuning
        lines = harmonics(mains_hz, self._layout, detuning)
        self._recent.add(self._filter.set_notches(lines, self._load_window()))
