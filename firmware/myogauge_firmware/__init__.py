"""The wearable's firmware, for MicroPython with ulab. Private to Myogauge."""
