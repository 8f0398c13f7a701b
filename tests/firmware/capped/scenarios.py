"""Runs on MicroPython, with real collection in a capped heap and real littlefs."""

import gc

import vfs
from bench import Bench, stored_sets

from myogauge_firmware import signals
from myogauge_shared.protocol import commands


def a_long_button_set_is_saved_whole():
    bench = Bench(8)
    bench.is_connected = False
    bench.press()
    bench.run(1200)
    bench.press()
    [saved] = stored_sets()
    assert (saved.repetitions, saved.windows) == (bench.expected_repetitions(), bench.sampled_hops)
    assert saved.end.problem is None


def half_an_hour_without_the_host_loses_nothing():
    bench = Bench(8)
    bench.start_for_host()
    bench.run(5)
    bench.is_connected = False
    bench.command(commands.MARK, b"its reply is lost too")
    bench.run(1800)
    bench.reconnect()
    bench.run(20)
    got = bench.received
    assert (got.repetitions, got.windows) == (bench.expected_repetitions(), bench.sampled_hops)
    assert (got.markers, stored_sets()) == (1, [])


def a_host_that_comes_and_goes_gets_every_repetition_from_a_small_flash():
    bench = Bench(3, flash_blocks=32)
    bench.start_for_host()
    for away_s, present_s in ((25, 0.5), (700, 0.5), (300, 1), (45, 3), (700, 20)):
        bench.is_connected = False
        bench.run(away_s)
        bench.reconnect()
        bench.run(present_s)
    assert bench.received.repetitions == bench.expected_repetitions()
    assert 0 < bench.received.windows < bench.sampled_hops


def windows_are_thinned_evenly_when_room_runs_short():
    bench = Bench(3, flash_blocks=64)
    bench.is_connected = False
    bench.press()
    bench.run(2400)
    bench.press()
    [saved] = stored_sets()
    assert saved.repetitions == bench.expected_repetitions()
    assert saved.strides in ({4}, {8}), saved.strides


def a_full_flash_ends_a_button_set_in_good_order():
    bench = Bench(8, flash_blocks=32)
    bench.is_connected = False
    bench.press()
    bench.run(1500)
    [saved] = stored_sets()
    assert (saved.repetitions, saved.windows) == (bench.expected_repetitions(), 0)
    assert saved.repetitions > 150
    assert "full" in saved.end.problem
    assert bench.shown == signals.FAULT


def a_faulty_flash_does_not_end_a_hosts_recording():
    bench = Bench(3)
    bench.start_for_host()
    bench.flash.is_worn_out, bench.is_connected = True, False
    bench.run(200)
    bench.reconnect()
    bench.run(5)
    assert bench.received.repetitions == bench.expected_repetitions()
    bench.command(commands.HELLO)
    assert "myogauge collect" in bench.reply.text


def a_power_cut_at_any_moment_costs_at_most_thirty_seconds():
    bench, losses_ms = Bench(3, flash_blocks=18), []

    def look_after_a_cut():
        bench.flash.mount("/after")
        saved = stored_sets("/after/myogauge")
        losses_ms.append(bench.now_ms - (saved[0].latest_index if saved else 0))
        vfs.umount("/after")

    bench.is_connected, bench.flash.before_write = False, look_after_a_cut
    bench.press()
    for _ in range(24):
        bench.run(5)
        look_after_a_cut()
    assert max(losses_ms) <= 30_000, max(losses_ms)
    assert stored_sets()[0].strides != {1}  # Some of the cuts fell while it was thinning.


def an_exhausted_heap_is_reported_and_the_set_is_saved():
    bench = Bench(8)
    bench.is_connected = False
    bench.press()
    bench.run(30)
    hog = None
    for size in (256, 0):
        try:
            while True:
                hog = (hog, bytes(size)) if size else (hog,)
        except MemoryError:
            pass
    bench.offer_samples()
    del hog
    [saved] = stored_sets()
    assert saved.end.problem.startswith("MemoryError")
    assert (saved.repetitions, saved.windows) == (bench.expected_repetitions(), bench.sampled_hops)


def too_many_channels_are_refused_with_a_number_that_fits():
    bench = Bench(16)
    gc.collect()
    hog = [bytes(1000) for _ in range((gc.mem_free() - 85_000) // 1080)]
    bench.start_for_host()
    assert not bench.reply.accepted
    count = int(bench.reply.text.split("up to ")[1].split()[0])
    bench.start_for_host([str(k) for k in range(count)])
    bench.run(60)
    assert count >= 5
    assert bench.received.repetitions == bench.expected_repetitions() > 0
    assert hog


def the_end_of_a_set_that_its_host_missed_is_kept():
    bench = Bench(1)
    bench.start_for_host()
    bench.run(2)
    bench.is_connected = False
    bench.run(1.5)
    bench.press()
    bench.run(25)
    [saved] = stored_sets()
    assert (saved.repetitions, saved.end.problem) == (1, None)


def a_host_that_leaves_in_good_order_leaves_no_set():
    bench = Bench(1)
    bench.start_for_host()
    bench.run(30)
    bench.is_connected = False
    bench.command(commands.STOP)
    bench.run(60)
    assert stored_sets() == []
