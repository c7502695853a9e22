"""The files of `save`: results for each case, row for row with the input, and the model."""

import os
import re
from contextlib import ExitStack
from dataclasses import fields, replace
from functools import partial
from pathlib import Path

import numpy as np
import pyarrow as pa

from mca_cli.blocks.block import Block
from mca_cli.blocks.value_sets import Condition
from mca_cli.coding.coder import Cases
from mca_cli.coding.dask_store import DaskStore, PartWriter
from mca_cli.data.arrow import from_numpy
from mca_cli.data.write.write_cases import check_format
from mca_cli.errors import OutputError
from mca_cli.fitting.case_results import Maker
from mca_cli.models.file import model_json
from mca_cli.models.model import Model
from mca_cli.notes import Advice
from mca_cli.outputs import Outputs
from mca_cli.paths import relative
from mca_cli.report.analysis import Analysis
from mca_cli.saving.case_files import CaseWriter
from mca_cli.spec.model import Save, Spec
from mca_cli.tables.multiple import Fitted

_MODEL_START = re.compile(rb'(?s).{0,9}?\{.*"format"\s*:\s*"%b"' % model_json.FORMAT.encode())


def targets_of(spec: Spec) -> dict[str, Path]:
    targets = {field.name: getattr(spec.save, field.name) for field in fields(Save)}
    return {kind: target for kind, target in targets.items() if target}


def check_targets(spec: Spec, outputs: Outputs, in_parts: bool = False) -> None:
    """Refuse before the work what would be refused after it."""
    for kind, target in targets_of(spec).items():
        if kind != "model":
            check_format(target, spec.origin.of("save", kind))
        if spec.by:
            continue  # each group has a name of its own
        if kind == "model":
            _check_model_target(target, spec, outputs)
        elif not in_parts or kind == "typing_tool":
            outputs.check(target)
        elif target.is_file():
            raise OutputError(
                f"{target} is a file, but with --scheduler it would be a folder of parts. "
                "Remove it, or save to another name."
            )


def planned(outputs: Outputs) -> list[str]:
    """For `mca check`: a line on each file that a run would write."""
    return [
        f"A run would {'replace' if os.path.lexists(target) else 'write'} {target}"
        for target in outputs.expected
    ]


def _check_model_target(target: Path, spec: Spec, outputs: Outputs) -> None:
    """Any suffix will do for a model, so a spec from someone else could name any file."""
    target = outputs.placed(target)
    outputs.check(target)
    real = Path(os.path.realpath(target))
    place = spec.origin.of("save", "model")
    if real.is_file() and real.stat().st_size:
        if not _is_model(real):
            raise OutputError(
                f"{place}: {target} exists and is not a model of mca, so it is not replaced. "
                "Save to another name, such as model.json."
            )
    elif _is_hidden(real, spec.origin.path.parent if spec.origin.path else Path()):
        raise OutputError(
            f"{place}: {target} would be a hidden file. Save to another name, such as model.json."
        )


def _is_model(file: Path) -> bool:
    try:
        with file.open("rb") as stream:
            return bool(_MODEL_START.match(stream.read(2**16)))
    except OSError:
        return False


def _is_hidden(file: Path, home: Path) -> bool:
    """By its own name, or by a folder on the way from `home`. A JSON file starts no program."""
    if file.suffix == ".json":
        return False
    return any(
        part.startswith(".") and part != ".." for part in relative(file, home.resolve()).parts
    )


def save(analysis: Analysis, outputs: Outputs) -> None:
    if not isinstance(analysis, Fitted):
        return
    fit = analysis.fit
    source = analysis.source
    for kind, target in targets_of(analysis.spec).items():
        if kind == "model":
            _check_model_target(target, analysis.spec, outputs)
            with outputs.file(target) as staged:
                staged.write_bytes(model_json.to_json(Model.of(fit)).encode())
            continue
        if kind == "typing_tool":
            from mca_cli.saving.typing_tool import workbook

            with outputs.file(target) as staged:
                staged.write_bytes(workbook(analysis))
            continue
        if target.suffix.lower() == ".xlsx" and not analysis.spec.group_column:
            from mca_cli.data.formats.excel.xlsx_write import check_size

            check_size(fit.sample.sums.counts.total.cases + 1, 1)  # before a million are written
        writer = CaseWriter.of(fit, source, kind, target)
        if kind == "data" and source.has_response_sets and target.suffix.lower() == ".sav":
            analysis.notes.advise(Advice("option", f"{target.name} has no multiple response sets."))
        if kind == "data" and (column := analysis.spec.group_column):
            writer = _for_group(writer, column, fit.sample.coder.selection.filter[column])
        if isinstance(store := fit.sample.blocks, DaskStore):
            write = partial(writer.write_blocks, fit.sample.coder)
            losses = _save_parts(store, write, target, outputs)
        else:
            batches = fit.sample.map(writer.batch, f"Saving {target.name}")
            with outputs.file(target) as staged:
                losses = writer.write(staged, source, batches)
        if kind == "data":
            source.check_unchanged()
        analysis.notes.warn(*(f"{target.name}: {loss}" for loss in losses))


def _for_group(writer: CaseWriter, column: str, condition: Condition) -> CaseWriter:
    """Its file may go to a client, who must see neither the rows nor the names of the others."""
    info = dict(writer.info)
    if column in info:
        labels = info[column].value_labels.items()
        own = {code: label for code, label in labels if code in condition.wanted.values}
        info[column] = replace(info[column], value_labels=own)
    return replace(writer, info=info, make=partial(_own_rows, writer.make, column, condition))


def _own_rows(make: Maker, column: str, condition: Condition, cases: Cases) -> pa.RecordBatch:
    rows = np.flatnonzero(condition.holds(cases.block.columns[column]))
    return make(cases).take(from_numpy(rows))


def _save_parts(
    store: DaskStore[Block], write: PartWriter, folder: Path, outputs: Outputs
) -> list[str]:
    """The target is a folder, with a file for each part of the data."""
    targets = [folder / f"part-{n + 1:05}{folder.suffix}" for n in range(store.part_count)]
    if stale := sorted(set(folder.glob("part-*")) - set(targets)):
        raise OutputError(
            f"{stale[0]} is left from a run with more parts, and would pass for this run's. "
            "Remove it, or save to another name."
        )
    with ExitStack() as staging:
        paths = [staging.enter_context(outputs.file(target)).absolute() for target in targets]
        return store.write_parts(write, paths)
