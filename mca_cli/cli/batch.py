"""`mca batch`: many runs, and a summary of them."""

import sys
from pathlib import Path
from typing import Any

import click

from mca_cli.cli import console, options

_EXAMPLES = """\b
Examples:
  mca batch specs/ --out-dir reports --jobs 4
  mca batch "studies/**/*.sps" --out-dir reports -f html -f xlsx
  mca batch tracker.yaml --data "waves/*.sav" --out-dir out --log mca.log
"""


@click.command("batch", epilog=_EXAMPLES)
@click.argument("specs", metavar="SPEC...", nargs=-1, required=True, type=options.PATH)
@click.option(
    "--out-dir",
    required=True,
    type=options.PATH,
    metavar="DIR",
    help="Gets a folder for each run, summary.csv and index.html.",
)
@click.option(
    "--data",
    multiple=True,
    type=options.PATH,
    metavar="PATH",
    help="A file, folder or glob: run each spec on each file. May repeat.",
)
@click.option(
    "-f",
    "--format",
    "formats",
    multiple=True,
    default=["html"],
    type=options.Word(options.REPORT_FORMATS),
    metavar="FORMAT",
    help=f"{', '.join(options.REPORT_FORMATS)}. May repeat. [default: html]",
)
@options.together(options.tables, options.overrides, options.decimals, options.bom)
@options.together(options.strict, options.fail_on_advice)
@click.option(
    "--jobs",
    type=click.IntRange(1, 256),
    default=1,
    metavar="N",
    help="Runs at a time, each in a process of its own. [default: 1]",
)
@options.messages
def command(
    specs: tuple[Path, ...],
    out_dir: Path,
    data: tuple[Path, ...],
    formats: tuple[str, ...],
    decimals: int,
    bom: bool,
    jobs: int,
    **asked: Any,
) -> None:
    """Run many specs and scripts, or one over many data files.

    Each SPEC is a file, a folder or a glob. A run that fails stops no other, and makes the exit
    code 1. Warnings and advice go to the summary, so a batch that succeeds prints nothing.
    """
    from mca_cli.batch.conductor import Settings, run_batch
    from mca_cli.batch.plan import INDEX, plan
    from mca_cli.execution import RunRequest
    from mca_cli.report.options import Options

    settings = Settings(
        out_dir, formats, RunRequest(**asked), Options(decimals), processes=jobs, bom=bom
    )
    results = run_batch(plan(specs, data), settings)
    if failed := sum(result.failed for result in results):
        console.error(f"{failed:,} of {len(results):,} runs failed. See {out_dir / INDEX}.")
        sys.exit(1)
