"""APPLY DICTIONARY: the labels and missing values of other variables, here or in a file."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from functools import partial

from mca_cli.errors import quoted
from mca_cli.expressions.cursor import Cursor
from mca_cli.expressions.tokens import Token
from mca_cli.expressions.values import Texts, constant
from mca_cli.syntax.interpreter.session import Session, Step
from mca_cli.syntax.interpreter.varlists import VarList, parse_varlist
from mca_cli.syntax.interpreter.working_data import ScriptData, ScriptVariable

_SUBCOMMANDS = ("FROM", "NEWVARS", "SOURCE", "TARGET", "FILEINFO", "VARINFO")
_COPIED = ("VARLABEL", "VALLABELS", "MISSING", "FORMATS")
_OTHERS = ("ALL", "ALIGNMENT", "ATTRIBUTES", "LEVEL", "ROLE", "WIDTH")
_OF_FILE = ("ALL", "WEIGHT", "ATTRIBUTES", "DOCUMENTS", "FILELABEL", "MRSETS", "VARSETS")


@dataclass
class Copying:
    file: Token
    creates: bool = False
    lists: dict[str, VarList] = field(default_factory=dict)  # SOURCE and TARGET
    properties: dict[str, str] = field(default_factory=lambda: {"ALL": "REPLACE"})
    of_file: dict[str, str] | None = None


def apply_dictionary(cursor: Cursor) -> Step:
    cursor.accept("/")
    if cursor.accept("FROM"):
        cursor.accept("=")
    request = Copying(cursor.take() if cursor.at("*") else cursor.file())
    for name, _ in cursor.subcommands(_SUBCOMMANDS[1:]):
        if name == "NEWVARS":
            request.creates = True
        elif name == "VARINFO":
            request.properties = _parse_properties(cursor, (*_COPIED, *_OTHERS))
        elif name == "FILEINFO":
            request.of_file = _parse_properties(cursor, _OF_FILE)
        else:
            cursor.expect("VARIABLES")
            cursor.accept("=")
            request.lists[name] = parse_varlist(cursor)
    if "TARGET" in request.lists and "SOURCE" not in request.lists:
        raise request.lists["TARGET"].start.error("TARGET needs /SOURCE VARIABLES. Add it.")
    return partial(_run, request)


def _parse_properties(cursor: Cursor, choices: Collection[str]) -> dict[str, str]:
    return {
        name: cursor.keyword(("REPLACE", "MERGE")) if cursor.accept("=") else "REPLACE"
        for name, _ in cursor.keywords(choices)
    }


def _run(request: Copying, session: Session) -> None:
    dataset = session.dataset
    start = session.command.start
    other = dataset if request.file.key == "*" else session.fetch(request.file)
    sources = request.lists.get("SOURCE", VarList()).resolve(other) or [*other.variables]
    names = [start._replace(text=variable.name) for variable in sources]
    if targets := request.lists.get("TARGET"):
        if len(sources) > 1:
            raise targets.start.error("TARGET goes with one SOURCE variable. Name just one.")
        names = targets.names(dataset)
        sources *= len(names)
    for source, name in zip(sources, names, strict=True):
        if request.creates and not dataset.get(name.text) and not source.is_placeholder:
            new = dataset.add(name, session.command)
            new.width = source.width
            if isinstance(other.values(source), Texts):
                new.values = constant("", len(dataset.rows))
        target = dataset.get(name.text)
        if target is None and targets:
            session.warn(name, f"there is no variable {quoted(name.text)} to copy to.")
        elif target and _is_string(source, other) == _is_string(target, dataset):
            _copy(source, target, request.properties)
        elif target:
            session.warn(
                name, f"{quoted(name.text)} and its source differ in type, so it is passed over."
            )
    of_file = (
        request.of_file if request.of_file is not None else {} if request.lists else {"ALL": ""}
    )
    if other.weight and of_file.keys() & {"ALL", "WEIGHT"}:
        weight = dataset.get(other.weight.name)
        dataset.weight = weight if weight and not _is_string(weight, dataset) else dataset.weight


def _is_string(variable: ScriptVariable, dataset: ScriptData) -> bool:
    """A file that declares its formats need not be read for this."""
    if variable.width or variable.info.format:
        return bool(variable.width)
    return isinstance(dataset.values(variable), Texts)


def _copy(source: ScriptVariable, target: ScriptVariable, properties: dict[str, str]) -> None:
    """What the source lacks, the target keeps."""
    wanted = _COPIED if "ALL" in properties else properties
    theirs = source.info
    ours = target.info
    if "VARLABEL" in wanted:
        ours = replace(ours, label=theirs.label or ours.label)
    if "MISSING" in wanted:
        ours = replace(ours, missing_values=theirs.missing_values or ours.missing_values)
    if properties.get("VALLABELS") == "MERGE":
        ours = replace(ours, value_labels={**theirs.value_labels, **ours.value_labels})
    elif "VALLABELS" in wanted:
        ours = replace(ours, value_labels=theirs.value_labels or ours.value_labels)
    if "FORMATS" in wanted:
        target.decimals = source.print_decimals
    target.info = ours
