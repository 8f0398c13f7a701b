from myogauge._wearable.doctor.findings import (
    judge_battery,
    judge_link,
    judge_overruns,
    judge_rate,
    judge_self_test,
)


def failed(findings):
    return {finding.check: finding for finding in findings if not finding.ok}


def test_a_sound_link_passes_and_any_overrun_fails():
    assert not failed(judge_link(0.03, 5000, 0, is_radio=False))
    assert [judge_overruns(count).ok for count in (0, 1)] == [True, False]


def test_a_poor_link_gets_the_remedy_for_its_kind():
    wired, radio = (failed(judge_link(0.9, 5000, 64, is_radio)) for is_radio in (False, True))
    assert list(wired) == list(radio) == ["answer_time", "lost_samples"]
    assert "cable" in wired["lost_samples"].remedy
    assert "closer" in radio["lost_samples"].remedy


def test_a_rate_within_the_oscillators_tolerance_passes():
    assert [judge_rate(1000, hz).ok for hz in (1005, 980, 1020, None)] == [
        True,
        False,
        False,
        False,
    ]


def test_a_low_battery_and_a_notice_need_attention():
    assert [judge_battery(percent).ok for percent in (None, 80, 0)] == [True, True, False]
    assert (
        failed(judge_self_test("MicroPython", None, ["Restarted."]))["notice"].text == "Restarted."
    )
