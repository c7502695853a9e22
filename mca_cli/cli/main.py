"""The group of commands, and the way each ends: one message and an exit code."""

import sys
from importlib import import_module
from typing import Any

import click

from mca_cli.cli import console
from mca_cli.errors import McaError, fault, quoted, suggestion
from mca_cli.process.progress import log
from mca_cli.version import __version__

_COMMANDS = (
    "run",
    "init",
    "describe",
    "check",
    "convert",
    "batch",
    "apply",
    "example",
    "schema",
    "completion",
)

_EXAMPLES = """\b
Examples:
  mca example                           write a sample study to try
  mca describe survey.sav               list the questions and batteries
  mca run survey.sav --variables "Q3*"  analyse a battery
  mca init survey.sav -o survey.yaml    start a spec, to edit
  mca run survey.yaml -o report.html    tables and maps in one page
  mca run study.sps                     run SPSS syntax

\b
Exit codes: 0 done, 1 a fault in the program, 2 wrong usage or spec,
3 wrong data, 4 no analysis is possible, 5 an output could not be written.
"""


class _Commands(click.Group):
    """Imports only the command that is run."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        command: click.Command = import_module(f"mca_cli.cli.{cmd_name}").command
        return command

    def resolve_command(self, ctx: click.Context, args: list[str]) -> Any:
        if args[0] not in _COMMANDS and not ctx.resilient_parsing and not args[0].startswith("-"):
            hint = f"Try: mca run {args[0]}" if "." in args[0] else suggestion(args[0], _COMMANDS)
            ctx.fail(f"there is no command {quoted(args[0])}. {hint}")
        return super().resolve_command(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except (click.ClickException, click.exceptions.Exit, click.Abort):
            raise
        except BrokenPipeError:
            console.abandon_standard_output()
            sys.exit(0)
        except McaError as error:
            console.error(str(error))
            sys.exit(error.exit_code)
        except MemoryError:
            console.error("memory ran out. Use fewer categories or dimensions, or fewer --jobs.")
            sys.exit(4)
        except Exception as error:
            log.info("the fault arose here:", exc_info=True)
            console.error(fault(error))
            sys.exit(1)


@click.group(
    cls=_Commands, epilog=_EXAMPLES, context_settings={"help_option_names": ["-h", "--help"]}
)
@click.version_option(__version__, message="mca %(version)s")
def mca() -> None:
    """Multiple correspondence analysis, from a YAML spec or SPSS syntax."""
