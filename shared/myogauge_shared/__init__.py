"""What runs on both the wearable and the host: settings, signal chain and wire protocol.

Private to Myogauge: programs should import ``myogauge``.
"""

VERSION = "0.1.0"
