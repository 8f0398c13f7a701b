"""The analogue board's own pins, by GP number. The others are in ``pico2w.pins``."""

from ..pico2w.pins import ANALOGUE

# Each takes the RAW output of a MyoWare 2.0 that is powered from 3V3. The channels that
# board.json names take, in order, those of these pins that no sensor or battery has.
EMG = ANALOGUE
