"""Options that several commands share."""

import functools
from collections.abc import Callable
from os.path import realpath
from pathlib import Path
from typing import Any

import click

from mca_cli.cli import console
from mca_cli.errors import OutputError, quoted, suggestion
from mca_cli.spec.tables import ALL

# Whether a file exists and can be read is for the reader to say, with the right exit code.
PATH = click.Path(readable=False, path_type=Path)
REPORT_FORMATS = ("text", "csv", "json", "html", "markdown", "xlsx", "docx", "pptx")


class Word(click.Choice[str]):
    """A choice that answers a slip with the nearest spelling."""

    def get_invalid_choice_message(self, value: Any, ctx: click.Context | None) -> str:
        hint = suggestion(str(value), self.choices)
        return (
            f"there is no {quoted(value)}. {'Give one at a time.' if ',' in str(value) else hint}"
        )


class SpecCommand(click.Command):
    """Answers a key of the spec typed as an option, and a file typed without one."""

    allow_extra_args = True

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        try:
            extra = super().parse_args(ctx, args)
        except click.NoSuchOption as error:
            from mca_cli.spec.keys import SPEC

            if (key := error.option_name.lstrip("-").replace("-", "_")) in SPEC.keys:
                ctx.fail(f"{key} is a key of the spec. Write --set {key}=VALUE.")
            raise
        if extra and not ctx.resilient_parsing:
            ctx.fail(
                f"{quoted(extra[0])} is one file too many. Put --data before data and -o before a "
                "report; `mca batch` runs several specs."
            )
        return extra


def together(*decorators: Callable[[Any], Any]) -> Callable[[Any], Any]:
    return lambda function: functools.reduce(lambda f, d: d(f), reversed(decorators), function)


data = click.option(
    "--data", type=PATH, metavar="FILE", help="Use this data, not the spec's; - is standard input."
)
overrides = click.option(
    "--set",
    "overrides",
    multiple=True,
    metavar="KEY=VALUE",
    help="Change a key of the spec, such as solver.seed=3. May repeat.",
)
choice = together(
    click.option(
        "--variables",
        multiple=True,
        metavar="NAMES",
        help='Analyse these: a name, a pattern such as "Q37*", or "Q1 to Q9". May repeat.',
    ),
    click.option(
        "--theme",
        "themes",
        multiple=True,
        type=click.IntRange(1),
        metavar="N",
        help="Analyse this battery of a data file, by its number. May repeat.",
    ),
    click.option(
        "--supplementary",
        multiple=True,
        metavar="NAMES",
        help="Place these on the map without a say in it. May repeat.",
    ),
    click.option("--weight", metavar="NAME", help="Weight the cases by this column."),
)
tables = click.option(
    "-t",
    "--table",
    "tables",
    multiple=True,
    type=Word([*ALL, "all"]),
    metavar="NAME",
    help="Show this table, or all, in place of the spec's choice. May repeat.",
)
decimals = click.option(
    "--decimals",
    type=click.IntRange(0, 15),
    default=3,
    metavar="N",
    help="Decimal places to print; CSV and JSON have them all. [default: 3]",
)
strict = click.option("--strict", is_flag=True, help="Exit 4 on a warning, and write nothing.")
bom = click.option(
    "--bom", is_flag=True, help="Mark CSV files as UTF-8, so that Excel shows their accents."
)
fail_on_advice = click.option(
    "--fail-on-advice", is_flag=True, help="Exit 4 if the report has advice, and write nothing."
)
destinations = together(
    click.option(
        "-f",
        "--format",
        type=Word(REPORT_FORMATS),
        metavar="FORMAT",
        help=f"{', '.join(REPORT_FORMATS)}. [default: by the extension of -o, else text]",
    ),
    click.option(
        "-o",
        "--output",
        "targets",
        multiple=True,
        type=click.Path(readable=False),
        metavar="PATH",
        help="Write here; DIR/ gets a file for each table. May repeat.",
    ),
)


def messages(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add -q, -v and --log, and act on them before the command starts."""

    @functools.wraps(command)
    def wrapped(quiet: bool, verbose: bool, log_file: Path | None, **arguments: Any) -> Any:
        if log_file and realpath(log_file) in map(realpath, arguments.get("targets", ())):
            raise OutputError(f"{log_file} is named for the log and a report. Give each its own.")
        console.set_up(quiet, verbose, log_file)
        return command(**arguments)

    options = together(
        click.option("-q", "--quiet", is_flag=True, help="Show no warnings and no progress."),
        click.option(
            "-v", "--verbose", is_flag=True, help="Say what was detected, and the timings."
        ),
        click.option(
            "--log",
            "log_file",
            type=PATH,
            metavar="FILE",
            help="Append steps and timings to a file.",
        ),
    )
    return options(wrapped)
