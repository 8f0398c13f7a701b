"""myogauge samples"""

from pathlib import Path
from typing import Annotated

from typer import Argument

from myogauge._core.errors import OutputError

from . import output


def samples(folder: Annotated[Path, Argument(metavar="FOLDER", help="A new folder.")]) -> None:
    """Write the synthetic recordings that the manual's examples use."""
    from myogauge._io.export import export
    from myogauge._synthetic.samples import NAMES, sample

    try:
        folder.mkdir()
    except OSError as error:
        raise OutputError(
            f"'{folder}' cannot be made: {error.strerror}. Name a new one."
        ) from error
    with output.progress_bar("Writing") as progress:
        for done, name in enumerate(NAMES, 1):
            export(sample(name), folder / f"{name}.csv", "csv")
            progress(done / len(NAMES))
    output.tell(
        f"{len(NAMES)} recordings are in {folder}. They are synthetic: no person made them."
    )
