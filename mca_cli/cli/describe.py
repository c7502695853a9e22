"""`mca describe`: the codebook of a data file."""

from pathlib import Path

import click

from mca_cli.cli import console, options
from mca_cli.cli.init import reading, reading_of

_EXAMPLES = """\b
Examples:
  mca describe survey.sav -t batteries
  mca describe survey.sav --variables "Q37*"
  mca describe survey.csv -o codebook.xlsx
"""


@click.command("describe", epilog=_EXAMPLES)
@click.argument("data", type=options.PATH)
@click.option(
    "--variables",
    multiple=True,
    metavar="NAMES",
    help='Show only these: a name, a pattern such as "Q37*", or "Q1 to Q9". May repeat.',
)
@click.option(
    "-t",
    "--table",
    "tables",
    multiple=True,
    type=options.Word(["batteries", "questions", "categories", "all"]),
    metavar="NAME",
    help="Show only batteries, questions or categories. May repeat.",
)
@options.together(options.destinations, reading, options.bom, options.messages)
def command(
    data: Path,
    variables: tuple[str, ...],
    tables: tuple[str, ...],
    targets: tuple[str, ...],
    format: str | None,
    overrides: tuple[str, ...],
    bom: bool,
) -> None:
    """Print a data file's codebook, from which to choose the variables.

    It has the batteries, each question with its categories and gaps, and what a first look makes
    of each column.
    """
    from mca_cli.cli.delivery import Delivery
    from mca_cli.data.open.open_source import open_source
    from mca_cli.outputs import Outputs
    from mca_cli.report.options import Options
    from mca_cli.starter.cli_choice import columns_named
    from mca_cli.starter.output.describe import codebook
    from mca_cli.starter.propose import draft

    delivery = Delivery(targets, format, Options(decimals=1))
    given = reading_of(data, overrides, "describe")
    source = open_source(given.data, "describe")
    only = set(columns_named(variables, source, "--variables"))
    book = codebook(draft(source, given), only, list(dict.fromkeys(tables)))
    with Outputs(bom=bom) as outputs:
        outputs.protect(source.paths)
        delivery.stage([book], outputs)
    delivery.print([book])
    for warning in book.warnings:
        console.warn(warning)
