"""`mca init`: a commented starter spec."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING

import click

from mca_cli.cli import console, options
from mca_cli.errors import OutputError, SpecError, quoted

if TYPE_CHECKING:
    from mca_cli.spec.model import Spec

_EXAMPLES = """\b
Examples:
  mca init survey.sav -o survey.yaml
  mca init survey.sav --ask -o survey.yaml
  mca init survey.sav --variables "Q37*" --supplementary sex --weight wt
  mca init survey.xlsx --set data.sheet=Answers
  mca init "waves/*.csv" --set data.skip_rows=1
"""

reading = click.option(
    "--set",
    "overrides",
    multiple=True,
    metavar="data.KEY=VALUE",
    help="Say how to read the data. May repeat.",
)


@click.command("init", epilog=_EXAMPLES)
@click.argument("data", type=options.PATH)
@click.option(
    "-o",
    "--output",
    type=options.PATH,
    metavar="FILE",
    help="Write the spec to this new file.",
)
@click.option("--ask", is_flag=True, help="Choose the themes, weight and background at a terminal.")
@options.together(options.choice, reading, options.messages)
def command(
    data: Path,
    output: Path | None,
    ask: bool,
    overrides: tuple[str, ...],
    variables: tuple[str, ...],
    themes: tuple[int, ...],
    supplementary: tuple[str, ...],
    weight: str | None,
) -> None:
    """Print a commented starter spec that runs as it is.

    It holds the decisions of a first look: which columns are variables, the batteries, tick boxes
    and non-answers, and the weight to turn on.
    """
    from mca_cli.data.open.open_source import open_source
    from mca_cli.outputs import Outputs
    from mca_cli.starter.ask import Terminal, asked
    from mca_cli.starter.cli_choice import Choice
    from mca_cli.starter.output.explain import check_enough
    from mca_cli.starter.output.init_yaml import commented
    from mca_cli.starter.propose import draft, outline

    given = reading_of(data, overrides, "init")
    if output and output.is_file():
        raise OutputError(f"{output} exists already. Remove it, or give another name.")
    if ask and not _has_a_person(data):
        raise SpecError(
            "--ask needs a person at a terminal. In a pipe or a scheduled job, choose with "
            "--theme, --weight and --supplementary."
        )
    source = open_source(given.data, "init")
    choice = Choice(variables, supplementary, weight, themes)
    whole = None
    if ask:
        whole = outline(source, given)
        source = whole.source
        choice = asked(whole, given, choice, Terminal(_say, _ask))
    proposal = draft(source, given, choice, whole)
    check_enough(proposal)
    text = commented(proposal, output.parent if output else Path()).encode()
    for warning in source.warnings:
        console.warn(warning)
    if output:
        with Outputs() as outputs, outputs.file(output) as staged:
            staged.write_bytes(text)
    else:
        with console.standard_output() as stream:
            stream.write(text)


def _has_a_person(data: Path) -> bool:
    is_terminal = all(stream and stream.isatty() for stream in (sys.stdin, sys.stderr))
    return is_terminal and data != Path("-")


def _say(text: str) -> None:
    """On standard error, because the spec may go to standard output."""
    click.echo(text, err=True)


def _ask(question: str) -> str:
    click.echo(f"{question}: ", nl=False, err=True)
    if not (answer := sys.stdin.readline()):
        raise click.Abort
    return answer


def reading_of(data: Path, overrides: tuple[str, ...], command: str) -> "Spec":
    """A spec that says only how to read the data."""
    from mca_cli.spec.data import DataSpec
    from mca_cli.spec.model import Spec
    from mca_cli.spec.reader import override

    if foreign := [setting for setting in overrides if not setting.startswith("data.")]:
        raise SpecError(
            f"--set {quoted(foreign[0])}: {command} takes only keys of `data`, such as "
            "data.sheet=2. The others go into a spec, or to `mca run`."
        )
    return override(Spec(DataSpec(data)), overrides)
