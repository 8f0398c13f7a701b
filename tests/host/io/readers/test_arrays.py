import re
import struct
import zlib

import h5py
import numpy as np
import pytest
from scipy.io import savemat

from myogauge import InputError, read

pytestmark = pytest.mark.usefixtures("_in_process")
EMG = np.random.default_rng(0).normal(size=(500, 2))
MAT_TYPES = {1: "i1", 2: "u1", 3: "<i2", 4: "<u2", 5: "<i4", 6: "<u4", 9: "<f8"}


def mat_elements(data):
    """The (type, bytes) of each innermost element of a MAT file, without scipy."""
    at = 0
    while at < len(data):
        kind, length = struct.unpack_from("<II", data, at)
        if kind >> 16:
            yield kind & 0xFFFF, data[at + 4 : at + 4 + (kind >> 16)]
            at += 8
            continue
        body = data[at + 8 : at + 8 + length]
        if kind in (14, 15):
            yield from mat_elements(zlib.decompress(body) if kind == 15 else body)
        else:
            yield kind, body
        at += 8 + length + (kind != 15) * (-length % 8)


def test_noraxon_equals_its_bytes(data_dir):
    paths = sorted((data_dir / "curls-easy").glob("*.mat"))
    assert len(paths) == 3
    for path in paths:
        elements = mat_elements(path.read_bytes()[128:])
        signals = [np.frombuffer(body, MAT_TYPES[k]) for k, body in elements if len(body) > 9999]
        for channel, expected in zip(read(path).emg, signals, strict=True):
            assert (channel.fs_hz, channel.unit) == (2000, "uV")
            assert re.fullmatch("Ultium EMG-B.* [RL]T", channel.name)
            np.testing.assert_array_equal(channel.samples, expected)


@pytest.mark.parametrize("name", ["v2", "v3_2", "v6", "v7"])
def test_a_saved_workspace_equals_its_bytes(data_dir, name):
    path = data_dir / "grip-8ch" / f"{name}.mat"
    elements = list(mat_elements(path.read_bytes()[128:]))
    emg, force = (elements[elements.index((1, key)) + 1] for key in (b"emg", b"Force"))
    recording = read(path, fs_hz=200)
    expected = np.frombuffer(emg[1], MAT_TYPES[emg[0]]).reshape(8, -1)
    np.testing.assert_array_equal([channel.samples for channel in recording.emg], expected)
    first = next(channel for channel in recording.channels if channel.kind == "force")
    assert (first.name, first.fs_hz) == ("Force", 200)
    np.testing.assert_array_equal(first.samples, np.frombuffer(force[1], MAT_TYPES[force[0]]))
    with pytest.raises(InputError, match="fs_hz"):
        read(path)


@pytest.mark.parametrize("name", ["bursts/emg_fatigue.h5", "formats/opensignals/two_devices.h5"])
def test_opensignals_equals_pyfive(data_dir, name):
    import pyfive

    with pyfive.File(str(data_dir / name)) as file:
        for channel, key in zip(read(data_dir / name).emg, sorted(file), strict=True):
            attributes = file[key].attrs
            counts = file[key][f"raw/channel_{attributes['channels'][0]}"][:].ravel()
            volts = (counts / 2.0 ** attributes["resolution"][0] - 0.5) * 3 / 1000
            assert (len(channel), channel.fs_hz) == (attributes["nsamples"], 1000)
            np.testing.assert_allclose(channel.samples, 1e6 * volts)


def save_mat_7_3(path, variables):
    def put(group, name, value):
        if isinstance(value, list):
            cells = [put(group.require_group("#refs#"), text, text).ref for text in value]
            data, kind = np.array([cells], dtype=h5py.ref_dtype), "cell"
        elif isinstance(value, str):
            data, kind = np.array([[ord(letter)] for letter in value], dtype="u2"), "char"
        else:
            data, kind = np.atleast_2d(value).T, "double"
        group.create_dataset(name, data=data).attrs["MATLAB_class"] = np.bytes_(kind)
        return group[name]

    with h5py.File(path, "w", userblock_size=512) as file:
        for name, value in variables.items():
            put(file, name, value)
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")


def save_hdf5(path, variables):
    with h5py.File(path, "w") as file:
        file.create_dataset("data", data=variables.pop("data")).attrs.update(variables)


def save_npz(path, variables):
    with path.open("wb") as file:
        np.savez_compressed(file, **variables)


def save_struct(path, variables):
    savemat(path, {"trial": variables | {"labels": np.array(variables["labels"], dtype=object)}})


@pytest.mark.parametrize("save", [save_struct, save_mat_7_3, save_npz, save_hdf5])
@pytest.mark.parametrize("data", [EMG, EMG.T])
def test_rate_names_and_unit_beside_a_matrix(tmp_path, save, data):
    path = tmp_path / "a.dat"
    save(path, {"data": data, "Fs": 2000.0, "labels": ["biceps", "épaule"], "unit": "mV"})
    emg = read(path).emg
    assert [(c.name, c.unit, c.fs_hz) for c in emg] == [
        ("biceps", "uV", 2000),
        ("épaule", "uV", 2000),
    ]
    np.testing.assert_allclose([channel.samples for channel in emg], 1000 * EMG.T)


def test_a_column_of_times_gives_the_rate_and_the_gaps(tmp_path):
    table = np.column_stack([np.arange(500) / 250, EMG])
    np.save(tmp_path / "a.npy", np.delete(table, range(100, 110), axis=0))
    first, _ = read(tmp_path / "a.npy").channels
    assert first.fs_hz == pytest.approx(250)
    expected = np.where(np.arange(500) // 10 == 10, np.nan, EMG[:, 0])
    np.testing.assert_array_equal(first.samples, expected)


def test_a_force_of_another_length_needs_its_own_rate(tmp_path):
    variables = {"emg": {"values": EMG, "fs": 1000}, "force": {"values": EMG[:50, 0]}}
    savemat(tmp_path / "a.mat", variables)
    assert "force.values" in read(tmp_path / "a.mat").warnings[0]
    variables["force"]["fs"] = 100
    savemat(tmp_path / "a.mat", variables)
    found = [(c.kind, c.fs_hz) for c in read(tmp_path / "a.mat").channels]
    assert found == [("emg", 1000), ("emg", 1000), ("force", 100)]


def test_pickles_are_refused(tmp_path):
    np.savez(tmp_path / "a.npz", emg=np.array([{}, 1], dtype=object))
    with pytest.raises(InputError, match="pickled"):
        read(tmp_path / "a.npz", fs_hz=1000)


def test_opensignals_lost_samples_become_a_gap(tmp_path):
    kept = np.delete(np.arange(100), [40, 41, 42])
    with h5py.File(tmp_path / "a", "w") as file:
        device = file.create_group("device")
        device.attrs.update({"sampling rate": 1000, "resolution": [16]})
        device["raw/nSeq"] = (kept + 65500) % 65536
        device["raw/channel_1"] = kept
    samples = read(tmp_path / "a").emg[0].samples
    np.testing.assert_array_equal(samples[kept], kept)
    assert np.isnan(samples[40:43]).all()
