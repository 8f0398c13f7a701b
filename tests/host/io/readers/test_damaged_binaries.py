import os
import zipfile

import h5py
import numpy as np
import pytest

from myogauge import InputError, read
from myogauge._io.readers import isolated, limits
from myogauge._io.readers.options import Options


@pytest.mark.usefixtures("_in_process")
@pytest.mark.parametrize("share", [0.001, 0.5, 0.9])
@pytest.mark.parametrize(
    "name",
    [
        "formats/c3d/qualisys.c3d",
        "formats/biopac/curls.acq",
        "formats/wav/spikerbox.wav",
        "formats/xdf/clock_resets.xdf",
        "bursts/emg_fatigue.h5",
        "grip-8ch/v6.mat",
    ],
)
def test_a_cut_off_file_is_refused(data_dir, tmp_path, name, share):
    data = (data_dir / name).read_bytes()
    if name.endswith("acq"):
        data = data[: len(data) // 3]  # Notes fill more than half of it.
    (tmp_path / "a").write_bytes(data[: int(share * len(data))])
    with pytest.raises(InputError, match="cut off"):
        read(tmp_path / "a", fs_hz=200)


@pytest.mark.parametrize(("shape", "message"), [((10**12,), "limit"), ((10**8,), "cut off")])
def test_an_absurd_npy_header(tmp_path, shape, message):
    with (tmp_path / "a").open("wb") as file:
        header = {"shape": shape, "descr": "<f8", "fortran_order": False}
        np.lib.format.write_array_header_1_0(file, header)
    with pytest.raises(InputError, match=message):
        read(tmp_path / "a", fs_hz=1000)


def test_an_absurd_hdf5_dataset(tmp_path):
    with h5py.File(tmp_path / "a", "w") as file:
        file.create_dataset("emg", (10**12,), "f8", chunks=(1000,))
    with pytest.raises(InputError, match="limit"):
        read(tmp_path / "a", fs_hz=1000)


def test_a_word_document(tmp_path):
    with zipfile.ZipFile(tmp_path / "a", "w") as archive:
        archive.writestr("[Content_Types].xml", "<Types/>")
    with pytest.raises(InputError, match="not a workbook"):
        read(tmp_path / "a")


class Crash:
    """Aborts the process that unpickles it."""

    def __reduce__(self):
        return os.abort, ()


def test_a_crashing_library_is_an_error(tmp_path):
    with pytest.raises(InputError, match="crashed"):
        isolated.run(Crash(), tmp_path, Options(), "C3D")


def test_a_slow_library_is_stopped(data_dir, monkeypatch):
    monkeypatch.setattr(limits, "parsing_time_s", lambda _: 0.001)
    with pytest.raises(InputError, match="did not end"):
        read(data_dir / "formats" / "c3d" / "plate_type3.c3d")
