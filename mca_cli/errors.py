"""Errors that a user can mend, a class per exit code."""

from collections.abc import Iterable, Sequence


class McaError(Exception):
    """An error whose message names the place, the cause and the remedy."""

    exit_code = 1


class SpecError(McaError):
    """Wrong usage, spec or syntax."""

    exit_code = 2


class DataError(McaError):
    """The data is unreadable or does not fit the spec."""

    exit_code = 3


class AnalysisError(McaError):
    """The analysis is impossible, or --strict met a warning."""

    exit_code = 4


class OutputError(McaError):
    """An output could not be written."""

    exit_code = 5


class McaWarning(UserWarning):
    """In Python, what the command line prints as a warning."""


def quoted(value: object, width: int = 60) -> str:
    """A user's value as it appears in a message: short, on one line, in double quotes."""
    text = str(value)
    if len(text) > width:
        # The items of a battery differ only at the end.
        text = text[: width // 2] + "..." + text[len(text) - (width - width // 2 - 3) :]
    return '"' + "".join(c if c.isprintable() else repr(c)[1:-1] for c in text) + '"'


def listed(values: Sequence[object], most: int = 8) -> str:
    """The first few values, quoted, and how many more there are."""
    shown = ", ".join(quoted(value) for value in values[:most])
    return shown if len(values) <= most else f"{shown} and {len(values) - most:,} more"


def suggestion(word: str, choices: Iterable[str]) -> str:
    """A sentence with the nearest valid spelling or, failing that, the choices."""
    from difflib import get_close_matches

    by_folded = {choice.casefold(): choice for choice in choices}
    if near := get_close_matches(word.casefold(), by_folded, n=1, cutoff=0.55):
        return f"Did you mean {quoted(by_folded[near[0]])}?"
    return f"Choose from {listed(list(by_folded.values()), 12)}."


def fault(error: Exception) -> str:
    """The message for an exception that no input should have caused."""
    return f"a fault in the program: {error!r}. Please report it, with the output of -v."


class DriftError(McaError):
    """The latest wave's questionnaire is not the baseline's. Every output is still written."""

    exit_code = 6
