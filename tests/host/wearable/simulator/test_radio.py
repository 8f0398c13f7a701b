"""The whole path: firmware on MicroPython, the simulated stack, bumble and the real bleak."""

import pytest
from bleak import BleakClient

from myogauge import DeviceError, Settings, load_model
from myogauge._cli import main
from myogauge._wearable.device import Wearable
from myogauge._wearable.device.ble import BleTransport, scan
from myogauge._wearable.device.keys import KeyStore, pair
from myogauge._wearable.simulator import simulate, simulate_ble
from myogauge_shared import VERSION
from myogauge_shared.protocol import radio
from myogauge_shared.protocol.commands import MAX_START_BYTES, Start
from tests import signals
from tests.links import Wire, collect

SETTINGS = Settings()
RECORDING = signals.recording(signals.repetitions(4), signals.repetitions(4, seed=1))
SAMPLES = len(RECORDING.channels[0])


def summaries(deliveries):
    return [delivery.payload for delivery in deliveries[:-1]]  # The last holds the totals.


def assert_loss_is_counted(wearable, blocks):
    """The compact form leaves out a last frame that is not whole, which is no loss."""
    step = wearable.plan.compact_step
    missing = SAMPLES - step * sum(block.counts.shape[1] for block in blocks)
    assert missing - wearable.lost_samples in (0, SAMPLES % (64 * step))


@pytest.fixture(scope="module")
def over_usb():
    with simulate(RECORDING, SETTINGS, None) as url, Wearable(Wire(url)) as wearable:
        wearable.start(SETTINGS)
        deliveries, _ = collect(wearable)
    assert len(deliveries) > 10
    return summaries(deliveries)


@pytest.mark.parametrize("mtu", [23, 185, 247])
@pytest.mark.long
def test_a_recording_at_full_speed_loses_nothing(over_usb, mtu):
    with simulate_ble(RECORDING, SETTINGS, None, mtu=mtu) as ble, Wearable(ble()) as wearable:
        wearable.start(SETTINGS)
        deliveries, blocks = collect(wearable)
    assert summaries(deliveries) == over_usb
    assert wearable.lost_samples == 0
    assert_loss_is_counted(wearable, blocks)


@pytest.mark.long
def test_the_longest_start_command_comes_in_confirmed_batches(monkeypatch):
    write, batches = BleakClient.write_gatt_char, [0]

    async def watch(client, target, data, response):
        if target.uuid == radio.TO_WEARABLE:
            batches[-1] += len(data)
            batches.extend([0] if response else [])
        await write(client, target, data, response)

    monkeypatch.setattr(BleakClient, "write_gatt_char", watch)
    model = load_model("biceps-curl")
    model.name += "x" * (MAX_START_BYTES - len(Start(Settings(model=model)).encode()))
    with simulate_ble(RECORDING, SETTINGS, None, mtu=23) as ble, Wearable(ble()) as wearable:
        wearable.start(Settings(model=model), raw=True)
        assert sum(batches) > MAX_START_BYTES
        assert max(batches) < 2080  # The wearable's write buffer.
        deliveries, _ = collect(wearable)
    assert sum(bool(getattr(each.message, "reps_left", None)) for each in deliveries) == 4


def test_a_throttled_link_keeps_summaries_counts_raw_loss_and_bounds_the_queue(over_usb):
    with simulate_ble(RECORDING, SETTINGS, 12) as ble, Wearable(ble()) as wearable:
        ble.throttle(2000)  # Too little for raw data, even if a busy computer only keeps real time.
        wearable.start(SETTINGS)
        deliveries, blocks = collect(wearable)
    assert summaries(deliveries) == over_usb
    assert wearable.lost_samples > 0
    assert_loss_is_counted(wearable, blocks)
    assert 1000 < ble.peak_queue_bytes <= 4096


def test_each_summary_arrives_once_across_disconnects(over_usb):
    drops_at = [SAMPLES * 2 // 3, SAMPLES // 4]

    def walk_away():
        if drops_at and wearable.sample_count > drops_at[-1]:
            drops_at.pop()
            ble.drop()

    with simulate_ble(RECORDING, SETTINGS, None) as ble, Wearable(ble(), reopen=ble) as wearable:
        wearable.start(SETTINGS)
        deliveries, blocks = collect(wearable, walk_away)
    assert not drops_at
    assert summaries(deliveries) == over_usb
    assert_loss_is_counted(wearable, blocks)


@pytest.fixture(scope="module")
def ble():
    with simulate_ble(RECORDING, SETTINGS) as ble:
        yield ble


def test_a_scan_finds_it_and_its_standard_services_answer(ble):
    (found,) = scan(0.3, adapter=ble.adapter, keys=ble.keys)
    assert (found.name, found.is_paired) == ("MYO-1A2B", True)

    async def read():
        async with BleakClient(found.address, backend=ble.adapter.client_backend) as client:
            assert client.services.get_service("180f").get_characteristic("2a19")
            return [await client.read_gatt_char(uuid) for uuid in ("2a25", "2a26")]

    assert ble.adapter.run(read(), 10) == [b"MYO-1A2B", VERSION.encode()]


def test_pairing_is_refused_over_the_radio_and_the_old_key_still_works(ble):
    with Wearable(ble()) as wearable, pytest.raises(DeviceError, match="USB"):
        pair(wearable.request, ble.keys)
    Wearable(ble()).close()


def test_the_pair_command_drops_and_revokes_the_earlier_host(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("MYOGAUGE_CONFIG_DIR", str(tmp_path))
    with simulate_ble(RECORDING, SETTINGS) as ble:
        earlier = ble()
        assert main(["pair", "--serial", ble.usb_url]) == 0
        assert "MYO-1A2B" in capsys.readouterr().out
        with pytest.raises(DeviceError, match="was lost"):
            [earlier.read() for _ in range(500)]
        earlier.close()
        with pytest.raises(DeviceError, match="another key"):
            ble()
        Wearable(BleTransport(adapter=ble.adapter, keys=KeyStore())).close()
