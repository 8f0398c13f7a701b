"""Only BrainFlow's synthetic and playback boards are opened."""

import sys

import numpy as np
import pytest

import myogauge
from myogauge import Amplifier, InputError
from tools.senders import brainflow_playback


def test_the_synthetic_board_is_logged_at_its_own_rate_and_gives_no_spectrum(tmp_path):
    source = Amplifier("brainflow:synthetic", emg=["8", "9"])
    live = myogauge.record(source, tmp_path / "set.myolog", duration_s=1.3)
    eighth, _ = myogauge.read(tmp_path / "set.myolog").emg
    assert (eighth.fs_hz, eighth.unit) == (250, "uV")
    spectrum = abs(np.fft.rfft(np.nan_to_num(eighth.samples[:250])))
    assert spectrum[1:].argmax() + 1 == 40  # BrainFlow gives its k-th channel 5k Hz.
    for analysis in (live, myogauge.analyze(tmp_path / "set.myolog")):
        assert analysis.windows["8"][0].mf_hz is None
        assert sum("rules out median frequency" in each for each in analysis.warnings) == 1


def test_losses_are_counted_beyond_a_round_of_the_counter(curls_uv, tmp_path):
    sent = np.delete(np.arange(3000), [*range(1200, 1400), *range(1800, 2100), 2559, 2560])
    address = brainflow_playback(tmp_path / "board.csv", curls_uv[sent, None], sent, 1000)
    analysis = myogauge.record(Amplifier(address), tmp_path / "set.myolog")
    (channel,) = myogauge.read(tmp_path / "set.myolog").emg
    assert analysis.lost_samples == 502
    assert np.flatnonzero(np.isfinite(channel.samples)).tolist() == sent.tolist()


def test_the_file_that_is_played_is_not_replaced_by_the_log(curls_uv, tmp_path):
    path = tmp_path / "board.csv"
    address = brainflow_playback(path, curls_uv[:1500, None], np.arange(1500), 20_000)
    with pytest.raises(InputError, match="one of the files to read"):
        myogauge.record(Amplifier(address), path, overwrite=True)
    assert len(path.read_text().splitlines()) == 1500


def test_without_brainflow_the_install_command_is_given(monkeypatch):
    monkeypatch.setitem(sys.modules, "brainflow", None)
    with pytest.raises(InputError, match=r"pip install .*brainflow"):
        myogauge.record(Amplifier("brainflow:synthetic"))


@pytest.mark.parametrize(
    ("board", "explanation"),
    [
        ("synthetik", "no board 'synthetik'.*synthetic"),
        ("synthetic,colour=red", "no parameter 'colour'"),
        ("playback", "file that it needs"),
        ("playback,file=absent.csv,master_board=synthetic", "file that it needs"),
    ],
)
def test_a_wrong_address_is_explained(board, explanation):
    with pytest.raises(InputError, match=explanation):
        myogauge.record(Amplifier(f"brainflow:{board}"))
