"""myogauge guide"""

from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from myogauge._core.errors import InputError

from . import options, output


def guide(
    name: Annotated[
        str | None,
        Argument(metavar="[PROTOCOL]", help="A name or a TOML file. Without, list them."),
    ] = None,
    out: Annotated[
        Path | None, Option(metavar="FOLDER", help="For the logs and the result.")
    ] = None,
    serial: options.Serial = None,
    ble: options.Ble = None,
    amplifier: options.Amplifier = None,
    sim: Annotated[bool, Option("--sim", help="Let a simulated wearer follow it.")] = False,
    web: options.Web = False,
    port: options.Port = 0,
    speed: options.Speed = None,
    model: options.Model = None,
    profile: options.Profile = None,
    band: options.Band = None,
    mains: options.Mains = None,
    emg: options.Emg = None,
    fs: options.Fs = None,
    unit: options.Unit = None,
    force_channel: options.ForceChannel = None,
) -> None:
    """Be led through a protocol, with prompts, countdowns and rests.

    To go on with one that was interrupted, give the same folder again.
    """
    from myogauge._session.guide import protocol

    if name is None:
        table = output.table("Protocol", "Does")
        for each in protocol.bundled():
            table.add_row(each, protocol.load_protocol(each).title)
        output.show(table)
        return
    from myogauge._session.collect import Amplifier, Source
    from myogauge._session.guide.guide import Guide
    from myogauge._session.station import Station

    from .prompts import prompts_in_terminal
    from .session import wearable_source
    from .signals import on_stop_signals
    from .web import page_for

    chosen = protocol.load_protocol(name)
    output.warn(chosen.warnings)
    if out is None or [serial, ble, amplifier, sim or None].count(None) != 3:
        raise InputError("Give --out FOLDER, and one of --serial, --ble, --amplifier and --sim.")
    if speed and not sim:
        raise InputError("--speed applies only to --sim. Leave it out.")
    settings = options.choices(None, band, mains, model, profile).settings()
    source: Source | None
    if amplifier is None:
        options.only_with("--amplifier", fs=fs, unit=unit, force_channel=force_channel)
        source = None if sim else wearable_source(serial, ble)
    else:
        source = Amplifier(amplifier, fs_hz=fs, unit=unit, force=force_channel)
    leader = Guide(chosen, out, source, settings, options.speed_factor(speed), options.names(emg))
    station = Station(chosen.title + (", by a simulated wearer" if sim else ""))
    with on_stop_signals(lambda: station.command("close")), ExitStack() as views:
        views.enter_context(page_for(station, port) if web else prompts_in_terminal(station))
        results = leader.run(station)
        if results and web:
            last = station.live.prompt
            station.prompt(replace(last, phase="finished", text="Finished", results=results))
            while not station.is_closing:
                station.next_command()
    if results is None:
        output.tell(f"Stopped. The steps so far are in {out}. Run the same command to go on.")
        raise Exit(1)
    output.show(*map(output.plain, results))
