"""The choices that a first look offers, each with its command."""

from collections.abc import Iterator, Sequence

from mca_cli.phrases import counted
from mca_cli.starter.cli_choice import Choice
from mca_cli.starter.columns.batteries import wording
from mca_cli.starter.columns.value_summary import clipped
from mca_cli.starter.output.commands import Commands
from mca_cli.starter.proposal import Proposal
from mca_cli.starter.themes import Theme, background

_MOST_THEMES = 20
_MOST_ANSWERS_READ = 2e7  # in a larger file, each theme would take a pass of its own
_MOST_BACKGROUND = 4
_LONGEST_QUESTION = 110


def theme_lines(themes: Sequence[Theme]) -> Iterator[str]:
    for theme in themes:
        battery = theme.battery
        line = f"  {theme.number}. {battery.title} ({counted(len(battery.items), 'item')}"
        if _is_quick(theme) and theme.cases:
            line += f", {counted(theme.cases, 'case')}"
        yield f"{line}). {theme.reading if _is_quick(theme) else ''}".rstrip()


def lead_with(themes: Sequence[Theme], choice: Choice, commands: Commands) -> Iterator[str]:
    """The opening of the report on a wide file."""
    whole = themes[0].whole
    largest = sorted(themes, key=lambda theme: -theme.battery.alike)[:_MOST_THEMES]
    which = "Each" if len(largest) == len(themes) else f"Each of the largest {len(largest)}"
    yield (
        f"{whole.source.name} has {len(themes):,} themes, or batteries of questions, and a study "
        f"usually takes one. {which} is {'analysed alone' if _is_quick(themes[0]) else 'listed'} "
        "here:"
    )
    yield from theme_lines(sorted(largest, key=lambda theme: theme.number))
    unused = whole.unused_weight
    weight = choice.weight or (unused.name if unused else None)
    yield "To see one in full, and to list every theme and question:"
    yield commands.run(choice._replace(themes=[max(largest, key=_promise).number], weight=weight))
    yield commands.describe()
    yield "The rest of this report takes all the columns at once, and is only an overview."


def mention(themes: Sequence[Theme], choice: Choice, commands: Commands) -> Iterator[str]:
    """For a file that is narrow enough to be read as a whole."""
    if asked := [theme for theme in themes if _is_asked(theme)]:
        largest = max(asked, key=lambda theme: theme.battery.alike)
        yield f"There are {len(themes)} themes, which `-t themes` lists. To analyse one alone:"
        yield commands.run(choice._replace(themes=[largest.number]))


def background_of(
    proposal: Proposal, whole: Proposal, choice: Choice, commands: Commands
) -> Iterator[str]:
    names = background(whole, proposal.chosen.active)
    names = [name for name in names if name.isprintable()][:_MOST_BACKGROUND]
    if not names:
        return
    yield "These may be background variables. Those that go most with the theme come first:"
    yield from (f"  {titled(whole, name)}" for name in names)
    yield "To place them on the map, without a say in it:"
    yield commands.run(choice._replace(supplementary=names))


def titled(whole: Proposal, name: str) -> str:
    """A column's name, and its label if it has one."""
    return clipped(": ".join(filter(None, [name, wording(whole.by_name[name])])), _LONGEST_QUESTION)


def _is_quick(theme: Theme) -> bool:
    return theme.whole.cases * len(theme.whole.profiles) <= _MOST_ANSWERS_READ


def _is_asked(theme: Theme) -> bool:
    """Of most people, or the first look would have left it out."""
    return any(name not in theme.whole.left_out for name in theme.battery.names)


def _promise(theme: Theme) -> tuple[bool, bool, bool, int]:
    """A sound theme that was put to most people, on a scale, and then the longest."""
    battery = theme.battery
    has_scale = 2 < len(battery.items[0].answer_counts) < 12
    return not _is_quick(theme) or theme.is_sound, _is_asked(theme), has_scale, battery.alike
