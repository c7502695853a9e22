"""The subcommands of CORRESPONDENCE."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple, get_args

from mca_cli.expressions.cursor import Cursor
from mca_cli.expressions.tokens import Token
from mca_cli.limits import CATEGORIES_PER_VARIABLE
from mca_cli.spec.model import Range, Spec, Standardize, TableSpec
from mca_cli.spec.plots import PlotSpec
from mca_cli.syntax.procedures import common, results
from mca_cli.syntax.procedures.plotting import Keywords, Plotting, default_plotting, parse_plotting
from mca_cli.syntax.procedures.printing import parse_tables

_SUBCOMMANDS = (
    *("TABLE", "DIMENSION", "SUPPLEMENTARY", "EQUAL", "MEASURE", "STANDARDIZE"),
    *("NORMALIZATION", "PRINT", "PLOT", "OUTFILE"),
)
_NORMALIZATIONS = {
    "SYMMETRICAL": "symmetrical",
    "PRINCIPAL": "principal",
    "RPRINCIPAL": "row_principal",
    "CPRINCIPAL": "column_principal",
}
_STANDARDIZATIONS = {name.upper(): name for name in get_args(Standardize)}
_TABLES = {
    "TABLE": ("contingency",),
    "RPROFILES": ("row_profiles",),
    "CPROFILES": ("column_profiles",),
    "RPOINTS": ("row_points",),
    "CPOINTS": ("column_points",),
    "RCONFIDENCE": ("row_confidence",),
    "CCONFIDENCE": ("column_confidence",),
    "PERMUTATION": ("permuted",),
    "DEFAULT": ("contingency", "row_points", "column_points"),
}
_PLOTS: Keywords = {
    "RPOINTS": [PlotSpec("row_points")],
    "CPOINTS": [PlotSpec("column_points")],
    "TRROWS": [PlotSpec("transformation", variables=("rows",))],
    "TRCOLUMNS": [PlotSpec("transformation", variables=("columns",))],
    "BIPLOT": [PlotSpec("biplot")],
    "DEFAULT": [PlotSpec("biplot")],
}
_LOWEST = -(2**31)


class TableSide(NamedTuple):
    """The rows or the columns: a variable and its codes or, after ALL, their positions."""

    name: Token
    codes: range


class CategorySet(NamedTuple):
    """One parenthesis of SUPPLEMENTARY or EQUAL."""

    side: Token
    ranges: list[Range]


@dataclass
class CorrespondenceRequest:
    spec: Spec
    plotting: Plotting
    tables: list[TableSpec]
    given: dict[str, Token] = field(default_factory=dict)
    sides: tuple[TableSide, ...] = ()
    is_table: bool = False  # TABLE=ALL: the data is the table itself
    sets: dict[str, list[CategorySet]] = field(default_factory=dict)  # by subcommand
    outfiles: dict[str, Token] = field(default_factory=dict)


def parse_request(cursor: Cursor) -> CorrespondenceRequest:
    spec = Spec(method="ca", normalization="symmetrical")
    request = CorrespondenceRequest(
        spec, default_plotting(_PLOTS), [*map(TableSpec, _TABLES["DEFAULT"])]
    )
    for name, token in cursor.subcommands(_SUBCOMMANDS):
        request.given[name] = token
        if name == "TABLE":
            _parse_table(cursor, request)
        elif name in ("SUPPLEMENTARY", "EQUAL"):
            request.sets[name] = _parse_sets(cursor)
        elif name == "PRINT":
            request.tables = parse_tables(cursor, _TABLES)
        elif name == "PLOT":
            request.plotting = parse_plotting(cursor, _PLOTS, with_lists=False)
        elif name == "OUTFILE":
            request.outfiles = results.parse_outfiles(cursor, ("SCORE", "VARIANCE"))
        else:
            request.spec = _parse_model(name, cursor, request.spec)
    if not request.sides:
        raise cursor.command.start.error("CORRESPONDENCE needs /TABLE=. Add it.")
    _check_measure(request)
    return request


def _parse_model(name: str, cursor: Cursor, spec: Spec) -> Spec:
    if name == "MEASURE":
        euclidean = cursor.keyword(("CHISQUARE", "EUCLIDEAN")) == "EUCLIDEAN"
        return replace(spec, distance="euclidean" if euclidean else "chi_square")
    if name == "STANDARDIZE":
        return replace(spec, standardize=_STANDARDIZATIONS[cursor.keyword(_STANDARDIZATIONS)])
    if name == "NORMALIZATION":
        return replace(spec, normalization=common.parse_normalization(cursor, _NORMALIZATIONS))
    return common.parse_tuning(name, cursor, spec)


def _parse_table(cursor: Cursor, request: CorrespondenceRequest) -> None:
    token = cursor.peek()
    request.is_table = cursor.accept("ALL")
    if request.is_table:
        sizes = zip(("ROW", "COLUMN"), _parse_pair(cursor, 2), strict=True)
        request.sides = tuple(TableSide(token._replace(text=n), range(1, k + 1)) for n, k in sizes)
    else:
        rows = _parse_side(cursor)
        cursor.expect("BY")
        request.sides = (rows, _parse_side(cursor))
    for name, codes in request.sides:
        if not 2 <= len(codes) <= CATEGORIES_PER_VARIABLE:
            raise name.error(
                f"{name.text} needs from 2 to {CATEGORIES_PER_VARIABLE:,} categories, and has "
                f"{len(codes):,}. Check the numbers in its parentheses."
            )


def _parse_side(cursor: Cursor) -> TableSide:
    name = cursor.name()
    if not cursor.at("("):
        raise cursor.expected(f"its lowest and highest code, as in {name.text}(1,5)")
    low, high = _parse_pair(cursor, _LOWEST)
    return TableSide(name, range(low, high + 1))


def _parse_pair(cursor: Cursor, least: int) -> tuple[int, int]:
    cursor.expect("(")
    first = cursor.integer(least)
    cursor.accept(",")
    second = cursor.integer(least)
    cursor.expect(")")
    return first, second


def _parse_sets(cursor: Cursor) -> list[CategorySet]:
    sets: list[CategorySet] = []
    while not sets or cursor.in_subcommand:
        side = sets[-1].side if sets and cursor.at("(") else cursor.name()
        sets.append(CategorySet(side, common.parse_ranges(cursor, _LOWEST)))
        cursor.accept(",")
    return sets


def _check_measure(request: CorrespondenceRequest) -> None:
    spec = request.spec
    given = request.given
    standardize = spec.standardize.upper()
    if spec.distance == "chi_square":
        if standardize != "RCMEAN":
            raise given["STANDARDIZE"].error(f"{standardize} needs /MEASURE=EUCLID. Add it.")
        return
    if standardize not in ("RSUM", "CSUM"):
        raise given.get("STANDARDIZE", given["MEASURE"]).error(
            f"MEASURE=EUCLID with STANDARDIZE={standardize} is not supported, because the masses "
            "that SPSS gives the points are not known. A YAML spec with `distance: "
            "euclidean` runs it with equal masses."
        )
    unavailable = {
        "EQUAL": "EQUAL" in given,
        "PRINT": any(table.name.endswith("confidence") for table in request.tables),
        "OUTFILE": "VARIANCE" in request.outfiles,
    }
    for name, asked in unavailable.items():
        if asked:
            raise given[name].error(
                "EQUAL, RCONF, CCONF and VARIANCE are supported only with MEASURE=CHISQ."
            )
