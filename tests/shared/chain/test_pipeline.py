import numpy as np
import pytest
from scipy import signal

import myogauge
from myogauge_shared import arrays
from myogauge_shared.chain import Chain, self_test
from myogauge_shared.settings import Input, Settings, SettingsError
from myogauge_shared.summaries import RepetitionSummary
from tests.signals import RATE_HZ, muscle, recording, repetitions, rest, times, values


def run_in_blocks(channels, sizes):
    chain = Chain(Settings(), RATE_HZ, [Input(f"m{k}") for k in range(len(channels))])
    edges = np.cumsum(sizes)
    for blocks in np.split(np.array(channels), edges[edges < len(channels[0])], axis=1):
        for summary in filter(None, chain.feed(list(blocks))):
            yield summary, blocks
    for summary in filter(None, chain.finish()):
        yield summary, None


def as_plain(summary):
    plain = {**vars(summary), "channels": [vars(channel) for channel in summary.channels]}
    return plain | {"sets": [as_plain(each) for each in plain.get("sets", ())]}


@pytest.mark.parametrize("sizes", [[37], [256], [1, 5000, 129, 1023]], ids=str)
def test_block_size_changes_nothing(sizes):
    humming = repetitions(5) + 400 * np.sin(2 * np.pi * 50 * times(repetitions(5))) + 9000
    gappy = repetitions(5, seed=1)
    gappy[[0, 1, 7000, *range(9000, 9400)]] = np.nan
    whole = [as_plain(summary) for summary, _ in run_in_blocks([humming, gappy], [10**6])]
    cut = [as_plain(summary) for summary, _ in run_in_blocks([humming, gappy], sizes * 1000)]
    assert sum("number" in summary for summary in whole) == 5
    assert cut == whole


def test_the_latest_signal_is_the_filtered_block_anywhere_in_a_hop():
    samples = muscle(2)
    smooth = signal.sosfilt(signal.butter(4, 450, fs=2000, output="sos"), samples - samples[0])
    filtered = signal.sosfilt(signal.butter(4, 20, "high", fs=1000, output="sos"), smooth[::2])
    chain = Chain(Settings(), RATE_HZ, [Input("m")])
    for start in range(0, 1536, 128):
        list(chain.feed([samples[2 * start : 2 * start + 256].copy()]))
        # Half a 16-bit step, for a signal of 300 uV.
        assert chain.latest(0, 128) == pytest.approx(filtered[start : start + 128], abs=0.1)


def test_the_main_loop_gets_turns_only_when_there_is_much_to_do():
    def turns(channel_count):
        chain = Chain(Settings(), RATE_HZ, [Input("m")] * channel_count)
        blocks = np.split(np.tile(muscle(2)[:2048], (channel_count, 1)), 8, axis=1)
        return [list(chain.feed(list(block))).count(None) for block in blocks]

    assert turns(1) == [0] * 8
    *filtering, with_spectra = turns(16)
    assert 1 <= min(filtering) <= max(filtering) < 4
    assert 8 <= with_spectra < 16


def test_repetitions_arrive_within_a_second_of_their_end():
    samples = np.concatenate([repetitions(6), rest(3)])
    chain = Chain(Settings(), RATE_HZ, [Input("m")])
    delays_s = [
        (start + 256 - summary.end_index) / RATE_HZ
        for start in range(0, len(samples), 256)
        for summary in chain.feed([samples[start : start + 256]])
        if isinstance(summary, RepetitionSummary)
    ]
    assert len(delays_s) == 6
    assert max(delays_s) <= 1


@pytest.mark.parametrize(
    ("rate_hz", "band_hz"),
    [(rate, (20, 450)) for rate in (1000, 1259.26, 1500, 2000, 2148.15, 4096)]
    + [(4096, (16, 1250))],
)
def test_ea_and_mf_equal_scipys_at_any_rate(rate_hz, band_hz):
    samples = muscle(40, rate_hz=rate_hz)
    settings = Settings("hold", band_hz)
    windows = myogauge.analyze(recording(samples, rate_hz=rate_hz), settings).windows["m0"]
    filtered = signal.sosfilt(signal.butter(4, band_hz, "band", fs=rate_hz, output="sos"), samples)
    frequencies, power = signal.welch(filtered, rate_hz, nperseg=round(4 * rate_hz))
    expected_hz = np.interp(0.5, power.cumsum() / power.sum(), frequencies)
    # The mean of 78 windows that scatter by 4 Hz, against one long spectrum of the same samples.
    assert values(windows, "mf_hz").mean() == pytest.approx(expected_hz, abs=1)
    assert values(windows, "ea").mean() == pytest.approx(filtered.std(), rel=0.01)
    assert windows[0].t_s == pytest.approx(0.5, abs=0.05)


def test_a_repetitions_poles_are_those_of_its_most_active_window():
    samples = repetitions(4)
    rep = myogauge.analyze(recording(samples)).reps[2]
    smooth = signal.sosfilt(signal.butter(4, 450, fs=2000, output="sos"), samples - samples[0])
    filtered = signal.sosfilt(signal.butter(4, 20, "high", fs=1000, output="sos"), smooth[::2])
    centres = [c for c in range(512, 11_000, 512) if rep.start_s <= c / 1000 <= rep.end_s]
    best = max((filtered[c - 512 : c + 512] for c in centres), key=np.var)
    r = np.correlate(best - best.mean(), best - best.mean(), "full")[1023:1029]
    matrix = r[abs(np.subtract.outer(range(5), range(5)))]
    expected = np.roots([1, *-np.linalg.solve(matrix, r[1:])])

    found = [complex(*pole) for pole in rep.channels["m0"].poles]
    # The chain keeps its window in 16 bits.
    assert np.sort(found) == pytest.approx(np.sort(expected), abs=1e-4)
    span = filtered[round(rep.start_s * 1000) : round(rep.end_s * 1000)]
    assert rep.channels["m0"].ea == pytest.approx(np.sqrt(np.mean(span**2)))


def test_float32_agrees_with_float64_on_a_real_set(data_dir, monkeypatch):
    curls = myogauge.read(data_dir / "curls" / "P714_10_3.csv")
    name = curls.emg[0].name
    double = myogauge.analyze(curls)
    monkeypatch.setattr(arrays, "FLOAT", np.float32)
    single = myogauge.analyze(curls)

    def poles(analysis):
        return np.array([rep.channels[name].poles for rep in analysis.reps])

    assert 0 < abs(poles(single) - poles(double)).max() < 1e-3
    expected_hz = values(double.windows[name], "mf_hz")
    assert values(single.windows[name], "mf_hz") == pytest.approx(expected_hz, abs=0.1)


@pytest.mark.parametrize(
    ("rate_hz", "count", "band_hz", "words"),
    [
        (999, 1, (20, 450), "999 Hz"),
        (5000, 1, (20, 450), "5000 Hz"),
        (1000, 17, (20, 450), "17 EMG channels"),
        (2000, 1, (16, 1250), "at most 920 Hz"),
        (2000, 1, (5, 450), "within 16-1250"),
    ],
)
def test_what_is_out_of_range_is_refused_by_name(rate_hz, count, band_hz, words):
    with pytest.raises(SettingsError, match=words):
        Chain(Settings(band_hz=band_hz), rate_hz, [Input("m")] * count)


def test_the_self_test_passes_here_and_catches_a_wrong_transform(monkeypatch):
    assert self_test() is None
    monkeypatch.setattr(np.fft, "rfft", lambda samples, size: samples[: size // 2 + 1])
    assert "computes wrongly" in self_test()
