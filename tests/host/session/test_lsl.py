"""Both ends run in a process whose configuration keeps LSL's discovery on loopback."""

import json
import os
import subprocess
import sys

import numpy as np
import pytest

from myogauge import _synthetic

LOOPBACK_ONLY = """
[ports]
IPv6 = disable
[multicast]
ResolveScope = machine
AddressesOverride = {127.0.0.1}
ListenAddress = 127.0.0.1
TTLOverride = 0
[lab]
KnownPeers = {127.0.0.1}
"""
BOTH_ENDS = """
import json, math, pylsl, myogauge
from myogauge import _synthetic

outlet, inlets = myogauge.LslOutlet("Test"), {}

def on_update(update):
    outlet(update)
    if not inlets:
        for kind in ("EMG", "Summaries", "Markers"):
            (info,) = pylsl.resolve_byprop("name", f"Test {kind}", timeout=20)
            inlets[kind] = pylsl.StreamInlet(info)
            inlets[kind].open_stream(20)

played = myogauge.Recording(_synthetic.repetitions(3).channels, markers=(myogauge.Marker(9, "go"),))
myogauge.record(myogauge.Simulated(played, math.inf), on_update=on_update)
print(json.dumps({kind: inlet.pull_chunk(0.5, 20_000) for kind, inlet in inlets.items()}))
"""


@pytest.mark.long
def test_samples_summaries_and_markers_reach_an_inlet(tmp_path):
    (tmp_path / "lsl_api.cfg").write_text(LOOPBACK_ONLY)
    confined = {**os.environ, "LSLAPICFG": str(tmp_path / "lsl_api.cfg")}
    printed = subprocess.check_output([sys.executable, "-c", BOTH_ENDS], env=confined, cwd=tmp_path)
    streams = json.loads(printed)
    samples, stamps_s = streams["EMG"]
    assert len(samples) > 8000
    played = _synthetic.repetitions(3).emg[0].samples
    np.testing.assert_allclose(np.ravel(samples), played[-len(samples) :], atol=1e-2)
    np.testing.assert_allclose(np.diff(stamps_s), 0.001, atol=0.0009)
    kinds = [json.loads(text)["type"] for (text,) in streams["Summaries"][0]]
    assert kinds.count("repetition") == 3
    assert streams["Markers"][0] == [["go"]]
