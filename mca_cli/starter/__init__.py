"""The first look at a data file: what `mca run DATA` runs, and `init` and `describe` print."""

from mca_cli.starter.cli_choice import Choice, laid_over
from mca_cli.starter.first_look import FirstLook, first_look

__all__ = ["Choice", "FirstLook", "first_look", "laid_over"]
