"""A column's values in a line, for the comments of a spec and for the codebook."""

from collections.abc import Collection

from mca_cli.data.numbers import format_number
from mca_cli.errors import quoted
from mca_cli.starter.columns.profile import MOST_COUNTED, Profile

NO_BREAK = "\xa0"
_MOST_SHOWN = 20


def clipped(text: str, width: int) -> str:
    """On one line, and with nothing that a terminal would obey."""
    text = text if len(text) <= width else text[: width - 3] + "..."
    return quoted(text, width)[1:-1]


def span(profile: Profile, gaps: Collection[object]) -> str:
    absent = {*gaps, *profile.non_answers}
    numbers = [number for number in profile.numbers if format_number(number) not in absent]
    count = len(profile.numbers)
    ends = (profile.low, profile.high)
    if count <= MOST_COUNTED:
        count = len(numbers)
        ends = (min(numbers), max(numbers))
    amount = f"over {MOST_COUNTED:,}" if count > MOST_COUNTED else f"{count:,}"
    low, high = (format_number(float(f"{end:.10g}")) for end in ends)
    return f"{amount} values from {low} to {high}"


def categories(profile: Profile, counted: bool = True) -> str:
    shown = []
    for value in profile.in_order[:_MOST_SHOWN]:
        label = profile.info.value_labels.get(value)
        name = clipped(value, 40) + (f" = {clipped(label, 40)}" if label else "")
        count = f" ({profile.categories[value]:,})" if counted else ""
        shown.append(f"{name}{count}".replace(" ", NO_BREAK))
    more = len(profile.categories) - len(shown)
    return ", ".join(shown) + (f" and {more:,} more" if more else "")
