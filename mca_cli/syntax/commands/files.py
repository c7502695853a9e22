"""GET FILE and SAVE OUTFILE."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from mca_cli.expressions.cursor import Cursor
from mca_cli.syntax.commands.dictionary import drop, parse_renamings, rename
from mca_cli.syntax.interpreter.session import Session, Step
from mca_cli.syntax.interpreter.varlists import VarList, parse_varlist
from mca_cli.syntax.interpreter.working_data import ScriptData

Edit = Callable[[ScriptData], None]

_EDITS = ("KEEP", "DROP", "RENAME", "MAP")
_STORAGE = ("COMPRESSED", "UNCOMPRESSED", "ZCOMPRESSED", "VERSION", "NAMES", "PERMISSIONS")


def get(cursor: Cursor) -> Step:
    """GET FILE, GET STATA, GET SAS and IMPORT: the reader tells the format from the file."""
    cursor.accept("/")
    if cursor.accept("FILE", "DATA"):
        cursor.accept("=")
    file = cursor.file()
    encoding = None
    edits: list[Edit] = []
    for name, token in cursor.subcommands((*_EDITS, "ENCODING", "PASSWORD", "FORMATS", "TYPE")):
        if name == "ENCODING":
            encoding = parse_encoding(cursor)
        elif name in _EDITS:
            edits += parse_edit(name, cursor)
        elif name == "FORMATS":
            cursor.skip_subcommand()
            cursor.doubts.append((token, "the value labels of /FORMATS are not read."))
        else:
            raise token.unsupported(f"{cursor.command.name} /{name}")

    def run(session: Session) -> None:
        dataset = session.fetch(file, encoding)
        session.activate(dataset)
        for edit in edits:
            edit(dataset)

    return run


def parse_encoding(cursor: Cursor) -> str | None:
    """None for SPSS's words for "whatever this machine uses", which leave it to the reader."""
    name = cursor.file().text
    return None if name.upper() in ("LOCALE", "SYSTEM", "AUTO", "UTF16") else name


def save(cursor: Cursor) -> Step:
    file = None
    edits: list[Edit] = []
    for name, token in cursor.subcommands(
        ("OUTFILE", "UNSELECTED", "PASSPROTECT", *_EDITS, *_STORAGE)
    ):
        if name == "OUTFILE":
            file = cursor.file()
        elif name == "UNSELECTED":
            if cursor.keyword(("RETAIN", "DELETE")) == "DELETE":
                edits.insert(0, _delete_unselected)
        elif name == "PASSPROTECT":
            raise token.unsupported("SAVE with a password")
        elif name in _EDITS:
            edits += parse_edit(name, cursor)
        else:
            cursor.skip_subcommand()
    if file is None:
        raise cursor.expected("OUTFILE")

    def run(session: Session) -> None:
        dataset = session.read_cases().copy()
        for edit in edits:
            edit(dataset)
        dataset.filter = dataset.used = dataset.split = None  # a file keeps only its weight
        dataset.made_by = session.command
        session.save(file, dataset)

    return run


def parse_edit(name: str, cursor: Cursor) -> Sequence[Edit]:
    if name == "RENAME":
        return [partial(rename, renamings=parse_renamings(cursor))]
    if name == "MAP":
        return []
    return [partial(_keep if name == "KEEP" else drop, names=parse_varlist(cursor))]


def _keep(dataset: ScriptData, names: VarList) -> None:
    dataset.arrange(list(dict.fromkeys(names.resolve(dataset))))


def _delete_unselected(dataset: ScriptData) -> None:
    dataset.unknown = dataset.first_unknown([dataset.filter])
    dataset.take(np.flatnonzero(dataset.selected()))
