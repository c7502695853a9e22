"""Every key of the YAML spec, with its shape and the help that editors show."""

from functools import partial
from typing import get_args

from mca_cli import limits
from mca_cli.spec import model, normalization, tables
from mca_cli.spec.author import NAMES, REPORT
from mca_cli.spec.case_id import IdColumns
from mca_cli.spec.compare import COMPARE
from mca_cli.spec.data import DATA
from mca_cli.spec.grid import GRID
from mca_cli.spec.plots import PLOT, PLOT_DEFAULTS
from mca_cli.spec.questionnaire_shapes import NON_ANSWERS, RARE, Defaults, NonAnswerList, Separator
from mca_cli.spec.second_look import ACCEPT
from mca_cli.spec.segments import CLUSTERS, INDEX, Switched
from mca_cli.spec.shapes import (
    Choice,
    ColumnName,
    File,
    Flag,
    ListOf,
    MapOf,
    MapOfColumns,
    NamedColumn,
    Number,
    Record,
    Text,
)
from mca_cli.spec.special_shapes import (
    CaseNumbers,
    Dimensions,
    Discretization,
    Value,
    Variables,
)
from mca_cli.spec.weight import WEIGHT

_TEXTS = ListOf(Text())
_CONDITIONS = MapOfColumns(ListOf(Value()), "{wave: [2, 3], age: {from: 18}}")
_MISSING = Choice(get_args(model.Missing))
_DIMENSION = Number(1, limits.DIMENSIONS, whole=True)
_SEED = Number(0, 2**32 - 1, whole=True)

VARIABLE = Record(
    partial(model.VariableSpec, ""),
    {
        "label": (Text(), "The variable's name in the report."),
        "labels": (MapOf(Text(), "{1: Agree, 2: Disagree}"), "A label for each category."),
        "order": (_TEXTS, "Categories in the order to show them."),
        "ordinal": (Flag(), "Join the categories with a line on maps."),
        "weight": (Number(1e-6, 1_000_000), "How many copies of the variable to count."),
        "missing": (_MISSING, "What to do with this variable's gaps."),
        "missing_values": (ListOf(Value()), "Values that count as gaps."),
        "correlation_fill": (Choice(("mode", "extra")), "Fills passive gaps, in correlations."),
        "exclude": (_TEXTS, "Categories kept out of the axes (specific MCA)."),
        "merge": (
            MapOf(_TEXTS, "{Smoker: [Occas, Regul]}"),
            "New categories, each with those it replaces.",
        ),
        "discretize": (Discretization(), "How to turn a measurement into categories."),
        "columns": (_TEXTS, "Its columns in an indicator or Burt table."),
        "short": (Text(), "The variable's name on maps."),
        "level": (Choice(get_args(model.Level)), "What its quantifications must keep."),
        "degree": (Number(1, 5, whole=True), "Of a spline."),
        "knots": (Number(0, 20, whole=True), "The interior knots of a spline."),
        "monotone": (Flag(), "Whether a spline may only rise."),
        "non_answers": (NonAnswerList(Value()), "Its non-answers, in place of the spec's."),
        "split": (Separator(), "Make a yes/no variable of each option that this sign separates."),
        "options": (_TEXTS, "With split: only these options, in this order."),
        "ticks": (Flag(), "A tick box: filled is yes, empty is no."),
        "cross": (_TEXTS, "Make it from the combinations of these variables."),
        "compute": (Text(), "Make it from an SPSS expression."),
        "reverse": (Flag(), "The item is worded the other way round."),
        "aliases": (_TEXTS, "Other names that its column may have."),
        "synonyms": (
            MapOf(_TEXTS, "{Dinner: [Evening meal]}"),
            "Other wordings that an answer may have.",
        ),
    },
)

_OF_ONE_VARIABLE = ("label", "short", "columns", "split", "options", "cross", "compute", "aliases")
_DEFAULTS = Defaults(
    VARIABLE.make, {key: item for key, item in VARIABLE.keys.items() if key not in _OF_ONE_VARIABLE}
)

_SUPPLEMENTARY = Record(
    model.Supplementary,
    {
        "variables": (_TEXTS, "Categorical variables."),
        "numeric": (_TEXTS, "Measurements to correlate with the dimensions."),
        "cases": (ListOf(CaseNumbers()), "Numbers of data rows, from 1, before any filter."),
        "ids": (_TEXTS, "Values of the id column."),
        "where": (_CONDITIONS, "Cases with one of these values in each of these columns."),
        "rows": (_TEXTS, "Rows of a two-way table."),
        "columns": (_TEXTS, "Columns of a two-way table."),
    },
)

_EQUAL = Record(
    model.Equal,
    {"rows": (ListOf(_TEXTS), "Sets of rows."), "columns": (ListOf(_TEXTS), "Sets of columns.")},
)

_CONFIGURATION = Record(
    model.Configuration,
    {
        "initial": (File(), "Object scores to start the iterations from."),
        "fixed": (File(), "Object scores to hold, and fit the variables into."),
    },
)

_SOLVER = Record(
    model.Solver,
    {
        "method": (Choice(("als", "exact")), "Iterations, or an eigendecomposition."),
        "max_iterations": (Number(1, limits.ITERATIONS, whole=True), "The iteration limit."),
        "convergence": (Number(0), "Stop when the fit gains no more than this."),
        "seed": (_SEED, "Of the random start."),
    },
    short="method",
)

_BOOTSTRAP = Switched(
    model.Bootstrap,
    {
        "samples": (Number(2, limits.BOOTSTRAP_SAMPLES, whole=True), "Number of replicates."),
        "seed": (_SEED, "Of the resampling."),
        "level": (Number(0, 1, strict=True), "Of the intervals and ellipses."),
    },
    short="samples",
)

