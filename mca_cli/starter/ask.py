"""`mca init --ask`: a person chooses the themes, the weight and the background variables."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from mca_cli.spec.model import Spec
from mca_cli.starter.cli_choice import Choice
from mca_cli.starter.output.offers import theme_lines, titled
from mca_cli.starter.proposal import Proposal
from mca_cli.starter.themes import background, themes_of

_MOST_OFFERED = 20


class Terminal(NamedTuple):
    say: Callable[[str], None]
    ask: Callable[[str], str]


def asked(whole: Proposal, given: Spec, choice: Choice, terminal: Terminal) -> Choice:
    """What the command line has settled is not asked again."""
    if whole.spec.data.layout != "cases":
        return choice
    if whole.batteries and not (choice.themes or choice.variables):
        lines = list(theme_lines(themes_of(whole, given, choice.weight)))
        question = "Which themes? Give their numbers, or press Enter for the whole file"
        choice = choice._replace(themes=_numbers(terminal, "Themes", lines, question))
    if whole.unused_weight and not choice.weight:
        weights = [profile.name for profile in whole.weights]
        question = "Which weight? Give its number, or press Enter for none"
        picked = _columns(terminal, whole, "Weights", weights, question, most=1)
        choice = choice._replace(weight=next(iter(picked), None))
    if not choice.supplementary:
        known = [whole.batteries[n - 1] for n in choice.themes if n <= len(whole.batteries)]
        items = [name for battery in known or whole.batteries for name in battery.names]
        names = background(whole, items) if items else [v.name for v in whole.active]
        question = "Which are supplementary? Give their numbers, or press Enter for none"
        picked = _columns(terminal, whole, "Background", names[:_MOST_OFFERED], question)
        choice = choice._replace(supplementary=picked)
    return choice


def _columns(
    terminal: Terminal,
    whole: Proposal,
    heading: str,
    names: Sequence[str],
    question: str,
    most: int | None = None,
) -> list[str]:
    lines = [f"  {number}. {titled(whole, name)}" for number, name in enumerate(names, 1)]
    numbers = _numbers(terminal, heading, lines, question, most) if names else []
    return [names[number - 1] for number in numbers]


def _numbers(
    terminal: Terminal, heading: str, lines: Sequence[str], question: str, most: int | None = None
) -> list[int]:
    terminal.say("\n".join(["", heading, *lines]))
    allowed = {str(number): number for number in range(1, len(lines) + 1)}
    while True:
        words = list(dict.fromkeys(re.findall(r"[^\s,]+", terminal.ask(question))))
        if allowed.keys() >= set(words) and len(words) <= (most or len(lines)):
            return [allowed[word] for word in words]
        terminal.say(f"Give {'one number' if most else 'numbers'} from 1 to {len(lines)}.")
