"""A first spec for a data file: what `mca init` prints and `mca run DATA` runs."""

from mca_cli.starter.proposal import propose

__all__ = ["propose"]
