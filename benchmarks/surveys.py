"""Made-up surveys with a known kind of structure, written a million rows at a time."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyarrow as pa
from pyarrow import csv, parquet

_CHUNK = 1_000_000
_LABELS = pa.array(["Strongly disagree", "Disagree", "Neutral", "Agree", "Strongly agree"])


@dataclass(frozen=True)
class Survey:
    cases: int
    variables: int
    categories: int
    labelled: bool = False  # text labels, case weights and 5% gaps
    noise: bool = False  # no structure, so that the leading eigenvalues nearly tie
    suffix: str = ".csv"

    def file(self, folder: Path) -> Path:
        kind = "-labelled" * self.labelled + "-noise" * self.noise
        path = folder / f"{self.cases}x{self.variables}x{self.categories}{kind}{self.suffix}"
        if not path.exists():
            self._write(partial := path.with_suffix(".partial"))
            partial.rename(path)
        return path

    def _write(self, path: Path) -> None:
        tables = self._tables()
        first = next(tables)
        if self.suffix == ".csv":
            options = csv.WriteOptions(quoting_style="none")
            writer = csv.CSVWriter(path, first.schema, write_options=options)
        else:
            writer = parquet.ParquetWriter(path, first.schema)
        with writer:
            writer.write_table(first)
            for table in tables:
                writer.write_table(table)

    def _tables(self) -> Iterator[pa.Table]:
        """Each answer is a noisy reading of two traits, cut into equally likely categories."""
        random = np.random.default_rng(0)
        angles = np.linspace(0, 2.2, self.variables)
        cuts = np.quantile(
            random.standard_normal(10**6), np.arange(1, self.categories) / self.categories
        )
        signal = 0.0 if self.noise else 0.7
        for start in range(0, self.cases, _CHUNK):
            size = min(_CHUNK, self.cases - start)
            traits, columns = random.standard_normal((2, size)), {}
            for number, angle in enumerate(angles, 1):
                values = signal * (np.cos(angle) * traits[0] + np.sin(angle) * traits[1])
                values += np.sqrt(1 - signal**2) * random.standard_normal(size)
                columns[f"q{number}"] = self._column(np.searchsorted(cuts, values), random)
            if self.labelled:
                columns["w"] = pa.array(random.lognormal(0, 0.4, size).round(4))
            yield pa.table(columns)

    def _column(self, codes: np.ndarray, random: np.random.Generator) -> pa.Array:
        if self.labelled:
            return _LABELS.take(pa.array(codes, mask=random.random(len(codes)) < 0.05))
        return pa.array(codes + 1)
