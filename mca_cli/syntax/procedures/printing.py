"""The PRINT subcommand."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from mca_cli.expressions.cursor import Cursor
from mca_cli.expressions.tree import NameSpan
from mca_cli.limits import DIMENSIONS
from mca_cli.spec import tables
from mca_cli.spec.methods import has_levels, is_oblique
from mca_cli.spec.model import Spec, TableSpec
from mca_cli.syntax.interpreter.varlists import Scope, VarList, parse_varlist
from mca_cli.syntax.interpreter.working_data import ScriptData
from mca_cli.syntax.procedures.common import in_order, names_of

ALWAYS = [
    TableSpec("case_processing"),
    TableSpec("iteration_history", brief=True),
    TableSpec("model_summary"),
]
_TABLES = {
    "DESCRIP": ("descriptives", "discretization"),
    "DISCRIM": ("discrimination",),
    "QUANT": ("quantifications", "category_contributions"),
    "HISTORY": ("iteration_history",),
    "CORR": ("correlations_transformed", "correlation_eigenvalues"),
    "OCORR": ("correlations_original", "correlation_eigenvalues"),
    "OBJECT": ("object_scores", "object_contributions"),
    "LOADING": ("loadings",),
    "VAF": ("discrimination",),
}
_WITH_LISTS = ("DESCRIP", "QUANT", "OBJECT")
_IN_FULL = {
    "DESCRIPTIVES": "DESCRIP",
    "QUANTIFICATIONS": "QUANT",
    "HISTORY": "HISTORY",
    "CORRELATIONS": "CORR",
    "OCORRELATIONS": "OCORR",
    "OBJECT": "OBJECT",
    "NONE": "NONE",
}


@dataclass
class Printing:
    """That of MULTIPLE CORRESPONDENCE and CATPCA, whose keywords may take variables."""

    lists: dict[str, VarList] = field(
        default_factory=lambda: dict.fromkeys(("DESCRIP", "DISCRIM", "CORR"), VarList())
    )
    label: VarList = field(default_factory=VarList)  # labels the objects
    sorts_loadings: bool = False
    own: Mapping[str, str] = field(default_factory=lambda: {"DISCRIMINATION": "DISCRIM"})

    def applied(self, spec: Spec, dataset: ScriptData, listed: Scope, analysed: Scope) -> Spec:
        names = {
            keyword: names_of(names.resolve(dataset, analysed if keyword == "QUANT" else listed))
            for keyword, names in self.lists.items()
        }
        inside = names_of(analysed.variables)
        outside = dict.fromkeys(n for group in names.values() for n in group if n not in inside)
        if outside and "DESCRIP" in names:
            names["DESCRIP"] = names["DESCRIP"] or inside
        chosen = [
            TableSpec(table, () if table == "object_contributions" else variables)
            for keyword, variables in names.items()
            for table in _TABLES[keyword]
        ]
        if "QUANT" in names:
            chosen.append(TableSpec("category_values", names["QUANT"]))
        if "LOADING" in names:
            chosen.append(TableSpec("loadings", sorted=self.sorts_loadings))
        if is_oblique(spec) and spec.dimensions > 1:
            chosen.append(TableSpec("dimension_correlations"))
        if spec.bootstrap:
            chosen.append(TableSpec("stability"))
        if not any(variable.discretize for variable in spec.variables):
            # DESCRIP does not ask for it by name, so nobody misses it if it has no rows.
            chosen = [
                replace(table, brief=True) if table.name == "discretization" else table
                for table in chosen
            ]
        if not has_levels(spec):
            chosen = [
                table for table in chosen if table.name not in ("loadings", "category_values")
            ]
        return replace(
            spec,
            tables=in_order([*ALWAYS, *chosen], tables.MULTIPLE),
            describe=tuple(outside),
            id=next(iter(names_of(self.label.resolve(dataset, listed))), None),
        )


def parse_printing(cursor: Cursor, default: Printing) -> Printing:
    printing = Printing({}) if cursor.in_subcommand else default
    seen = set()
    keywords = {**_IN_FULL, **default.own}
    for word, token in cursor.keywords(keywords):
        keyword = keywords[word]
        if keyword in seen and keyword in _WITH_LISTS:
            raise token.error(f"{keyword} is on PRINT twice. Give it once, with one list.")
        seen.add(keyword)
        if keyword == "NONE":
            printing = Printing({})
            continue
        printing.lists[keyword] = VarList()
        if keyword in _WITH_LISTS and cursor.accept("("):
            _parse_list(cursor, printing, keyword)
        elif keyword == "LOADING" and cursor.accept("("):
            printing.sorts_loadings = cursor.keyword(("SORT", "NOSORT")) == "SORT"
            cursor.expect(")")
    return printing


def _parse_list(cursor: Cursor, printing: Printing, keyword: str) -> None:
    """After the parenthesis. OBJECT's labelling variable has its own, first or last."""
    for _ in cursor.until(")"):
        if keyword == "OBJECT" and not printing.label and cursor.at("("):
            printing.label = VarList((NameSpan(cursor.parenthesized(Cursor.name)),))
        else:
            printing.lists[keyword] = VarList(
                printing.lists[keyword].spans + parse_varlist(cursor).spans
            )


def parse_tables(cursor: Cursor, keywords: Mapping[str, Sequence[str]]) -> list[TableSpec]:
    """The simpler PRINT of HOMALS and CORRESPONDENCE, given each keyword's tables."""
    chosen = [] if cursor.in_subcommand else [*map(TableSpec, keywords["DEFAULT"])]
    for keyword, _ in cursor.keywords([*keywords, "NONE"]):
        count = 1
        if keyword == "PERMUTATION" and cursor.at("("):
            count = min(cursor.parenthesized(Cursor.integer), DIMENSIONS)
        if keyword == "NONE":
            chosen = []
        else:
            chosen += [TableSpec(name, dimensions=count) for name in keywords[keyword]]
    return chosen
