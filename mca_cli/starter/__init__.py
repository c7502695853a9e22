"""The first look at a data file: what `mca run DATA` runs, and `init` and `describe` print."""

from mca_cli.data.source import Source
from mca_cli.spec.data import DataSpec
from mca_cli.spec.model import Spec
from mca_cli.starter.choice import Choice, laid_over
from mca_cli.starter.look import FirstLook, first_look

__all__ = ["Choice", "FirstLook", "first_look", "laid_over"]


def propose(source: Source, data: DataSpec) -> FirstLook:
    return first_look(Spec(data), source, Choice())
