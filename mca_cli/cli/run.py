"""`mca run`: a spec in, a report out."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from mca_cli.cli import console, options
from mca_cli.process.threads import use_threads

_EXAMPLES = """\b
Examples:
  mca run survey.sav --theme 3
  mca run survey.sav --variables "Q37*" --supplementary sex --weight wt
  mca run survey.yaml
  mca run survey.yaml -o report.html -o tables.xlsx
  mca run survey.yaml -t object_scores -f csv | head
  mca run survey.yaml --set dimensions=3 --set method=adjusted
  mca run study.sps --data wave2.sav
  gunzip -c big.csv.gz | mca run survey.yaml --data -
"""


@click.command("run", cls=options.SpecCommand, epilog=_EXAMPLES)
@click.argument("spec", type=options.PATH)
@options.together(options.data, options.choice)
@options.together(options.destinations, options.tables, options.overrides)
@click.option("--plots", type=options.PATH, metavar="DIR", help="Write each figure to this folder.")
@click.option(
    "--plot-format",
    type=options.Word(["svg", "png", "pdf"]),
    default="svg",
    help="Of --plots. [default: svg]",
)
@click.option("--bare", is_flag=True, help="With --plots, put titles and captions in text files.")
@click.option("--map", "text_map", is_flag=True, help="End a text report with a character map.")
@options.together(options.decimals, options.bom, options.strict, options.fail_on_advice)
@click.option(
    "--fail-on-drift",
    is_flag=True,
    help="With `compare`: write the report, then exit 6 if the latest wave has drifted.",
)
@click.option(
    "--jobs", type=click.IntRange(1, 256), metavar="N", help="Threads. [default: one for each core]"
)
@click.option(
    "--scheduler", metavar="ADDRESS", help="Work on this Dask cluster, or on a new `local` one."
)
@options.messages
def command(
    targets: tuple[str, ...],
    format: str | None,
    plots: Path | None,
    plot_format: str,
    bare: bool,
    text_map: bool,
    decimals: int,
    bom: bool,
    jobs: int | None,
    scheduler: str | None,
    **asked: Any,
) -> None:
    """Run a YAML spec or an SPSS script, and print its report.

    SPEC may also be a data file, which then gets a first look.
    """
    from mca_cli import execution
    from mca_cli.cli.delivery import Delivery
    from mca_cli.outputs import Outputs
    from mca_cli.report.options import Options

    use_threads(jobs)
    delivery = Delivery(
        targets,
        format,
        Options(decimals, text_map=text_map),
        way_to_data="`save` in the spec",
        way_to_figures="--plots DIR",
    )
    request = execution.RunRequest(**asked, reports=delivery.files)
    if scheduler:
        from mca_cli.coding.dask_store import cluster

        # Tables are built on demand, so the cluster must last as long as the command.
        request = replace(
            request, load=click.get_current_context().with_resource(cluster(scheduler))
        )
    with Outputs(bom=bom) as outputs:
        run = execution.execute(request, outputs)
        if plots:
            from mca_cli.report.figures.export import write_plots

            write_plots(run.analyses, plots, plot_format, outputs, bare)
        delivery.stage(run.analyses, outputs)
        execution.refuse_doubts(run, request)
    try:
        delivery.print(run.analyses)
    finally:  # after the report, which would scroll them off the screen
        for warning in run.all_warnings:
            console.warn(warning)
    execution.ring_on_drift(run, request)
