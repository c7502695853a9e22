"""`mca apply`: score new cases with a saved model."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import click

from mca_cli.cli import console, options
from mca_cli.errors import SpecError, quoted

if TYPE_CHECKING:
    from mca_cli.models.model import Gaps

_TYPED = (".sav", ".zsav", ".parquet")  # formats of data, where the others are of reports

_EXAMPLES = """\b
Examples:
  mca run survey.yaml --set save.model=model.json
  mca apply model.json week52.sav -o scores.csv
  mca apply model.json week52.sav --gaps fill -o scores.sav
  mca apply model.json - -f csv < week52.csv
"""


@click.command("apply", epilog=_EXAMPLES)
@click.argument("model", type=options.PATH)
@click.argument("data", type=options.PATH)
@options.destinations
@click.option(
    "-t", "--table", type=options.Word(["object_scores", "all"]), hidden=True, expose_value=False
)
@click.option(
    "--set",
    "overrides",
    multiple=True,
    metavar="data.KEY=VALUE",
    help="Say how to read the data. May repeat.",
)
@click.option(
    "--gaps",
    type=options.Word(["fill", "passive"]),
    help="Treat gaps as the fit did, or leave them out of the scores. "
    "The default is fill for a model with clusters or an index, and otherwise passive.",
)
@click.option(
    "--keep",
    multiple=True,
    metavar="COLUMNS",
    help="Copy these columns to the scores, as in wave,weight. May repeat.",
)
@options.together(options.bom, options.decimals, options.strict, options.messages)
def command(
    model: Path,
    data: Path,
    targets: tuple[str, ...],
    format: str | None,
    overrides: tuple[str, ...],
    gaps: "Gaps | None",
    keep: tuple[str, ...],
    bom: bool,
    decimals: int,
    strict: bool,
) -> None:
    """Score new cases with a saved model.

    They are placed as supplementary cases would be. Categories that the model has not seen are
    passive. If the model has clusters or an index, the cases get those too.
    """
    from mca_cli.cli.delivery import Delivery
    from mca_cli.coding.waves import alike
    from mca_cli.data.open.open_source import open_source
    from mca_cli.data.write.write_cases import write_batches
    from mca_cli.execution import refuse_warnings
    from mca_cli.fitting.case_results import labels_of
    from mca_cli.followups.catalogue import read_model
    from mca_cli.models.score_new_cases import apply_model
    from mca_cli.outputs import Outputs
    from mca_cli.report.options import Options
    from mca_cli.spec.data import DataSpec
    from mca_cli.spec.model import Spec
    from mca_cli.spec.reader import override

    if foreign := [setting for setting in overrides if not setting.startswith("data.")]:
        raise SpecError(
            f"--set {quoted(foreign[0])}: apply takes only keys of `data`, such as data.sheet=2. "
            "The model fixes the rest."
        )
    typed = [t for t in targets if not format and Path(t).suffix.lower() in _TYPED]
    reports = [t for t in targets if t not in typed]
    delivery = Delivery(reports, format, Options(decimals), way_to_data=".sav or .parquet for data")
    saved = read_model(model)
    reading = override(Spec(DataSpec(data)), overrides).data
    source = open_source(
        reading, "apply", partial(alike, saved.wordings) if saved.wordings else None
    )
    # A comma parts two names, unless it belongs to one.
    kept = [
        name for text in keep for name in ([text] if text in source.columns else text.split(","))
    ]
    analysis = apply_model(replace(saved, gaps=gaps), str(model), source, reading, kept)
    if strict:
        refuse_warnings(analysis.warnings)
    for warning in analysis.warnings:
        console.warn(warning)
    with Outputs(bom=bom) as outputs:
        outputs.protect([model, *source.paths])
        delivery.stage([analysis], outputs)
        for target in typed:
            assert analysis.case_data
            with outputs.file(Path(target)) as staged:
                names = (source.resolve(name, "--keep") for name in kept)
                labels = {name: source.info[name] for name in names if name in source.info}
                labels |= labels_of(saved.columns())
                write_batches(staged, analysis.case_data("object_scores"), labels)
    if delivery.targets or not typed:
        delivery.print([analysis])
