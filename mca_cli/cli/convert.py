"""`mca convert`: an SPSS syntax file as a YAML spec."""

from pathlib import Path

import click

from mca_cli.cli import console, options
from mca_cli.errors import OutputError

_EXAMPLES = """\b
Examples:
  mca convert study.sps -o study.yaml
  mca convert study.sps --analysis 2 --data wave2.sav
"""


@click.command("convert", epilog=_EXAMPLES)
@click.argument("script", type=options.PATH)
@click.option(
    "-o", "--output", type=options.PATH, metavar="FILE", help="Write the spec to this new file."
)
@options.data
@click.option(
    "--analysis",
    type=click.IntRange(1),
    metavar="N",
    help="Which analysis, where the script has several.",
)
@options.messages
def command(script: Path, output: Path | None, data: Path | None, analysis: int | None) -> None:
    """Print the YAML spec that gives the same figures as an SPSS script.

    SPSS's defaults are written out, and what YAML cannot say is refused by name.
    """
    from mca_cli.outputs import Outputs
    from mca_cli.spec.writer import to_yaml
    from mca_cli.syntax.convert.convert import convert_script, written_out

    if output and output.is_file():
        raise OutputError(f"{output} exists already. Remove it, or give another name.")
    spec, warnings = convert_script(script, data, analysis)
    for warning in warnings:
        console.warn(warning)
    if output:
        with Outputs() as outputs, outputs.file(output) as staged:
            staged.write_bytes(to_yaml(spec, output.parent, written_out(spec)).encode())
    else:
        folder = None if script.is_absolute() else Path()  # a full path is good from anywhere
        with console.standard_output() as stream:
            stream.write(to_yaml(spec, folder, written_out(spec)).encode())
