"""The Python interface: frames in, and frames out. Start with result.py.

`run` and the estimator go through execution.py, as the command line does.
"""

from mca_cli.python.estimator import MCA, load
from mca_cli.python.result import Result, run

__all__ = ["MCA", "Result", "load", "run"]
