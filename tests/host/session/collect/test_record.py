from contextlib import ExitStack
from dataclasses import replace

import pytest

import myogauge
from myogauge import Controls, DeviceError, InputError, Marker, Settings, Simulated, Usb, _synthetic
from myogauge._io.log import Log
from myogauge._wearable.device import Wearable
from myogauge._wearable.simulator import simulate


def test_markers_updates_and_duration(tmp_path, capsys):
    played = replace(_synthetic.hold(200), markers=(Marker(0.5, "from the file"),))
    controls, updates = Controls(), []

    def follow(update):
        if not updates:
            controls.mark("schwer, 重い")
        updates.append(update)

    out = tmp_path / "hold.myolog"
    analysis = myogauge.record(
        Simulated(played, 8),
        out,
        Settings("hold"),
        duration_s=4,
        controls=controls,
        on_update=follow,
    )
    assert 4 <= analysis.duration_s < 100
    assert {marker.text for marker in analysis.markers} == {"from the file", "schwer, 重い"}
    assert myogauge.read(out).markers == analysis.markers
    heard = tuple(window for update in updates for window in update.windows["synthetic"])
    assert heard == analysis.windows["synthetic"]
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize(("clock_error", "warnings"), [(0.003, 0), (0.007, 1), (-0.02, 1)])
@pytest.mark.long
def test_a_rate_off_nominal_is_measured_and_reported_once(tmp_path, clock_error, warnings):
    with simulate(_synthetic.hold(8), Settings(), None, clock_error) as port:
        analysis = myogauge.record(Usb(port), tmp_path / "set.myolog")
    assert analysis.measured_fs_hz == pytest.approx(1000 * (1 + clock_error), abs=1)
    assert len(analysis.warnings) == warnings
    assert myogauge.read(tmp_path / "set.myolog").warnings == analysis.warnings


def test_summaries_are_acknowledged_only_once_they_are_in_the_log(tmp_path, monkeypatch):
    out, acknowledge, pairs = tmp_path / "set.myolog", Wearable.acknowledge, []

    def compare(wearable, number):
        log = Log(out)
        # The end of the recording is a numbered message too.
        pairs.append((number, len(list(log.summaries())) + log.totals.ended_cleanly))
        acknowledge(wearable, number)

    monkeypatch.setattr(Wearable, "acknowledge", compare)
    myogauge.record(Simulated(_synthetic.repetitions(3), 10), out)
    assert all(number <= stored for number, stored in pairs if number < pairs[-1][0])
    assert pairs[-1][0] == pairs[-1][1] > 20


def test_a_lost_wearable_leaves_a_log_of_all_that_came(tmp_path, monkeypatch):
    monkeypatch.setattr("myogauge._wearable.device.wearable._SHORT_PATIENCE_S", 0.5)
    out, times_s = tmp_path / "set.myolog", []
    with ExitStack() as cable:
        port = cable.enter_context(simulate(_synthetic.hold(200), Settings(), 10))

        def unplug(update):
            times_s.append(update.t_s)
            if update.t_s > 2:
                cable.close()

        with pytest.raises(DeviceError, match="log holds the first"):
            myogauge.record(Usb(port), out, on_update=unplug)
    assert myogauge.read(out).duration_s == times_s[-1]


def test_a_start_that_fails_leaves_the_old_file_alone(tmp_path):
    out = tmp_path / "set.myolog"
    out.write_text("yesterday")
    refusing = simulate(_synthetic.hold(2), Settings(), None)
    with refusing as port, pytest.raises(DeviceError, match="band"):
        myogauge.record(Usb(port), out, Settings(band_hz=(20, 900)), overwrite=True)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["yesterday"]


def test_a_note_too_long_is_refused_to_its_caller():
    with pytest.raises(InputError, match="too long"):
        Controls().mark("x" * 501)
