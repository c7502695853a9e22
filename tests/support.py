"""Data and helpers that tests share."""

import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parent.parent
SAMPLES = ROOT / "sample_data"
SPECS = ROOT / "specs"
COMMAND = [sys.executable, "-m", "mca_cli"]

# Ten cases on A, B and C, with the inertias on which prince 0.23 and FactoMineR 2.7 agree.
T_ROWS = ["111", "111", "121", "112", "221", "222", "232", "332", "332", "321"]
T_CSV = "A,B,C\n" + "".join(",".join(row) + "\n" for row in T_ROWS)
T_INERTIAS = [0.725010, 0.474008, 0.317702, 0.094622, 0.055325]


def run_cli(*args, **options):
    command = [*COMMAND, *map(str, args)]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120, **options)
    assert "Traceback" not in done.stderr, done.stderr
    return done
