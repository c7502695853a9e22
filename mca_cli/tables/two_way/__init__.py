"""The tables of simple correspondence analysis, laid out as by SPSS's CORRESPONDENCE."""

from mca_cli.tables.two_way.analysis import analysis_of

__all__ = ["analysis_of"]
