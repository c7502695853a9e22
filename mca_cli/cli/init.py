"""`mca init`: a commented starter spec."""

from pathlib import Path

import click

from mca_cli.cli import console, options
from mca_cli.errors import OutputError, SpecError, quoted

_EXAMPLES = """\b
Examples:
  mca init survey.sav -o survey.yaml
  mca init survey.xlsx --set data.sheet=Answers
  mca init 'waves/*.csv' --set data.skip_rows=1
"""


@click.command("init", epilog=_EXAMPLES)
@click.argument("data", type=options.PATH)
@click.option(
    "-o",
    "--output",
    type=options.PATH,
    metavar="FILE",
    help="Write the spec to this new file.",
)
@click.option(
    "--set",
    "overrides",
    multiple=True,
    metavar="data.KEY=VALUE",
    help="Say how to read the data. May repeat.",
)
@options.messages
def command(data: Path, output: Path | None, overrides: tuple[str, ...]) -> None:
    """Print a commented starter spec that runs as it is.

    It lists each variable's categories and gaps, groups measurements, and leaves out
    identifiers, free text and constants.
    """
    from mca_cli.data.opening import open_source
    from mca_cli.outputs import Outputs
    from mca_cli.spec.data import DataSpec
    from mca_cli.spec.model import Spec
    from mca_cli.spec.reader import override
    from mca_cli.starter.commented import commented
    from mca_cli.starter.proposal import draft

    if foreign := [setting for setting in overrides if not setting.startswith("data.")]:
        raise SpecError(
            f"--set {quoted(foreign[0])}: init takes only keys of `data`, such as data.sheet=2. "
            "Write the others into the spec that it prints."
        )
    if output and output.is_file():
        raise OutputError(f"{output} exists already. Remove it, or give another name.")
    reading = override(Spec(DataSpec(data)), overrides).data
    source = open_source(reading, "init")
    text = commented(draft(source, reading), source, output.parent if output else Path()).encode()
    for warning in source.warnings:
        console.warn(warning)
    if output:
        with Outputs() as outputs, outputs.file(output) as staged:
            staged.write_bytes(text)
    else:
        with console.standard_output() as stream:
            stream.write(text)
