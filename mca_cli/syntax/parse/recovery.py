"""Which faults a script can go on after. SPSS goes on after any, so real scripts have many."""

from itertools import pairwise, takewhile

from mca_cli.errors import McaError, SpecError, quoted
from mca_cli.expressions.cursor import Cursor
from mca_cli.expressions.tokens import Command, UnsupportedError
from mca_cli.syntax import catalogue, command_names
from mca_cli.syntax.commands import skipped
from mca_cli.syntax.interpreter.session import Session, Step
from mca_cli.syntax.lex.split_commands import swallowed

# No command has these words, so they tell "If this is blank, skip it." from an IF.
_OF_SENTENCES = {"THE", "THIS", "THESE", "THAT", "IS", "ARE", "WAS", "WE", "YOU", "WILL"}
_PRINTING = {*command_names.PROCEDURES, "DESCRIPTIVES"}


def unknown(command: Command) -> McaError:
    start = command.start
    if start.key == "/":
        return start.error(
            "this subcommand belongs to no command: the period or blank line above it ends one."
        )
    if start.kind == "macro":
        return start.undefined()
    meant = catalogue.nearest(command)
    hint = f"Did you mean {quoted(meant)}?" if meant else "A comment begins with *."
    # A script may end at a command that we do not know, but not at a misspelt analysis.
    kind = SpecError if meant in catalogue.ANALYSES else UnsupportedError
    return start.error(f"{quoted(start.text)} is not a known command. {hint}", kind)


def excuse(command: Command, error: McaError, previous: Command | None) -> Step | None:
    """The step that skips a faulty command with a warning, if it cannot change an analysis."""
    if swallowed(command) or any(t.column == 0 and t.kind == "macro" for t in command.tokens):
        return None
    meant = command.name or catalogue.nearest(command)
    saves = any(token.abbreviates("SAVE") or token.key == "*" for token in command.tokens)
    only_prints = not command.name and meant in _PRINTING and not saves
    if meant in catalogue.HARMLESS or only_prints:
        warning = skipping(error)
    elif is_prose(command) if command.name else _is_stray(command, meant, previous):
        start = command.start
        text = quoted(start.line.text[start.column :].strip(), 40)
        warning = f"{start.place}: {text} is no command, so it is skipped. A comment begins with *."
    else:
        return None

    def run(session: Session) -> None:
        if only_prints and session.is_temporary:  # which would now last until the next procedure
            raise error
        session.warnings.append(warning)

    return run


def passed_over(command: Command, error: McaError) -> Step:
    """An analysis that we cannot run is skipped like any procedure, so that the others can be."""
    skip = skipped.procedure(Cursor(command))

    def run(session: Session) -> None:
        session.warnings.append(str(error).splitlines()[0])
        skip(session)

    return run


def skipping(error: McaError) -> str:
    return f"{str(error).splitlines()[0]} The command is skipped, which changes no figure."


def is_prose(command: Command) -> bool:
    """Whether a faulty command is a sentence that only begins like one."""
    keys = [token.key for token in command.tokens]
    opening = [*takewhile(lambda key: key not in ("=", "<", ">"), keys)]
    return len(_OF_SENTENCES.intersection(opening)) > (opening != keys)


def _is_stray(command: Command, meant: str | None, previous: Command | None) -> bool:
    start, keys = command.start, [token.key for token in command.tokens]
    before = previous.name if previous else ""
    follows_weighty = bool(before) and before not in catalogue.HARMLESS | _PRINTING
    if previous and follows_weighty and not previous.has_period and not is_prose(command):
        return False  # a blank line may have cut the command above in two
    if start.kind != "word":
        is_fragment = start.key in ("/", "(") and ("=" in keys or "/" in keys)
        is_saving = any(a == "/" and b.startswith("SAV") for a, b in pairwise(keys))
        return start.kind != "macro" and not (is_fragment and (follows_weighty or is_saving))
    has_options = any(a == "/" and c == "=" for a, c in zip(keys, keys[2:], strict=False))
    has_options &= len(start.text) > 2  # no extension has so short a name
    if has_options or "=" in keys[:3] or "_" in start.text or any(k[:1] == "!" for k in keys):
        return False  # an extension, a macro that is not defined, or COMPUTE left out
    if meant is None or meant in command_names.NEVER_RUN or is_prose(command):
        return True
    return not (meant in catalogue.ANALYSES or "=" in keys or _parses_as(command, meant))


def _parses_as(command: Command, name: str) -> bool:
    cursor = Cursor(Command(command.tokens, name=name, name_length=name.count(" ") + 1))
    try:
        catalogue.PARSERS[name](cursor)
        cursor.finish()
    except (KeyError, UnsupportedError):
        return True
    except McaError:
        return False
    return True
