"""A file of results for each case, row for row with the input."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import pyarrow as pa

from mca_cli.blocks.block import Block
from mca_cli.coding.coder import Cases, Coder
from mca_cli.data.source import ColumnInfo, Source, name_key, unique_names
from mca_cli.data.write.join_results import beside_rows
from mca_cli.data.write.write_cases import write_batches
from mca_cli.fitting import case_results
from mca_cli.fitting.fit import Fit
from mca_cli.saving.further_columns import as_numbers, id_columns, made_columns


@dataclass(frozen=True)
class CaseWriter:
    """Writes one kind of result, here or on a worker."""

    make: case_results.Maker
    names: list[str]  # of the columns after case, id and role
    info: Mapping[str, ColumnInfo]
    beside_input: bool
    codes_as_numbers: bool
    ids_as_numbers: bool
    na_values: tuple[str, ...] | None
    weight: str | None
    lists: set[str]  # the columns that the spec splits, in which 1,10 is no number

    @staticmethod
    def of(fit: Fit, source: Source, kind: str, target: Path) -> "CaseWriter":
        spss = target.suffix.lower() in (".sav", ".zsav")
        beside_input = kind == "data"
        taken = set(map(name_key, source.columns)) if beside_input else set()
        info = _described(fit, kind, spss, taken)
        further = made_columns(fit) if beside_input else id_columns(fit, source)
        infos = [*info.values(), *(column.info for column in further)]
        earlier = source.columns if beside_input else ()
        names = unique_names([*earlier, *info, *(column.name for column in further)])[
            len(earlier) :
        ]
        info = {**(source.info if beside_input else {}), **dict(zip(names, infos, strict=True))}
        make = case_results.maker(fit, "object_scores" if beside_input else kind)
        numbers = kind == "discretized" and target.suffix.lower() != ".csv"
        # MATCH FILES needs the key to keep its type.
        key = source.info.get(fit.spec.id or "", ColumnInfo()).format or ""
        ids = (
            (spss or target.suffix.lower() == ".dta")
            and not beside_input
            and key.startswith(("F", "N"))
        )
        weight = source.weight if beside_input else None
        na_values = fit.spec.data.na_values
        lists = {v.split_from for v in fit.spec.variables if v.split_from}
        return CaseWriter(
            make=partial(_with_further, make, [column.values for column in further]),
            names=names,
            info=info,
            beside_input=beside_input,
            codes_as_numbers=numbers,
            ids_as_numbers=ids,
            na_values=na_values,
            weight=weight,
            lists=lists,
        )

    def batch(self, cases: Cases) -> pa.RecordBatch:
        batch = self.make(cases)
        count = len(self.names)
        identity = ["case"] if self.beside_input else batch.schema.names[:-count]
        results = batch.columns[-count:]
        results = list(map(as_numbers, results)) if self.codes_as_numbers else results
        columns = [*batch.columns[: len(identity)], *results]
        if self.ids_as_numbers:
            columns[identity.index("id")] = batch["id"].cast(pa.float64())
        return pa.RecordBatch.from_arrays(columns, unique_names([*identity, *self.names]))

    def write(
        self, path: Path, source: Source, batches: Iterable[pa.RecordBatch], first: int = 1
    ) -> list[str]:
        """`first` is the number of the case in the top row of `source`."""
        if self.beside_input:
            as_text = path.suffix.lower() == ".csv"
            batches = beside_rows(
                source=source,
                results=batches,
                as_text=as_text,
                na_values=self.na_values,
                lists=self.lists,
                first=first,
            )
        return write_batches(path, batches, self.info, self.weight)

    def write_blocks(
        self, coder: Coder, path: Path, part: Source, blocks: list[Block]
    ) -> list[str]:
        batches = (self.batch(coder(block)) for block in blocks)
        return self.write(path, part, batches, blocks[0].first)


def _with_further(
    make: case_results.Maker, further: Sequence[Callable[[Cases], pa.Array]], cases: Cases
) -> pa.RecordBatch:
    batch = make(cases)
    for values in further:
        batch = batch.append_column("", values(cases))  # the writer names them
    return batch


def _described(fit: Fit, kind: str, spss: bool, taken: set[str]) -> dict[str, ColumnInfo]:
    """The name and labels of each column of results. An SPSS file gets SPSS's names."""
    numbers = range(1, fit.dimensions + 1)
    variables = fit.variables
    if kind == "discretized":
        books = [variable.codebook for variable in variables]
        labels = [
            {
                c: t
                for c, t in zip(b.categories, b.labels, strict=True)
                if c != t and not b.deviation
            }
            for b in books
        ]
        return {v.name: ColumnInfo(v.label, own) for v, own in zip(variables, labels, strict=True)}
    if kind == "transformed":
        return {
            f"TRA{k}_{s}_1" if spss else f"{v.name}_{s}": ColumnInfo(
                f"{v.label} Quantification" + (f" dimension {s}" if v.level == "nominal" else "")
            )
            for k, v in enumerate(variables, 1)
            for s in (numbers if v.level == "nominal" else [1])
        }
    run = 1
    while any(f"obsco{s}_{run}" in taken for s in numbers):
        run += 1
    scores = {
        f"OBSCO{s}_{run}" if spss else f"dim_{s}": ColumnInfo(
            fit.spec.names.of_dimension(s).name or f"Object scores dimension {s}"
        )
        for s in numbers
    }
    return scores | case_results.labels_of(fit.columns)