_TABLE = Record(
    model.TableSpec,
    {
        "name": (Choice((*tables.ALL, "all")), "The table."),
        "variables": (_TEXTS, "Only these; in object_scores, their categories as columns."),
        "brief": (Flag(), "Print only the rows that matter most."),
        "dimensions": (_DIMENSION, "How many orderings the permuted table shows."),
        "sorted": (Flag(), "Print loadings by the dimension on which each is largest."),
    },
    short="name",
    required=["name"],
)

_SAVE = Record(
    model.Save,
    {
        "object_scores": (File(), "The scores of each case."),
        "transformed": (File(), "The quantification of each answer."),
        "discretized": (File(), "The category of each answer."),
        "data": (File(), "The input with the scores added."),
        "model": (File(), "A JSON model, for `mca apply` and align_to."),
        "typing_tool": (File(), "A workbook that assigns new people to the clusters."),
    },
)

_NORMALIZATION = Choice(tuple(normalization.MULTIPLE | normalization.SIMPLE), Number(-1, 1))

SPEC = Record(
    model.Spec,
    {
        "title": (Text(), "The heading of the report."),
        "data": (DATA, "The data file, and how to read it."),
        "method": (Choice(get_args(model.Method)), "The kind of analysis."),
        "id": (
            IdColumns("id"),
            "The column that labels the cases, or several that do so together.",
        ),
        "weight": (WEIGHT, "Case weights; false ignores a weight saved in the file."),
        "filter": (_CONDITIONS, "Keep cases with one of these values in each of these columns."),
        "by": (ColumnName(), "Repeat the analysis for each value of this column."),
        "variables": (Variables(VARIABLE), "Left out: every column with no other role."),
        "defaults": (_DEFAULTS, "Options for every active variable."),
        "non_answers": (NON_ANSWERS, "Don't know, refused and their like: auto, or a list."),
        "rare": (RARE, "Keep categories with few cases from making an axis."),
        "describe": (_TEXTS, "Variables to count in the descriptives, and not analyse."),
        "missing": (_MISSING, "What to do with gaps, for every variable."),
        "nonpositive": (Choice(("category", "missing")), "What codes below 1 are."),
        "supplementary": (_SUPPLEMENTARY, "What to place on the map without shaping it."),
        "rows": (Text(), "With method ca: the variable in the rows."),
        "columns": (Text(), "With method ca: the variable in the columns."),
        "equal": (_EQUAL, "With method ca: categories that must share their scores."),
        "distance": (Choice(get_args(model.Distance)), "The distance between profiles."),
        "standardize": (Choice(get_args(model.Standardize)), "With the euclidean distance."),
        "dimensions": (Dimensions(("auto",), _DIMENSION), "How many to keep."),
        "normalization": (_NORMALIZATION, "How inertia is spread over objects and categories."),
        "configuration": (_CONFIGURATION, "Object scores from a file."),
        "solver": (_SOLVER, "How to solve."),
        "flip": (ListOf(_DIMENSION), "Dimensions to mirror."),
        "align_to": (File(), "A saved model whose directions the axes should follow."),
        "bootstrap": (_BOOTSTRAP, "Resample the cases, for intervals and ellipses."),
        "tables": (ListOf(_TABLE), "The tables of the report."),
        "plots": (ListOf(PLOT), "The figures of the report."),
        "plot_defaults": (PLOT_DEFAULTS, "Options for every figure."),
        "headings": (MapOf(_TEXTS, "{Trust: [Q1, Q2]}"), "Named sets of variables."),
        "balance": (Flag(), "Give each heading the same say: multiple factor analysis."),
        "rotation": (Choice(get_args(model.Rotation)), "Where no variable is nominal."),
        "within": (_CONDITIONS, "The class of a class-specific analysis."),
        "clusters": (CLUSTERS, "Group the cases into segments."),
        "index": (INDEX, "Turn a dimension into a score from 0 to 100."),
        "robustness": (Flag(), "Solve again under variations, to see which dimensions hold."),
        "fieldwork": (ListOf(ColumnName("check")), "Columns that should explain nothing."),
        "control": (ColumnName(), "Analyse only the differences within the groups of this column."),
        "accept": (ACCEPT, "Advice that you have weighed, by its kind."),
        "min_answers": (Number(0, 1), "Exclude cases that answer less than this share."),
        "compare": (COMPARE, "Groups or waves on one map."),
        "grid": (GRID, "With method ca: make the table from a grid of ticks or ratings."),
        "names": (NAMES, "Your names for the dimensions, their ends and the clusters."),
        "report": (REPORT, "The style of the report, its rate, and the house style."),
        "save": (_SAVE, "Files to write."),
    },
)


def named_columns(spec: model.Spec) -> list[NamedColumn]:
    """The columns that name, weigh or choose the cases: those of the keys marked so above.

    >>> named_columns(model.Spec(by="wave"))
    [NamedColumn(keys=('by',), name='wave', use='groups')]
    """
    found = []

    def note(column: NamedColumn) -> str:
        found.append(column)
        return column.name

    SPEC.respelled(spec, (), note)
    return found


def _homes() -> dict[str, list[str]]:
    sections = {"at the top level": SPEC, "under a variable": VARIABLE}
    sections |= {f"under `{key}`": s for key, (s, _) in SPEC.keys.items() if isinstance(s, Record)}
    del sections["under `defaults`"]
    sections["under a variable's `discretize`"] = Discretization.SIZED
    homes: dict[str, list[str]] = {}
    for where, section in sections.items():
        for key in section.keys:
            homes.setdefault(key, []).append(where)
    return homes


HOMES = _homes()  # a right key in the wrong place is the commonest slip
