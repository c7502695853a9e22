"""`mca convert`: an SPSS syntax file as a YAML spec."""

from pathlib import Path

import click

from mca_cli.cli.console import standard_output, warn

_EXAMPLES = """\b
Examples:
  mca convert study.sps > study.yaml
  mca convert study.sps --analysis 2 --data wave2.sav
"""


@click.command("convert", epilog=_EXAMPLES)
@click.argument("script", type=click.Path(path_type=Path))
@click.option(
    "--data", type=click.Path(path_type=Path), metavar="FILE", help="Replaces the script's data."
)
@click.option(
    "--analysis",
    type=click.IntRange(1),
    metavar="N",
    help="Which analysis, where the script has several.",
)
def command(script: Path, data: Path | None, analysis: int | None) -> None:
    """Print the YAML spec that gives the same figures as an SPSS script.

    SPSS's defaults are written out, and what YAML cannot say is refused by name. Paths in the
    spec are relative to the working folder, so save it there.
    """
    from mca_cli.spec.writer import to_yaml
    from mca_cli.syntax.conversion import convert_script, written_out

    spec, warnings = convert_script(script, data, analysis)
    for warning in warnings:
        warn(warning)
    with standard_output() as stream:
        stream.write(to_yaml(spec, Path(), written_out(spec)).encode())
