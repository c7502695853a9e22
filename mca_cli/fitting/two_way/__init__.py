"""Simple correspondence analysis of a two-way table."""

from mca_cli.fitting.two_way.crossing import cross
from mca_cli.fitting.two_way.reading import read_table
from mca_cli.fitting.two_way.result import SidePoints, TwoWayFit
from mca_cli.fitting.two_way.solving import TABLES_LACKING, TwoWaySolver

__all__ = ["TABLES_LACKING", "SidePoints", "TwoWayFit", "TwoWaySolver", "cross", "read_table"]
