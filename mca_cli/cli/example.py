"""`mca example`: a sample study, so that an installed copy has something to run."""

from pathlib import Path

import click

from mca_cli.cli import console, options
from mca_cli.errors import OutputError

_EXAMPLES = """\b
Examples:
  mca example
  mca example practice
"""


@click.command("example", epilog=_EXAMPLES)
@click.argument("folder", type=options.PATH, default="mca-example")
def command(folder: Path) -> None:
    """Write a sample study into FOLDER, by default mca-example.

    It is a simulated survey of trust in a town, with a spec that analyses it.
    """
    from importlib.resources import files

    from mca_cli.outputs import Outputs

    with Outputs() as outputs:
        for name in ("town.csv", "town.yaml"):
            content = (files("mca_cli") / "example" / name).read_bytes()
            target = folder / name
            with outputs.file(target) as staged:
                if target.is_file() and target.read_bytes() != content:
                    raise OutputError(f"{target} exists, and would be lost. Name another folder.")
                staged.write_bytes(content)
    going = "" if folder == Path() else f'  cd "{folder}"\n'
    text = (
        f"Wrote town.csv, a simulated survey, and its spec town.yaml. Try:\n"
        f"{going}  mca describe town.csv\n  mca run town.yaml -o town.html\n"
    )
    with console.standard_output() as stream:
        stream.write(console.printable(text).encode())
