"""The command line: one module a command, each importing its heavy parts only when it runs."""

from collections.abc import Sequence
from typing import Annotated

import typer

from myogauge._core.errors import MyogaugeError, refusal_of
from myogauge._core.inputs import tracking_inputs
from myogauge_shared import VERSION

from . import (
    analyze,
    browser_app,
    calibrate,
    collect,
    correct,
    demo,
    devices,
    doctor,
    export,
    fit,
    fsi,
    guide,
    history,
    inspect,
    install,
    output,
    pair,
    record,
    report,
    samples,
    strength,
    trunk,
)
from .parsing import Command, ReportCommand
from .signals import stop_signals_as_exit

_BAD_INPUT = 2

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
app.command()(demo.demo)
app.command()(browser_app.app)
app.command()(samples.samples)
app.command(cls=Command)(record.record)
app.command(cls=Command)(guide.guide)
app.command()(analyze.analyze)
app.command()(correct.correct)
app.command()(inspect.inspect)
app.command(cls=ReportCommand)(report.report)
app.command()(history.history)
app.command()(export.export)
app.command()(fit.fit)
app.command(cls=Command)(calibrate.calibrate)
app.command()(calibrate.reference)
app.command()(strength.strength)
app.command()(fsi.fsi)
app.command()(fsi.compare)
app.add_typer(trunk.app, name="trunk")
app.command()(devices.devices)
for _command in (install.install, pair.pair, doctor.doctor, collect.collect):
    app.command(cls=Command)(_command)


@app.callback(invoke_without_command=True)
def _before_any_command(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Show the version.")] = False,
) -> None:
    """Measure muscle fatigue from surface EMG. To see it work, run: myogauge demo

    Myogauge is not a medical device.
    """
    if version:
        output.show(f"myogauge {VERSION}")
        raise typer.Exit
    if context.invoked_subcommand is None:
        typer.echo(context.get_help())


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    output.tolerate_any_encoding()
    try:
        with stop_signals_as_exit(), tracking_inputs():
            return int(app(arguments, prog_name="myogauge", standalone_mode=False) or 0)
    except MyogaugeError as error:
        output.fail(str(error))
    except OSError as error:
        output.fail(refusal_of(error))
    except typer.TyperException as error:
        context = getattr(error, "ctx", None)
        command = context.command_path if context else "myogauge"
        output.fail(f"{error.format_message()} See '{command} --help'.")
    return _BAD_INPUT
