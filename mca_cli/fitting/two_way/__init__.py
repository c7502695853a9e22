"""Simple correspondence analysis of a two-way table."""

from mca_cli.fitting.two_way.crossing import cross
from mca_cli.fitting.two_way.reading import read_table
from mca_cli.fitting.two_way.result import Points, TwoWayFit
from mca_cli.fitting.two_way.solving import TABLES_LACKING, check, fit

__all__ = ["TABLES_LACKING", "Points", "TwoWayFit", "check", "cross", "fit", "read_table"]
