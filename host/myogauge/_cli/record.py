"""myogauge record"""

from pathlib import Path
from typing import Annotated, Literal

from typer import Option

from myogauge._core.errors import InputError

from . import options


def record(
    out: Annotated[Path, Option(metavar="LOG", help="The log to write, such as set.myolog.")],
    serial: options.Serial = None,
    ble: options.Ble = None,
    amplifier: options.Amplifier = None,
    sim: Annotated[
        Path | None, Option(metavar="FILE", help="Play FILE into the simulated wearable.")
    ] = None,
    duration: Annotated[
        float | None, Option(metavar="SECONDS", help="Stop after this long.")
    ] = None,
    no_raw: Annotated[
        bool, Option("--no-raw", help="Keep only the results, not the signal.")
    ] = False,
    alert: Annotated[
        float | None,
        Option(metavar="INDEX", help="Signal at this EA/MF index, and not at level 0.7."),
    ] = None,
    fsi: Annotated[
        Literal["isometric", "repetitive"] | None,
        Option(help="Also track FSI, of the force sensor or of the travel sensor."),
    ] = None,
    fresh: options.Fresh = None,
    trunk: Annotated[
        Path | None, Option(metavar="MODEL", help="Also track the spine's load by a trunk model.")
    ] = None,
    upper_mass: options.UpperMass = 0.0,
    lsl: Annotated[
        bool, Option("--lsl", help="Publish to Lab Streaming Layer, on the local network.")
    ] = False,
    web: options.Web = False,
    port: options.Port = 0,
    force: options.Force = False,
    task: options.Task = None,
    model: options.Model = None,
    last_sets: options.LastSets = None,
    profile: options.Profile = None,
    load: options.Load = None,
    force_channel: options.ForceChannel = None,
    markers: options.Markers = None,
    band: options.Band = None,
    mains: options.Mains = None,
    emg: options.Emg = None,
    fs: options.Fs = None,
    unit: options.Unit = None,
    sheet: options.Sheet = None,
    speed: options.Speed = None,
    board: Annotated[
        Literal["pico2w-analog", "pico2w-ads1299"] | None,
        Option(help="The board to simulate. By default, an ideal ADC."),
    ] = None,
    link: Annotated[Literal["serial", "ble"] | None, Option(help="The link to simulate.")] = None,
    faults: Annotated[
        int | None, Option(metavar="SEED", help="Make the simulated link misbehave.")
    ] = None,
    as_json: options.Json = False,
) -> None:
    """Record from a wearable or an amplifier into a log.

    Ctrl-C ends the recording. To add a marker, type a note and press Enter.
    """
    from myogauge._session.collect import Amplifier, Simulated, Source
    from myogauge._session.collect.monitors import Monitor
    from myogauge._session.lsl import LslOutlet

    from .fit import with_last_sets
    from .session import run_session, wearable_source

    if [serial, ble, amplifier, sim].count(None) != 3:
        raise InputError(
            "Choose one source: --serial or --ble for a wearable, --amplifier, or --sim FILE."
        )
    if amplifier is None:
        options.only_with("--amplifier lsl:NAME", markers=markers)
    task = task or ("hold" if fsi == "isometric" else None)
    choices = options.choices(task, band, mains, model, profile, load)
    settings = with_last_sets(choices, last_sets, emg, fs, unit, sheet).settings()
    monitors: list[Monitor] = []
    if fsi or fresh:
        from myogauge._methods.fsi.files import load_fresh_model
        from myogauge._methods.fsi.live import LiveFsi

        monitors.append(LiveFsi(fsi, load_fresh_model(fresh) if fresh else None))
    if trunk:
        from myogauge._methods.trunk.live import LiveTrunk
        from myogauge._methods.trunk.model import load_trunk_model

        monitors.append(LiveTrunk(load_trunk_model(trunk), upper_mass))
    if monitors and no_raw:
        raise InputError("--fsi and --trunk work on the raw samples. Leave out --no-raw.")
    source: Source
    if sim is None:
        options.only_with(
            "--sim FILE", speed=speed, sheet=sheet, board=board, link=link, faults=faults
        )
    if amplifier is not None:
        options.only_with("a wearable's lamp or motor", alert=alert)
        source = Amplifier(amplifier, fs_hz=fs, unit=unit, force=force_channel, markers=markers)
        title = f"Recording from {amplifier}"
    elif sim is None:
        options.only_with("--sim FILE or --amplifier", fs=fs, unit=unit)
        source = wearable_source(serial, ble)
        title = "Recording from the wearable"
    else:
        played = options.read_recording(sim, emg, fs, unit, sheet, force_channel)
        source = Simulated(played, options.speed_factor(speed), board, link or "serial", faults)
        title = f"Playing {sim.name} into the simulated wearable"
    run_session(
        title,
        source,
        out,
        settings,
        as_json,
        port if web else None,
        duration_s=duration,
        raw=not no_raw,
        overwrite=force,
        channels=None if sim else options.names(emg),
        alert_fatigue=alert,
        monitors=monitors,
        listeners=[LslOutlet()] if lsl else [],
    )
