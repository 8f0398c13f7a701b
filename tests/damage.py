"""Every way to spoil one value of a stored document."""

import copy
import math

MISSING = object()
# No number of any format may be one of these.
NO_NUMBERS = [math.nan, math.inf, "seven", [[]], {"a": 1}, 1e300, -(10**30)]
WRONG_VALUES = [*NO_NUMBERS, MISSING, None, True, "", [], {}, 0, -1, 0.5, 1e-300, 1e4, 4 * 10**9]
_MOST_ITEMS = 3  # The rest of a long list or table is like its start.


def places_in(value, place=()):
    """The keys that lead to each value, with that value."""
    if isinstance(value, dict | list):
        items = value.items() if isinstance(value, dict) else enumerate(value[:_MOST_ITEMS])
        for key, item in items:
            yield (*place, key), item
            yield from places_in(item, (*place, key))


def with_value(document, place, value):
    document = parent = copy.deepcopy(document)
    for key in place[:-1]:
        parent = parent[key]
    if value is MISSING:
        del parent[place[-1]]
    else:
        parent[place[-1]] = value
    return document
