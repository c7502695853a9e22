"""Made-up surveys with a known kind of structure, written a million rows at a time."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyarrow as pa
from pyarrow import csv, parquet

_CHUNK = 1_000_000
_ANSWERS = ["Strongly disagree", "Disagree", "Neutral", "Agree", "Strongly agree", "Don't know"]


@dataclass(frozen=True)
class Survey:
    cases: int
    variables: int
    categories: int = 5
    # As a questionnaire is stored: labels, 3% don't-knows, 2% gaps and a weight.
    labelled: bool = False
    groups: int = 0  # values of a further column, `region`
    noise: bool = False  # no structure, so that the leading eigenvalues nearly tie
    suffix: str = ".csv"
    gaps: float = 0.0  # the share of empty cells among plain codes
    battery: int = 0  # so many variables share a stem, as in q3_1, q3_2
    own_file: Path | None = None  # a real survey, in place of the made-up one

    def file(self, folder: Path) -> Path:
        if self.own_file:
            return self.own_file
        kind = "-answers" * self.labelled + "-groups" * bool(self.groups) + "-noise" * self.noise
        kind += "-gaps" * bool(self.gaps) + "-batteries" * bool(self.battery)
        path = folder / f"{self.cases}x{self.variables}x{self.categories}{kind}{self.suffix}"
        if not path.exists():
            write = self._write_statistical if self._is_statistical else self._write
            write(partial := path.with_suffix(".partial"))
            partial.rename(path)
        return path

    @property
    def _is_statistical(self) -> bool:
        return self.suffix in (".sav", ".dta")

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

    def _write_statistical(self, path: Path) -> None:
        import pyreadstat

        frame = pa.concat_tables(self._tables()).to_pandas()
        questions = [name for name in frame if name.startswith("q")]
        labels = {name: dict(enumerate(_ANSWERS, 1)) for name in questions}
        if self.suffix == ".sav":
            pyreadstat.write_sav(frame, str(path), variable_value_labels=labels, row_compress=True)
        else:  # in bytes, as Stata's `compress` leaves them
            frame = frame.astype(dict.fromkeys(questions, "Int8"))
            frame.to_stata(path, write_index=False, version=118, value_labels=labels)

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
                columns[self._name(number)] = self._column(np.searchsorted(cuts, values), random)
            if self.labelled:
                columns["weight"] = pa.array(random.lognormal(0, 0.4, size).round(4))
            if self.groups:
                columns["region"] = pa.array(random.integers(1, self.groups + 1, size))
            yield pa.table(columns)

    def _name(self, number: int) -> str:
        if not self.battery:
            return f"q{number}"
        question, item = divmod(number - 1, self.battery)
        return f"q{question + 1}_{item + 1}"

    def _column(self, codes: np.ndarray, random: np.random.Generator) -> pa.Array:
        if not self.labelled:
            return pa.array(
                codes + 1, mask=random.random(len(codes)) < self.gaps if self.gaps else None
            )
        chance = random.random(len(codes))
        codes, gaps = np.where(chance > 0.97, len(_ANSWERS) - 1, codes), chance < 0.02
        if self._is_statistical:
            return pa.array(codes + 1, mask=gaps)
        return pa.array(_ANSWERS).take(pa.array(codes, mask=gaps))
