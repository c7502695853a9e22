"""Data and helpers that tests share."""

import os
import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

import mca_cli
from mca_cli.blocks import block as blocks
from mca_cli.data import source

ROOT = Path(__file__).parent.parent
SAMPLES = ROOT / "sample_data"
SPECS = ROOT / "specs"
COMMAND = [sys.executable, "-m", "mca_cli"]
# For an otherwise bare environment: another BLAS kernel would change the last digits.
BLAS = {name: value for name, value in os.environ.items() if name.startswith("OPENBLAS")}

# Ten cases on A, B and C, with the inertias on which prince 0.23 and FactoMineR 2.7 agree.
T_ROWS = ["111", "111", "121", "112", "221", "222", "232", "332", "332", "321"]
T_CSV = "A,B,C\n" + "".join(",".join(row) + "\n" for row in T_ROWS)
T_INERTIAS = [0.725010, 0.474008, 0.317702, 0.094622, 0.055325]


def run_cli(*args, **options):
    command = [*COMMAND, *map(str, args)]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120, **options)
    assert "Traceback" not in done.stderr, done.stderr
    return done


def fitted(data, /, **spec):
    """The Result of a spec on a DataFrame or a file. Warnings are left in `warnings`."""
    with warnings.catch_warnings(action="ignore", category=mca_cli.McaWarning):
        return mca_cli.run(spec, data)


def use_small_blocks(monkeypatch):
    """Batches of 64 rows, joined in twos."""
    monkeypatch.setattr(source, "BLOCK_ROWS", 64)
    monkeypatch.setattr(blocks, "FAIR_ROWS", 100)


def t_frame():
    return pd.DataFrame([list(row) for row in T_ROWS], columns=list("ABC"))


def survey(seed, cases=40, variables=4, gaps=0.0):
    """Related answers from 1 to 4, so that the leading eigenvalues stand apart."""
    random = np.random.default_rng(seed)
    values = random.normal(size=(cases, 1)) + 0.8 * random.normal(size=(cases, variables))
    codes = np.digitize(values, [-0.8, 0, 0.8]) + 1.0
    codes[:, 1:][random.random((cases, variables - 1)) < gaps] = np.nan
    return pd.DataFrame(codes, columns=[f"v{j + 1}" for j in range(variables)])


def dims(table, prefix="dim"):
    return table.filter(regex=rf"^{prefix}_\d+$").to_numpy(float)


def inertias(result):
    return result["model_summary"]["inertia"].to_numpy()[:-2]


def assert_same_up_to_sign(actual, expected, tolerance=1e-6):
    signs = np.sign(np.nansum(np.asarray(actual) * expected, axis=0))
    np.testing.assert_allclose(actual * signs, expected, atol=tolerance)
