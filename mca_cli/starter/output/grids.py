"""The commands that map the grids of a file."""

from collections.abc import Iterator

from mca_cli.errors import listed
from mca_cli.starter.cli_choice import Choice
from mca_cli.starter.output.commands import Commands
from mca_cli.starter.proposal import Proposal

_MOST_VALUES = 15  # of a column that could be a cell
_MOST_GRIDS = 5
_FEWEST_COLUMNS = 9


def grid_offers(proposal: Proposal, commands: Commands) -> Iterator[str]:
    values = {
        profile.name: [value for value in profile.categories if value not in profile.silent]
        for profile in proposal.profiles
        if profile.distinct <= _MOST_VALUES
    }
    if len(values) < _FEWEST_COLUMNS or proposal.spec.data.layout != "cases":
        return
    from mca_cli.two_way.grid.recognise import find_grids

    weight = proposal.spec.weight.column if proposal.spec.weight else None
    for found in find_grids(proposal.source, values)[:_MOST_GRIDS]:
        counting = ", counting the highest ratings" if found.grid.counts else ""
        yield (
            f"A grid crosses {listed(found.rows, 2)} with {listed(found.columns, 2)}. "
            f"To map it{counting}:"
        )
        settings = [*commands.settings, "method=ca", found.setting]
        yield commands._replace(settings=settings).run(Choice(weight=weight))
