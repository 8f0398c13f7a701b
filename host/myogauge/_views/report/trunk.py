"""A trunk calibration, and the load of a task."""

from collections.abc import Iterator

from myogauge._core import wording
from myogauge._methods.trunk import sentences
from myogauge._methods.trunk.limits import NIOSH_LIMIT_N, PHYSIOLOGICAL_N_CM2
from myogauge._methods.trunk.model import SCOPE, TrunkModel
from myogauge._methods.trunk.prediction import TrunkLoad

from .drawing import BAND, BLUE, ORANGE, band, finish, label, line, panels
from .parts import Figure, Section, Table, settings_table

_MOST_DOUBTS = 40
_MUSCLES = (
    "RA is rectus abdominis, IO and EO the internal and external obliques, ES erector spinae "
    "and LD latissimus dorsi. The last letter is the side."
)
_LOAD_TERMS = (
    "The estimated load on the disc between the third and fourth lumbar vertebrae. Compression "
    "presses it, and shear slides it. NIOSH is the US institute for occupational safety and health."
)
_CV = "CV is the model's typical error, as a share of the measured moments' size."
_EVIDENCE = (
    "Muscle forces, the load on the disc, bending, twisting and the handling of doubtful channels "
    "were checked only in simulation. On real people, only the extension moment of one person's "
    "lifts was. A load within about a tenth of the limit may lie on either side of it."
)


def of_trunk(model: TrunkModel, load: TrunkLoad | None = None) -> Section:
    fit = sentences.of_calibration(model)[:-1] if "cv" in model.about else ["A trunk model."]
    settings = {
        "Moments fitted": ", ".join(sentences.MOMENTS[f"M{axis}"] for axis in model.axes),
        "EMG": "relative to maximal exertions" if model.maximal_levels else "normalised envelopes",
    }
    closing, stresses = [settings_table(settings)], stress_figure(model)
    if load is None:
        trust = [*model.about.get("warnings", ()), SCOPE, _EVIDENCE]
        error = {"Error (CV)": model.about.get("cv")}
        return Section("Trunk calibration", [*fit, _CV], trust, [stresses], closing, error)
    finding = sentences.of_task(model, load)[:-1]
    return Section(
        "Trunk task",
        finding,
        [*load.warnings, f"In its calibration: {fit[0]} {_CV}", SCOPE, _EVIDENCE],
        [*load_figures(load), stresses],
        [_quality_table(load), *closing],
        {"Peak compression (N)": load.to_dict()["peak_compression_n"]},
    )


def _quality_table(load: TrunkLoad) -> Table:
    rows = [
        (doubt.channel, wording.FLAGS[doubt.flag], f"{doubt.start_s:.1f}-{doubt.end_s:.1f} s")
        for doubt in load.doubts[:_MOST_DOUBTS]
    ]
    if more := len(load.doubts) - len(rows):
        rows.append(("", f"and {more} more", ""))
    headers = ("Channel", "Doubt", "When")
    return Table("Signal quality", headers, rows or [("All", "none", "throughout")])


def load_figures(load: TrunkLoad) -> Iterator[Figure]:
    (axes,) = drawn = panels()
    line(axes, load.t_s, load.compression_n, label="Compression")
    if load.compression_range_n:
        band(axes, load.t_s, *load.compression_range_n, "Left open by doubts")
    line(axes, load.t_s, load.shear_n, ":", "black", label="Shear")
    axes.axhline(NIOSH_LIMIT_N, color=ORANGE, linestyle="--", label="NIOSH's limit")
    axes.set(xlabel="Time (s)", ylabel="Force (N)")
    yield finish(drawn, "load", "Disc load against the limit", _LOAD_TERMS)
    drawn = panels(len(load.moments_nm), columns=1, height_in=1.8)
    for axes, (name, moment) in zip(drawn, load.moments_nm.items(), strict=True):
        line(axes, load.t_s, moment, label="Predicted from EMG")
        if name in load.measured_nm:
            line(axes, load.t_s, load.measured_nm[name], "--", ORANGE, label="Measured")
        fit = "" if (r2 := load.r2.get(name)) is None else f", R² = {r2:.2f}"
        axes.set(title=f"{sentences.MOMENTS[name].capitalize()} ({name}){fit}", ylabel="N·m")
    drawn[-1].set_xlabel("Time (s)")
    title = "Measured against predicted moments" if load.measured_nm else "Predicted moments"
    yield finish(
        drawn,
        "moments",
        title,
        "A moment is a turning force about the disc. Below 0 is the opposite direction.",
    )


def stress_figure(model: TrunkModel) -> Figure:
    (axes,) = drawn = panels()
    errors, places = model.about.get("stress_error_n_cm2", {}), range(len(model.names))
    axes.axhspan(*PHYSIOLOGICAL_N_CM2, color=BAND, label="Physiological range")
    spreads = [errors.get(name) or 0 for name in model.names]
    name = "Fitted, with its standard error"
    axes.errorbar(places, model.stresses_n_cm2, spreads, fmt="o", color=BLUE, label=name)
    axes.set_xticks(places, list(map(label, model.names)))
    axes.set_ylabel("Stress (N/cm²)")
    caption = f"Each muscle's stress at maximal exertion. {_MUSCLES}"
    return finish(drawn, "stresses", "Stresses against the physiological range", caption)
