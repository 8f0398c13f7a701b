"""Myogauge: muscle fatigue from surface EMG."""
