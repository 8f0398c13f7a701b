"""Repetitions, sets and holds from EMG alone.

1. Activity is each channel's RMS above 160 Hz, about 16 times a second.
2. A running median of 0.3 s removes spikes, and a geometric mean of 0.45 s smooths the rest. Every
   test is a ratio, except that activity under 1 uV is ignored when the unit is known.
3. A burst rises to twice the valley before it, then falls to half its peak. A swing of 1.4 is
   enough in rhythm, and up to 3 is asked where the valleys have been deep. A set's first burst must
   fall 2.3-fold, or 8-fold if its rise was not recorded.
4. A burst with under 40 % of the recent peaks, or a third of their energy, is usually the weight
   being lowered. It still counts, down to 25 % and 18 %, if it comes when a repetition is due and
   lasts about as long. One that comes early needs half the usual energy.
5. Start and end are where the envelope is within a tenth of the burst's height from the valley.
6. A channel with a large swing leads. Others fill in what it misses, and one that keeps better time
   takes over.

A hold ends when EA stays under 30 % of its recent level for 2 s, or triples, or when bursts keep a
long rhythm. Two things are withdrawn once what follows is known: one or two bursts within 15 s of a
hold, or with under an eighth of the energy of the work beside them; and steady activity before work
three times as strong, if it lasted under 30 s, as carrying the weight does, or never stood above
the quietest window, as rest does not.
"""

from .activity import ActivityMeter, upper_band
from .bouts import Bout, BoutFinder
from .counter import RepetitionCounter
from .usual import Span

__all__ = ["ActivityMeter", "Bout", "BoutFinder", "RepetitionCounter", "Span", "upper_band"]
