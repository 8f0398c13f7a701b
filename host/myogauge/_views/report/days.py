"""The change from one result to the next."""

from collections.abc import Mapping, Sequence

from myogauge._core import wording

from .drawing import count_along, finish, line, panels
from .parts import Section, Table


def of_days(named: Sequence[tuple[str, Mapping[str, float | None]]]) -> Section:
    keys = list(dict.fromkeys(key for _, measures in named for key in measures))
    series = {key: [measures.get(key) for _, measures in named] for key in keys}
    changes, drawn = [], panels(len(keys))
    for axes, (key, values) in zip(drawn, series.items(), strict=True):
        line(axes, range(1, len(named) + 1), values, "o-")
        axes.set(xlabel="Recording, in order", ylabel=key, xlim=(0.5, len(named) + 0.5))
        count_along(axes)
        axes.locator_params(axis="y", integer=key == "Repetitions")
        if len(known := [value for value in values if value is not None]) > 1:
            changes.append(f"{key} went from {_number(known[0])} to {_number(known[-1])}.")
    rows = [
        [str(k + 1), name, *(_number(values[k]) for values in series.values())]
        for k, (name, _) in enumerate(named)
    ]
    trust = [
        "Recordings compare only if the task, the load and the electrodes' places were the same.",
        "No test says whether a change is more than chance. Each recording's doubts are below.",
    ]
    caption = "Each recording's main numbers, in order."
    caption += f" {wording.LEVEL}" if "Fatigue level" in keys else ""
    figure = finish(drawn, "days", "From first to last", caption)
    table = Table("The recordings", ("No.", "Recording", *keys), rows)
    finding = changes or ["These recordings have no number in common."]
    return Section("Change between recordings", finding, trust, [figure, table], [])


def _number(value: float | None) -> str:
    is_whole = value is None or value == round(value) or abs(value) >= 10
    return wording.number(value, 0 if is_whole else 2)
