"""Read the respondents of a grid, with their weights, filters and groups."""

from dataclasses import replace
from typing import NamedTuple

from mca_cli.coding.dataset import Dataset, Loader
from mca_cli.coding.resolve.resolve_spec import resolve
from mca_cli.data.source import Source, name_key
from mca_cli.errors import SpecError, quoted
from mca_cli.notes import Notes
from mca_cli.spec.model import Spec, VariableSpec
from mca_cli.two_way.grid.answers import Reader, reader_of
from mca_cli.two_way.grid.cells import Cells, find_cells

# The keys that say which cases there are, and what their values mean.
_OF_CASES = ("data", "weight", "filter", "by", "defaults", "non_answers", "origin", "words")


class Respondents(NamedTuple):
    dataset: Dataset  # its spec has a variable for each cell
    cells: Cells
    reader: Reader


def read_respondents(spec: Spec, source: Source, notes: Notes, load: Loader) -> Respondents:
    """The cells are read as the variables of any questionnaire would be."""
    cells = find_cells(spec, source, notes)
    with_options = {name_key(variable.name) for variable in spec.variables}
    plain = [VariableSpec(name) for name in cells.names if name_key(name) not in with_options]
    questionnaire = Spec(
        variables=(*plain, *spec.variables),
        **{key: getattr(spec, key) for key in _OF_CASES},
    )
    questionnaire = resolve(questionnaire, source, notes)
    for variable in questionnaire.variables:
        if variable == VariableSpec(variable.name) and variable.name not in cells.places:
            raise SpecError(
                f"{spec.origin.of('variables')}: {quoted(variable.name)} is no cell of the grid. "
                "Remove it. The grid's own columns go under `grid.variables`."
            )
    dataset = Dataset.read(questionnaire, source, notes, load)
    read = dataset.spec
    spec = replace(
        spec,
        variables=read.variables,
        **{key: getattr(read, key) for key in _OF_CASES},
    )
    dataset = replace(dataset, spec=spec)
    return Respondents(dataset, cells, reader_of(dataset, cells.names))
