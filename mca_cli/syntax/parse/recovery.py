"""Which faults a script can go on after. SPSS goes on after any, so real scripts have many."""

from itertools import pairwise, takewhile

from mca_cli.errors import McaError, SpecError, quoted
from mca_cli.expressions.cursor import Cursor
from mca_cli.expressions.tokens import Command, UnsupportedError
from mca_cli.syntax import catalogue, command_names
from mca_cli.syntax.commands import skipped
from mca_cli.syntax.interpreter.session import Session, Step
from mca_cli.syntax.lex.split_commands import swallowed_lines

# No command has these words, so they tell "If this is blank, skip it." from an IF.
_OF_SENTENCES = {"THE", "THIS", "THESE", "THAT", "IS", "ARE", "WAS", "WE", "YOU", "WILL"}
_PRINTING = {*command_names.PROCEDURES, "DESCRIPTIVES"}
_TEXT_SHOWN = 40  # characters of a skipped line that its warning quotes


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
    calls_macro = any(token.column == 0 and token.kind == "macro" for token in command.tokens)
    if swallowed_lines(command) or calls_macro:
        return None
    meant = command.name or catalogue.nearest(command)
    saves = any(token.abbreviates("SAVE") or token.key == "*" for token in command.tokens)
    only_prints = not command.name and meant in _PRINTING and not saves
    if meant in catalogue.HARMLESS or only_prints:
        warning = skipping(error)
    elif _is_no_command(command, meant, previous):
        start = command.start
        text = quoted(start.line.text[start.column :].strip(), _TEXT_SHOWN)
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
    opening = list(takewhile(lambda key: key not in ("=", "<", ">"), keys))
    # Before a comparison or an assignment, one such word might be the name of a variable.
    needed = 1 if opening == keys else 2
    return len(_OF_SENTENCES.intersection(opening)) >= needed


def _is_no_command(command: Command, meant: str | None, previous: Command | None) -> bool:
    """Whether it is stray text, rather than a damaged command or a piece of one."""
    if command.name:
        return is_prose(command)
    start = command.start
    keys = [token.key for token in command.tokens]
    before = previous.name if previous else ""
    follows_vital = bool(before) and before not in catalogue.HARMLESS | _PRINTING
    if previous and follows_vital and not previous.has_period and not is_prose(command):
        return False  # a blank line may have cut the command above in two
    if start.kind == "macro":
        return False
    if start.kind != "word":
        is_fragment = start.key in ("/", "(") and ("=" in keys or "/" in keys)
        is_saving = any(sign == "/" and word.startswith("SAV") for sign, word in pairwise(keys))
        return not (is_fragment and (follows_vital or is_saving))
    lacks_compute = "=" in keys[:3]
    calls_undefined_macro = any(key.startswith("!") for key in keys)
    if _looks_like_extension(start.text, keys) or lacks_compute or calls_undefined_macro:
        return False
    if meant is None or meant in command_names.NEVER_RUN or is_prose(command):
        return True
    return not (meant in catalogue.ANALYSES or "=" in keys or _parses_as(command, meant))


def _looks_like_extension(name: str, keys: list[str]) -> bool:
    """An extension command has an underscore in its name, or options such as `/NAME =`."""
    two_apart = zip(keys, keys[2:], strict=False)
    has_options = any(first == "/" and third == "=" for first, third in two_apart)
    return "_" in name or (has_options and len(name) > 2)  # no extension has a shorter name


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
