"""A trunk calibration and a prediction, for a person to read."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from rich.console import RenderableType

from myogauge._core.wording import number, percent

from . import output

if TYPE_CHECKING:
    from myogauge._methods.trunk.model import TrunkModel
    from myogauge._methods.trunk.prediction import TrunkLoad


def show_calibration(model: "TrunkModel", as_json: bool) -> None:
    from myogauge._methods.trunk import sentences

    about = model.about
    output.warn(about["warnings"])
    if as_json:
        output.show_json(dict(about))
        return
    headers = ("Muscle", "Stress\nN/cm²", "Force\nN", "Variation\nbetween trials")
    table = output.table(*headers, numbers=(1, 2, 3))
    for name in model.names:
        table.add_row(
            output.plain(name),
            f"{about['stress_n_cm2'][name]:z.1f} ± {about['stress_error_n_cm2'][name]:.1f}",
            f"{about['force_n'][name]:z.0f} ± {about['force_error_n'][name]:.0f}",
            percent((about["variation"] or {}).get(name)),
        )
    output.show(f"Model {about['model']}, at maximal exertion, with standard errors:", table, "")
    output.show(*map(output.plain, sentences.of_calibration(model)))
    if "comparison" in about:
        output.show("", _comparison(about["comparison"], len(model.muscles)))


def show_load(load: "TrunkLoad", as_json: bool) -> None:
    from myogauge._methods.trunk import sentences

    output.warn(load.warnings)
    found = load.to_dict()
    if as_json:
        output.show_json(found)
        return
    table = output.table("Moment", "Peak N·m", "CV", "R²", numbers=(1, 2, 3))
    for name, peak in found["peak_moments_nm"].items():
        scored = (percent(load.cv_by_axis.get(name)), number(load.r2.get(name), 2))
        table.add_row(f"{name} ({sentences.MOMENTS[name]})", number(peak), *scored)
    forces = ", ".join(f"{name} {force:.0f}" for name, force in found["peak_forces_n"].items())
    output.show(*sentences.of_load(load), "", table, output.plain(f"\nPeak forces in N: {forces}."))


def _comparison(models: Mapping[str, Any], muscle_count: int) -> RenderableType:
    headers = (
        "Model",
        "Variation\nbetween trials",
        "Negative",
        "Physiological",
        "CV on a trial\nleft out",
    )
    table = output.table(*headers, numbers=range(1, 5))
    for name, found in models.items():
        table.add_row(
            name,
            percent(found["mean_variation"]),
            str(found["negative_stresses"]),
            f"{found['physiological_stresses']} of {muscle_count}",
            percent(found["held_out_cv"]),
        )
    return table
