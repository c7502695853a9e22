"""Helpers for running scripts in-process."""

import pyarrow.parquet as pq
import pytest

from mca_cli.errors import McaError
from mca_cli.outputs import Outputs
from mca_cli.syntax.script import run_script
from tests.support import T_ROWS

# The ten cases of the shared table take up lines 1 to 13.
T = "DATA LIST /a b c 1-3.\nBEGIN DATA\n" + "\n".join(T_ROWS) + "\nEND DATA.\n"
MCA = "MULTIPLE CORRESPONDENCE VARIABLES=ALL /ANALYSIS=a b c /MAXITER=5000 /CRITITER=1e-14"


def write(folder, script):
    path = folder / "study.sps"
    path.write_bytes(script if isinstance(script, bytes) else script.encode())
    return path


def run(folder, script, **options):
    with Outputs() as outputs:
        return run_script(write(folder, script), outputs, **options)


def analysis(folder, script, **options):
    return run(folder, script, **options).analyses[-1]


def refusal(folder, script, code=2, **options):
    with pytest.raises(McaError) as caught:
        run(folder, script, **options)
    assert caught.value.exit_code == code, caught.value
    return str(caught.value).replace(f"{folder}/", "")


def saved(folder, script):
    """The data that a script leaves, by column."""
    run(folder, f"{script}\nSAVE OUTFILE='left.parquet'.")
    return pq.read_table(folder / "left.parquet").to_pydict()


def inertias(analysis):
    return [axis.inertia for axis in analysis.axes]


def column(analysis, table, name):
    return [row[name] for row in analysis.table(table).records()]


def seen(analysis):
    """The working data as an analysis saw it."""
    source = analysis.source
    return next(source.batches(source.columns)).to_pydict()
