"""One function for each thing that the wearable must do. docs/performance.md gives the method."""

import random
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from unittest.mock import patch

import numpy as np

from myogauge import Analysis, Controls, DeviceError, Settings, Update, analyze, read
from myogauge._methods import chain_input

from .agreement import differences, rep_differences
from .host import Host, host_of
from .pico import Pico
from .signals import RATE_HZ, Signal

SPARE_BYTES = 30_000
MOST_INSTRUCTIONS_PER_S = {1: 15e6, 8: 45e6, 16: 90e6}
_MOST_LOST_S = 30.0
_QUICK_WAIT_S = 0.1
_CUTS = 24
_LEAST_CARRIED = 0.95
_MOST_ANALYSED, _ANALYSED_OF_16_BY_RADIO = 8, 4


@dataclass(frozen=True)
class Setup:
    program: Path
    data_dir: Path


@dataclass(frozen=True)
class Outcome:
    text: str
    misses: list[str] = field(default_factory=list)
    free_bytes: int = 0


def start(setup: Setup, channel_count: int, seed: int) -> Outcome:
    """A set over Bluetooth, after a past that leaves the heap in another state for each seed."""
    chance, signal = random.Random(seed), Signal.curls(setup.data_dir, channel_count, seed)
    pico = Pico(setup.program, signal, seed, SPARE_BYTES + chance.randrange(1000))
    free_bytes: list[int] = []

    def look_once(update: Update, _: Controls) -> None:
        if update.t_s > signal.duration_s - 1 and not free_bytes:
            free_bytes.append(pico.free_bytes() + SPARE_BYTES)

    with host_of(pico) as host:
        for _ in range(chance.randrange(3)):
            with host.by_cable() as device:
                host.record(device, Settings(chance.choice(["reps", "hold"])), chance.uniform(1, 4))
        with host.by_radio(chance.choice([185, 247])) as device:
            pico.run(chance.uniform(0, 3))
            found = host.record(device, _settings(), signal.duration_s, look_once)
        analysed_count = _ANALYSED_OF_16_BY_RADIO if channel_count == 16 else channel_count
        misses = _losses(found) + differences(found, _expected(pico, analysed_count))
    return Outcome(f"{len(found.reps)} repetitions", misses, min(free_bytes, default=0))


def cable(setup: Setup, channel_count: int) -> Outcome:
    """The log of a set over USB has every sample, and the results that ``analyze`` gives."""
    signal = Signal.curls(setup.data_dir, channel_count, seed=channel_count)
    with host_of(Pico(setup.program, signal, spare_bytes=SPARE_BYTES)) as host:
        with host.by_cable() as device:
            found = host.record(device, _settings(), signal.duration_s)
        misses = differences(found, _expected(host.pico))
        logged = read(host.last_log).emg
        played_uv = np.resize(signal.samples_uv, (len(logged[0]), channel_count))
        if not np.allclose(np.column_stack([channel.samples for channel in logged]), played_uv):
            misses.append("the log's samples differ")
    misses += [f"{found.lost_samples} samples lost"] * (found.lost_samples > 0)
    return Outcome(f"{len(found.reps)} repetitions, as analyze finds them", misses)


def outage(setup: Setup, is_wired: bool, away_s: float) -> Outcome:
    """8 channels lose their host for a while. A marker is made before, and one meanwhile."""
    pico = Pico(setup.program, Signal.curls(setup.data_dir, 8, seed=2), spare_bytes=SPARE_BYTES)
    notes = {8.0: "before", 12.0: "meanwhile"}
    with host_of(pico) as host:

        def come_and_go(_: Update, controls: Controls) -> None:
            t_s = pico.sample_count / RATE_HZ
            is_there = not 10 < t_s < 10 + away_s
            pico.is_cable_in, pico.is_in_range = is_there and is_wired, is_there
            pico.least_wait_s = 0 if is_there else _QUICK_WAIT_S
            for due_s in [due_s for due_s in notes if due_s < t_s]:
                controls.mark(notes.pop(due_s))

        with host.by_cable() if is_wired else host.by_radio() as device:
            found = host.record(device, _settings(), away_s + 40, come_and_go)
        misses = _losses(found) + differences(found, _expected(pico))
        if [marker.text for marker in found.markers] != ["before", "meanwhile"]:
            misses.append("a marker is missing")
        if host.collect():
            misses.append("a set stayed in the flash")
    return Outcome(f"{len(found.reps)} repetitions and 2 markers in the log", misses)


def cable_left_out(setup: Setup) -> Outcome:
    """The host gives up. Its log and the set that is collected later have every repetition."""
    pico = Pico(setup.program, Signal.curls(setup.data_dir, 8, seed=3), spare_bytes=SPARE_BYTES)

    def pull(update: Update, _: Controls) -> None:
        pico.is_cable_in &= update.t_s < 15

    with host_of(pico) as host:
        with suppress(DeviceError), host.by_cable() as device:
            host.record(device, _settings(), 60, pull)
        pico.run(100)
        pico.press_button()
        [(_, rest)] = host.collect()
        reps = {rep.start_s: rep for part in (analyze(host.last_log), rest) for rep in part.reps}
        misses = _losses(rest) + rep_differences(list(reps.values()), _expected(pico).reps)
    return Outcome(f"{len(reps)} repetitions in the log and the collected set", misses)


