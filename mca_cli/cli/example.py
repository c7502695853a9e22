"""`mca example`: a sample study, so that an installed copy has something to run."""

from pathlib import Path

import click

from mca_cli.cli import console, options
from mca_cli.errors import OutputError

# Each is a folder of mca_cli/example, and has these commands to start with.
_STUDIES = {
    "town": ("mca describe town.csv", "mca run town.yaml -o town.html"),
    "social-space": ("mca run tastes.yaml -o tastes.docx",),
    "brands": ("mca run brands.yaml -o brands.pptx", "mca run segments.yaml -o segments.pptx"),
    "tracker": ("mca run tracker.yaml -o tracker.html",),
    "wealth": ("mca run wealth.yaml -o wealth.html",),
    "scale": ("mca run scale.yaml -o scale.docx",),
}

_EXAMPLES = """\b
Examples:
  mca example
  mca example practice
  mca example --study tracker
"""


@click.command("example", epilog=_EXAMPLES)
@click.argument("folder", type=options.PATH, default="mca-example")
@click.option(
    "--study",
    type=options.Word(list(_STUDIES)),
    default="town",
    help="That of the tutorial, or of one of the manual's guides. [default: town]",
)
def command(folder: Path, study: str) -> None:
    """Write a sample study into FOLDER, by default mca-example.

    Each is a simulated survey, with a spec that analyses it.
    """
    from importlib.resources import files

    from mca_cli.outputs import Outputs

    shipped = sorted((files("mca_cli") / "example" / study).iterdir(), key=lambda file: file.name)
    with Outputs() as outputs:
        for file in shipped:
            content = file.read_bytes()
            target = folder / file.name
            with outputs.file(target) as staged:
                if target.is_file() and target.read_bytes() != content:
                    raise OutputError(f"{target} exists, and would be lost. Name another folder.")
                staged.write_bytes(content)
    going = [] if folder == Path() else [f'cd "{folder}"']
    steps = "".join(f"  {step}\n" for step in [*going, *_STUDIES[study]])
    names = ", ".join(file.name for file in shipped)
    text = f"Wrote {names}. The data is simulated. Try:\n{steps}"
    with console.standard_output() as stream:
        stream.write(console.printable(text).encode())
