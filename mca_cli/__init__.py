"""Multiple correspondence analysis with SPSS-style reports. Only these names are public."""

from typing import TYPE_CHECKING, Any

from mca_cli.errors import AnalysisError, DataError, McaError, McaWarning, OutputError, SpecError
from mca_cli.version import __version__

if TYPE_CHECKING:
    from mca_cli.python import MCA, Result, load, run

__all__ = [
    "MCA",
    "AnalysisError",
    "DataError",
    "McaError",
    "McaWarning",
    "OutputError",
    "Result",
    "SpecError",
    "__version__",
    "load",
    "run",
]


def __getattr__(name: str) -> Any:
    """Import on first use, so that `mca --help` does not wait for NumPy and Arrow."""
    if name in ("MCA", "Result", "load", "run"):
        from mca_cli import python

        return getattr(python, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