def shift(setup: Setup, hours: float) -> Outcome:
    """3 channels from the button, set after set with half a minute of rest."""
    signal = Signal.curls(setup.data_dir, 3, seed=4, rest_s=30)
    with host_of(Pico(setup.program, signal, spare_bytes=SPARE_BYTES)) as host:
        pico = host.pico
        _press_with_settings(host)
        pico.run(60)
        early_bytes = pico.free_bytes()
        pico.run(3600 * hours - 60)
        growth_bytes = early_bytes - pico.free_bytes()
        pico.press_button()
        pico.least_wait_s = 0
        [(collected, found)] = host.collect()
        misses = _losses(found) + rep_differences(found.reps, _expected(pico).reps)
    # The window that ends a set is kept whatever its place, and so makes two shorter steps.
    times_s = [window.t_s for window in found.windows[signal.names[0]]]
    steps_s = [round(later - earlier, 3) for earlier, later in pairwise(times_s)]
    uneven_count = sum(step_s != max(steps_s) for step_s in steps_s)
    if collected.condition != "whole" or not steps_s or uneven_count > 4 * len(found.sets):
        misses.append(f"the set is {collected.condition}, with {uneven_count} uneven windows")
    text = (
        f"{collected.duration_s / 3600:.2f} h, {len(found.reps)} repetitions, a window every "
        f"{max(steps_s, default=0):g} s, {pico.erases} erases, heap {growth_bytes:+} bytes"
    )
    return Outcome(text, misses)


def power_cuts(setup: Setup) -> Outcome:
    """The flash as it was at many moments, half of them in mid-write, is booted and collected."""
    chance, signal = random.Random(5), Signal.curls(setup.data_dir, 3, seed=5)
    writing: list[tuple[float, bytes]] = []
    between = []
    with host_of(Pico(setup.program, signal, spare_bytes=SPARE_BYTES)) as host:
        pico = host.pico
        _press_with_settings(host)
        pico.on_flash_write = lambda: writing.append(
            (pico.sample_count / RATE_HZ, bytes(pico.flash))
        )
        for _ in range(_CUTS // 2):
            pico.run(chance.uniform(3, 9))
            between.append((pico.sample_count / RATE_HZ, bytes(pico.flash)))
        expected = _expected(pico).reps
    misses, worst_s = [], 0.0
    for cut_s, flash in between + chance.sample(writing, _CUTS // 2):
        with host_of(Pico(setup.program, signal, flash=flash)) as host:
            sets = host.collect()
        reps = [rep for _, found in sets for rep in found.reps]
        misses += rep_differences(reps, expected[: len(reps)]) if reps else []
        misses += [f"a set is {c.condition}" for c, _ in sets if c.condition != "cut"]
        worst_s = max(worst_s, cut_s - sum(collected.duration_s for collected, _ in sets))
    misses += [f"{worst_s:.0f} s were lost"] * (worst_s > _MOST_LOST_S)
    return Outcome(f"{_CUTS} cuts cost at most {worst_s:.1f} s", misses)


def load(setup: Setup, channel_count: int, is_wired: bool) -> Outcome:
    """From the first second of a set to its end, with raw data."""
    signal = Signal.curls(setup.data_dir, channel_count, seed=1)
    pico, readings = Pico(setup.program, signal), []

    def read_meter(update: Update, _: Controls) -> None:
        if update.t_s > 1:
            readings.append((pico.instructions, pico.now_s))

    with host_of(pico) as host, host.by_cable() if is_wired else host.by_radio() as device:
        found = host.record(device, _settings(), signal.duration_s, read_meter)
    per_s = (readings[-1][0] - readings[0][0]) / (readings[-1][1] - readings[0][1])
    most = MOST_INSTRUCTIONS_PER_S[channel_count]
    misses = _losses(found) + [f"over {most / 1e6:g} million"] * (per_s > most)
    carried = 1 - found.lost_samples / pico.sample_count
    misses += ["raw data were lost"] * (carried < _LEAST_CARRIED)
    return Outcome(f"{per_s / 1e6:.1f} million a second, {carried:.0%} of raw data", misses)


def _settings() -> Settings:
    return Settings(model="biceps-curl")


def _expected(pico: Pico, analysed_count: int = _MOST_ANALYSED) -> Analysis:
    # analyze would also look for an earlier amplifier's clipping, which a wearable cannot do.
    with patch.object(chain_input, "rails_of", return_value=None):
        return analyze(pico.signal.recording(pico.sample_count, analysed_count), _settings())


def _losses(found: Analysis) -> list[str]:
    """What the wearable itself says that it lost."""
    return [text for text in found.warnings if "fell behind" in text or "dropped" in text]


def _press_with_settings(host: Host) -> None:
    with host.by_cable() as device:
        host.record(device, _settings(), 1)
    host.pico.run(1)
    host.pico.is_cable_in, host.pico.least_wait_s = False, _QUICK_WAIT_S
    host.pico.press_button()
