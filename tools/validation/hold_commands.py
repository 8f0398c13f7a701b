"""Real holds through the commands, each person judged by a model that has not seen them.

No force was recorded, so each hold is given the load at which a published curve lasts as long.
"""

import io
import json
from collections import defaultdict
from collections.abc import Iterator
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

import myogauge
from myogauge._cli import main
from myogauge._methods.forecasting.endurance import BandCheck, force_held_for
from myogauge._methods.forecasting.holds import fit_measured

from .hold_times import Case, cases

ENDS_TARGET = 0.8
COVERAGE_TARGET = (0.7, 0.9)
SHARES = (0.25, 0.35, 0.5, 0.6, 0.75, 0.9, 1.0)

_MVC = 100.0
_FEWEST_ANSWERS = 10  # Fewer do not measure a coverage.


def command(*words: object) -> Any:
    """What it prints with --json, or None if it refuses."""
    with redirect_stdout(io.StringIO()) as printed, redirect_stderr(io.StringIO()):
        status = main([*map(str, words), "--json"])
    return None if status == 2 else json.loads(printed.getvalue())


def with_others_models(found: list[Case], folder: Path) -> Iterator[tuple[Case, Path]]:
    for case in found:
        person = case.reference.person
        if not (path := folder / f"without_{person}.json").exists():
            others = [each.measured for each in found if each.reference.person != person]
            myogauge.save(fit_measured(others, path.stem), path)
        yield case, path


def strength_of(case: Case, share: float, model: Path) -> Any:
    """From a recording that stops at this share of the hold."""
    part, recording = model.with_name("part.bdf"), case.measured.trial.recording
    end_s = case.reference.start_s + share * case.true_s if share < 1 else None
    myogauge.export(recording.crop(0, end_s), part, "bdf", overwrite=True)
    load = _MVC * force_held_for(case.true_s, "general")
    return command("strength", part, "--load", load, "--model", model)


def band_of(case: Case, windows: list[dict[str, Any]], lasting_s: float) -> BandCheck:
    """At the force that Rohmert's curve lets one hold for ``lasting_s``."""
    force = force_held_for(lasting_s, "rohmert")
    blank = myogauge.Window(0, None, None, None, None, None, active=True, flags=())
    held = (w for w in windows if case.reference.start_s <= w["t_s"] <= case.reference.end_s)
    return myogauge.check_band(
        [replace(blank, t_s=w["t_s"], fatigue=w["fatigue"], force=force) for w in held]
    )


def report(data_dir: Path) -> bool:
    found, counted, answers = cases(data_dir), defaultdict(list), defaultdict(list)
    with TemporaryDirectory() as folder:
        for case, model in with_others_models(found, Path(folder)):
            analysis = command("analyze", case.reference.path, "--model", model)
            (windows,) = analysis["windows"].values()
            judged = [w for w in windows if w["fatigue"] is not None]
            end = np.median([w["fatigue"] for w in judged[-6:]])
            counted["Ends within 0.5-1.5"].append(0.5 <= end <= 1.5)
            counted["Judged windows with a time left"] += [bool(w["time_left"]) for w in judged]
            band = band_of(case, windows, case.true_s)
            counted["Within the paper's band"].append(band.passes)
            counted["Within the usual band"].append(band.is_usual)
            own = [c.true_s for c in found if c.hold.person == case.hold.person and c is not case]
            counted["Within the time limits, at a load that suits the person's other holds"].append(
                band_of(case, windows, float(np.median(own))).time_is_within
            )
            for share in SHARES:
                if answer := strength_of(case, share, model):
                    answers[share].append([answer[key] / _MVC for key in ("mvc", "low", "high")])
    for title, outcomes in counted.items():
        print(f"{title}: {sum(outcomes)} of {len(outcomes)}")
    is_met = np.mean(counted["Ends within 0.5-1.5"]) >= ENDS_TARGET
    for share in SHARES:
        print(f"Strength from {share:.0%} of a hold: {len(answers[share])} answers", end="")
        if answers[share]:
            mvc, low, high = np.transpose(answers[share])
            coverage = np.mean((low <= 1) & (high >= 1))
            if len(mvc) >= _FEWEST_ANSWERS:
                is_met &= COVERAGE_TARGET[0] <= coverage <= COVERAGE_TARGET[1]
            print(
                f", bias {np.median(mvc) - 1:+.0%}, error {np.median(abs(mvc - 1)):.0%}, range "
                f"{np.median(low / mvc):.2f}-{np.median(high / mvc):.2f}, covers {coverage:.0%}",
                end="",
            )
        print()
    return bool(is_met)
