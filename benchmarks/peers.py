"""prince and FactoMineR: each does the default report's job, and saves its inertias."""

import shutil
import subprocess
import sys
from pathlib import Path

from benchmarks.timing import Command, output_of

_PRINCE = """
import sys, pandas, prince
data = pandas.read_csv(sys.argv[1], dtype="category", usecols=lambda name: name != "weight")
mca = prince.MCA(n_components=2, random_state=0).fit(data)
print(mca.column_coordinates(data), mca.column_contributions_)
print(*mca.eigenvalues_, file=open(sys.argv[2], "w"))
"""

_FACTOMINER = """
files <- commandArgs(TRUE)
data <- read.csv(files[1], colClasses = "factor")
weights <- if (!is.null(data$weight)) as.numeric(as.character(data$weight))
data$weight <- NULL
mca <- FactoMineR::MCA(data, ncp = 2, row.w = weights, graph = FALSE)
print(mca$var)
cat(format(mca$eig[1:2, 1], digits = 15), file = files[2])
"""


def prince(folder: Path) -> Command:
    """In an environment of its own, since it pins its own versions of NumPy and pandas."""
    python = folder / "prince" / "bin" / "python"
    if not (done := folder / "prince" / "installed").exists():
        output_of([sys.executable, "-m", "venv", folder / "prince"])
        output_of([python, "-m", "pip", "install", "--quiet", "prince"])
        done.touch()
    return [python, "-c", _PRINCE]


def factominer() -> Command | None:
    if not shutil.which("Rscript"):
        return None
    present = subprocess.run(["Rscript", "-e", "library(FactoMineR)"], capture_output=True)
    return (
        None if present.returncode else ["Rscript", "-e", "; ".join(_FACTOMINER.split("\n")[1:-1])]
    )
