"""A script's data as the analysis and the writers read it."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

import pyarrow as pa

from mca_cli.data.source import BLOCK_ROWS, Source
from mca_cli.errors import quoted
from mca_cli.expressions.tokens import Command
from mca_cli.expressions.values import to_arrow
from mca_cli.syntax.interpreter.dated_columns import codes_spelled, spelled
from mca_cli.syntax.interpreter.working_data import ScriptData


class DatasetSource(Source):
    """The data must not change any more. `reader` is the command that it is for."""

    def __init__(self, dataset: ScriptData, reader: Command) -> None:
        file = dataset.file.source if dataset.file else None
        names = [variable.name for variable in dataset.variables]
        name = file.name if file else dataset.made_by.start.place
        super().__init__(name, names, file.paths if file else ())
        self.info = {
            v.name: replace(v.info, format=f"A{v.width}") if v.width else codes_spelled(v.info)
            for v in dataset.variables
        }
        self._dataset = dataset
        self._reader = reader
        self._variables = dict(zip(self.columns, dataset.variables, strict=True))

    def batches(
        self, columns: Sequence[str], categorical: Collection[str] = ()
    ) -> Iterator[pa.RecordBatch]:
        for name in columns:
            if save := self._variables[name].unknown:
                raise save.refusal(self._reader, quoted(name))
        variables = [self._variables[name] for name in columns]
        arrays = [to_arrow(spelled(each, self._dataset.values(each))) for each in variables]
        whole = pa.RecordBatch.from_arrays(arrays, list(columns))
        for start in range(0, max(whole.num_rows, 1), BLOCK_ROWS):
            yield whole.slice(start, BLOCK_ROWS)

    def locate(self, row: int) -> str:
        file = self._dataset.file
        if file is None:
            return self.name
        return file.source.locate(int(self._dataset.rows[row - 1]) + 1)
