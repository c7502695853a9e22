"""Simple correspondence analysis of a two-way table."""

from mca_cli.two_way.from_cases import cross
from mca_cli.two_way.from_table import read_table
from mca_cli.two_way.solver import TABLES_LACKING, TwoWaySolver
from mca_cli.two_way.two_way_fit import SidePoints, TwoWayFit

__all__ = ["TABLES_LACKING", "SidePoints", "TwoWayFit", "TwoWaySolver", "cross", "read_table"]
