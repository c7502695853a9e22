"""Peak memory of a spec with `split`, `ticks` and `compute`, as the cases grow."""

import sys
from pathlib import Path

import click
import numpy as np
import pyarrow as pa
from pyarrow import csv

from benchmarks.timing import cost_of

_FOLDER = Path("build/bench").absolute()
_MCA = Path(sys.executable).with_name("mca")
_CHUNK = 100_000
_MOST_GROWTH = 1.15  # of the peak, between the last two sizes
_WAYS = ["Bus", "Car", "Bike", "Train", "Foot", "Tram", "Ferry", "Taxi"]
_SPEC = """\
weight: weight
variables:
  travel: {split: ";"}
  dish*: {ticks: true}
  bmi: {compute: "kg / (cm / 100) ** 2", discretize: {breaks: [18.5, 25]}}
  dishes: {compute: "SUM(dish1 TO dish8)"}
"""


@click.command()
@click.argument("sizes", nargs=-1, type=click.IntRange(_CHUNK))
def main(sizes: tuple[int, ...]) -> None:
    """Run the spec on files of so many cases. It fails if memory still grows at the largest."""
    _FOLDER.mkdir(parents=True, exist_ok=True)
    peaks = []
    for cases in sizes or (100_000, 1_000_000, 3_000_000, 9_000_000, 18_000_000):
        data = _file(cases)
        (spec := data.with_suffix(".yaml")).write_text(f"data: {data.name}\n{_SPEC}")
        peaks.append(cost_of([_MCA, "run", spec]).megabytes)
        print(f"{cases:>12,} cases {peaks[-1]:6.0f} MB", flush=True)
    sys.exit(len(peaks) > 1 and peaks[-1] > _MOST_GROWTH * peaks[-2])


def _file(cases: int) -> Path:
    if not (path := _FOLDER / f"{cases}-questionnaire.csv").exists():
        random, partial = np.random.default_rng(0), path.with_suffix(".partial")
        options = csv.WriteOptions(quoting_style="none")
        with csv.CSVWriter(partial, _table(1, random).schema, write_options=options) as writer:
            for start in range(0, cases, _CHUNK):
                writer.write_table(_table(min(_CHUNK, cases - start), random))
        partial.rename(path)
    return path


def _table(size: int, random: np.random.Generator) -> pa.Table:
    chosen = random.standard_normal(size) + random.standard_normal((16, size)) > 0.3
    cells = [";".join(way for k, way in enumerate(_WAYS) if bits >> k & 1) for bits in range(256)]
    columns = {"travel": pa.array(cells).take(2 ** np.arange(8) @ chosen[:8])}
    for number, ticked in enumerate(chosen[8:], 1):
        columns[f"dish{number}"] = pa.array(["", f"Dish {number}"]).take(ticked.astype(int))
    columns["kg"] = random.normal(70, 10, size).round(1)
    columns["cm"] = random.normal(170, 9, size).round(1)
    return pa.table(columns | {"weight": random.lognormal(0, 0.4, size).round(4)})


if __name__ == "__main__":
    main()
