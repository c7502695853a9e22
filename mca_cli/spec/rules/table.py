"""Every feature of a spec, and what it goes with. A spec is checked from the top down.

Each pair of features is declared once, in the entry of either. To add a feature, write one entry,
beside its kin, and change no other:

    Feature(
        "index.anchor",
        key("index.anchor"),
        example="index: {anchor: district}",
        needs=("index",),
        rules=(NotWith(("by", "within")),),
        allows=(*MULTIPLE_METHODS, *CASES, "bootstrap"),
        in_manual=True,
    ),

tests/spec/rules/test_table.py names each pair that is still undeclared and each key that is in no
entry, and tries the examples of every pair. `python -m tests.spec.rules.matrix` then rewrites the
matrix in docs/methods.md.
"""

from mca_cli.spec.methods import facts_of, has_levels, imputes
from mca_cli.spec.model import AUTO
from mca_cli.spec.rules import basics, questionnaire, report, scaling, segments
from mca_cli.spec.rules.feature import (
    REMOVE_ONE,
    Check,
    Feature,
    Finder,
    NotWith,
    RulesOut,
    choice,
    key,
    key_where,
    option,
    under,
    without,
)

# Short ways to name several features. They are closed: a feature that joined one would be allowed
# wherever the group is, without anyone having thought about it.
BURT_METHODS = ("method: burt", "method: adjusted", "method: jca")
MULTIPLE_METHODS = ("method: mca", *BURT_METHODS)
OTHER_METHODS = (*BURT_METHODS, "method: ca")
METHODS = (*MULTIPLE_METHODS, "method: ca")
CASE_LAYOUTS = ("layout: cases", "layout: indicator")
COUNT_LAYOUTS = ("layout: burt", "layout: table")
OTHER_DISTANCES = ("distance: hellinger", "distance: euclidean")
TWO_WAY = ("rows and columns", "standardize", "supplementary rows and columns")
CASES = ("id", "weight", "survey design", "filter", "by")
SUPPLEMENTARY = ("supplementary.variables", "supplementary.numeric", "supplementary cases")
CODING = (
    "data.fold_case",
    "describe",
    "nonpositive",
    "recoding",
    "correlation_fill",
    "variable weight",
    "defaults",
)
GAPS = ("missing", "variable missing")
QUESTIONNAIRE = ("non_answers", "rare", "questionnaire options")
EXCLUSIONS = ("exclude", "excluded non-answers", "excluded rare", "missing: exclude")
CONFIGURATIONS = ("configuration", "configuration.initial", "configuration.fixed")
SOLVING = ("solver", "solver.method", "align_to", "flip")
SAVES = ("saved cases", "save.model")
REPORT = ("tables", "headings", "plots")

WRITTEN = (*SAVES, *REPORT)
# All that may go with a multiple correspondence analysis of cases, up to the segments below.
ANALYSIS_OF_CASES = (
    *MULTIPLE_METHODS,
    *CASE_LAYOUTS,
    *("distance: chi_square", "distance: hellinger"),
    *CONFIGURATIONS,
    *SOLVING,
    *CASES,
    *SUPPLEMENTARY,
    *CODING,
    *GAPS,
    *QUESTIONNAIRE,
    *EXCLUSIONS,
    *("level", "rotation", "balance", "missing: impute", "within"),
    *("dimensions: auto", "bootstrap", "clusters", "index"),
)

# Keys that belong to no feature: they name, read or scale things, whatever else is asked for.
PLAIN_KEYS = (
    "title",
    "normalization",
    "accept",
    *under("names", "dimensions", "clusters"),
    *under("report", "style", "rate", "font", "colors", "template", "words"),
    *under("data", "path", "member", "sheet", "encoding", "delimiter", "decimal", "thousands"),
    *under("data", "header_row", "skip_rows", "na_values"),
    *under("variables", "label", "labels", "short", "ordinal", "reverse", "aliases", "synonyms"),
)

# Each of these has its own idea of where a category or a case lies.
_OTHER_GEOMETRY = (*OTHER_METHODS, *OTHER_DISTANCES, "configuration")
_ABOUT_CASES = (
    "id",
    "weight",
    "filter",
    "by",
    "describe",
    "missing",
    "nonpositive",
    "configuration",
    "bootstrap",
    "saved cases",
    "supplementary.numeric",
    "supplementary cases",
)
_ONLY_MULTIPLE = (
    "id",
    "describe",
    "configuration",
    "solver",
    "align_to",
    "bootstrap",
    *SAVES,
    *SUPPLEMENTARY,
)

_NOT_CONTROLLED = (
    *_OTHER_GEOMETRY,
    *COUNT_LAYOUTS,
    *("level", "balance", "missing: impute", "within", "dimensions: auto", "bootstrap"),
    *("index", "save.model"),
)
_NOT_COMPARED = (
    *("method: ca", *COUNT_LAYOUTS, "layout: indicator"),
    *("configuration", "within", "control"),
)
_NO_TABLE = RulesOut(("layout: table",), say="{that} does not go with {this}. Use `method: ca`.")
_EQUAL_WEIGHTS = RulesOut(("variable weight",), when=basics.has_unequal_weights)
_OTHER_FIRST = "{that} does not go with {this}."
_CANNOT_EXCLUDE = "{key} excludes categories, and {that} cannot."

# The formatter would give each name in `allows` a line of its own.
# fmt: off
TABLE: tuple[Feature | Check, ...] = (
    # ---- Methods
    Feature(
        "method: mca",
        choice("method", "mca"),
        example="method: mca",
        rules=(RulesOut(TWO_WAY), basics.check_normalization, _NO_TABLE),
    ),
    Feature(
        "method: burt",
        choice("method", "burt"),
        example="method: burt",
        rules=(RulesOut(TWO_WAY), basics.check_normalization, _NO_TABLE),
        in_manual=True,
    ),
    Feature(
        "method: adjusted",
        choice("method", "adjusted"),
        example="method: adjusted",
        rules=(RulesOut(TWO_WAY), basics.check_normalization, _NO_TABLE, _EQUAL_WEIGHTS),
        in_manual=True,
    ),
    Feature(
        "method: jca",
        choice("method", "jca"),
        example="method: jca",
        rules=(
            RulesOut((*TWO_WAY, "configuration")),
            basics.check_normalization,
            _NO_TABLE,
            RulesOut(("exclude",)),
            _EQUAL_WEIGHTS,
        ),
        in_manual=True,
    ),
    Feature(
        "method: ca",
        choice("method", "ca"),
        example="method: ca, rows: a, columns: b",
        rules=(
            RulesOut(_ONLY_MULTIPLE),
            basics.check_normalization,
            RulesOut(
                ("layout: indicator", "layout: burt"), say=f"{_OTHER_FIRST} Use `method: mca`."
            ),
            RulesOut(("variable weight", "exclude")),
        ),
        in_manual=True,
    ),
    # ---- Layouts
    Feature(
        "layout: cases",
        choice("data.layout", "cases"),
        example="data: {layout: cases}",
        rules=(basics.check_no_columns, basics.check_two_variables),
        allows=(*METHODS,),
    ),
    Feature(
        "layout: indicator",
        choice("data.layout", "indicator"),
        example="data: {layout: indicator}, variables: {a: {columns: [x, y]}}",
        rules=(
            RulesOut(("recoding",), when=basics.has_columns),
            RulesOut(("nonpositive", "describe")),
            RulesOut(("saved cases",), when=lambda _, use: use.keys == ("save", "discretized")),
            basics.check_columns_listed,
        ),
        settings=("variables.columns",),
        allows=(*MULTIPLE_METHODS,),
    ),
    Feature(
        "layout: burt",
        choice("data.layout", "burt"),
        example="data: {layout: burt}, variables: {a: {columns: [x, y]}}",
        rules=(
            RulesOut(_ABOUT_CASES),
            RulesOut(("variable missing",)),
            RulesOut(("recoding",), when=basics.has_columns),
            basics.check_columns_listed,
        ),
        allows=(*MULTIPLE_METHODS,),
    ),
    Feature(
        "layout: table",
        choice("data.layout", "table"),
        example="data: {layout: table}",
        needs=("method: ca",),
        rules=(
            RulesOut(_ABOUT_CASES),
            RulesOut(("variable missing",)),
            basics.check_no_columns,
            RulesOut(("data.fold_case",)),
            RulesOut(("recoding", "correlation_fill")),
        ),
        settings=("data.keep",),
    ),
    # ---- Distances
    Feature(
        "distance: chi_square",
        choice("distance", "chi_square"),
        example="distance: chi_square",
        rules=(RulesOut(("standardize",)),),
        allows=(*METHODS, *CASE_LAYOUTS, *COUNT_LAYOUTS),
    ),
    Feature(
        "distance: hellinger",
        choice("distance", "hellinger"),
        example="distance: hellinger",
        rules=(
            RulesOut(("standardize",)),
            NotWith(BURT_METHODS, say=f"{_OTHER_FIRST} {REMOVE_ONE}"),
            NotWith(("layout: burt",), say=f"{_OTHER_FIRST} Give the cases instead."),
            RulesOut(("configuration", "bootstrap", "exclude")),
        ),
        in_manual=True,
        allows=("method: mca", "method: ca", *CASE_LAYOUTS, "layout: table"),
    ),
    Feature(
        "distance: euclidean",
        choice("distance", "euclidean"),
        example="distance: euclidean",
        needs=("method: ca",),
        rules=(NotWith(MULTIPLE_METHODS, say=f"{_OTHER_FIRST} {REMOVE_ONE}"),),
        allows=("layout: cases", "layout: table"),
    ),
    # ---- Two-way tables
    Feature(
        "rows and columns",
        key("rows", "columns", "equal"),
        example="rows: a, columns: b",
        needs=("method: ca",),
        settings=under("equal", "rows", "columns"),
        allows=("layout: cases", "layout: table", "distance: chi_square", *OTHER_DISTANCES),
    ),
    Feature(
        "standardize",
        key("standardize"),
        example="standardize: rmean",
        needs=("distance: euclidean",),
        allows=("method: ca", "layout: cases", "layout: table", "rows and columns"),
    ),
    Feature(
        "supplementary rows and columns",
        key("supplementary.rows", "supplementary.columns"),
        example="supplementary: {rows: [x]}",
        needs=("method: ca",),
        allows=(
            "layout: cases", "layout: table", "distance: chi_square", *OTHER_DISTANCES,
            "rows and columns", "standardize",
        ),
    ),
    # ---- Solving
    Feature(
        "configuration",
        key("configuration"),
        example="configuration: {initial: start.csv}",
        in_manual=True,
        allows=(
            "method: mca", "method: burt", "method: adjusted", *CASE_LAYOUTS,
            "distance: chi_square",
        ),
    ),
    Feature(
        "configuration.fixed",
        key("configuration.fixed"),
        example="configuration: {initial: null, fixed: scores.csv}",
        needs=("configuration",),
        rules=(
            RulesOut(
                ("configuration.initial", *OTHER_METHODS, "bootstrap", "save.model", "align_to")
            ),
        ),
        allows=("method: mca", *CASE_LAYOUTS, "distance: chi_square"),
    ),
    Feature(
        "configuration.initial",
        key("configuration.initial"),
        example="configuration: {initial: start.csv}",
        needs=("configuration",),
        rules=(NotWith(("solver.method",)),),
        allows=(
            "method: mca", "method: burt", "method: adjusted", *CASE_LAYOUTS,
            "distance: chi_square",
        ),
    ),
    Feature(
        "solver",
        key("solver"),
        example="solver: {seed: 1}",
        settings=under("solver", "max_iterations", "convergence", "seed"),
        allows=(
            *MULTIPLE_METHODS, *CASE_LAYOUTS, "layout: burt", "distance: chi_square",
            "distance: hellinger", *CONFIGURATIONS,
        ),
    ),
    Feature(
        "solver.method",
        key("solver.method"),
        example="solver: {method: exact}",
        needs=("solver",),
        title="the exact solver",
        allows=(
            *MULTIPLE_METHODS, *CASE_LAYOUTS, "layout: burt", "distance: chi_square",
            "distance: hellinger", "configuration", "configuration.fixed",
        ),
    ),
    Feature(
        "align_to",
        key("align_to"),
        example="align_to: model.json",
        allows=(
            *MULTIPLE_METHODS, *CASE_LAYOUTS, "layout: burt", "distance: chi_square",
            "distance: hellinger", "configuration", "configuration.initial", "solver",
            "solver.method",
        ),
    ),
    Feature(
        "flip",
        key("flip"),
        example="flip: [2]",
        rules=(basics.check_flip,),
        allows=(
            *METHODS, *CASE_LAYOUTS, *COUNT_LAYOUTS, "distance: chi_square", *OTHER_DISTANCES,
            *TWO_WAY, *CONFIGURATIONS, "solver", "solver.method", "align_to",
        ),
    ),
    # ---- Cases
    Feature(
        "id",
        key("id"),
        example="id: name",
        allows=(
            *MULTIPLE_METHODS, *CASE_LAYOUTS, "distance: chi_square", "distance: hellinger",
            *CONFIGURATIONS, *SOLVING,
        ),
    ),
    Feature(
        "weight",
        key("weight"),
        example="weight: {column: w}",
        settings=under("weight", "column", "kind"),
        in_manual=True,
        allows=(
            *METHODS, *CASE_LAYOUTS, "distance: chi_square", *OTHER_DISTANCES, *TWO_WAY,
            *CONFIGURATIONS, *SOLVING, "id",
        ),
    ),
    Feature(
        "survey design",
        key("weight.strata", "weight.psu"),
        example="weight: {psu: school}",
        needs=("weight",),
        allows=(
            *METHODS, *CASE_LAYOUTS, "distance: chi_square", *OTHER_DISTANCES, *TWO_WAY,
            *CONFIGURATIONS, *SOLVING, "id",
        ),
    ),
    Feature(
        "filter",
        key("filter"),
        example="filter: {wave: [1]}",
        allows=(
            *METHODS, *CASE_LAYOUTS, "distance: chi_square", *OTHER_DISTANCES, *TWO_WAY,
            *CONFIGURATIONS, *SOLVING, "id", "weight", "survey design",
        ),
    ),
    Feature(
        "by",
        key("by"),
        example="by: wave",
        in_manual=True,
        allows=(
            *METHODS, *CASE_LAYOUTS, "distance: chi_square", *OTHER_DISTANCES, *TWO_WAY,
            *CONFIGURATIONS, *SOLVING, "id", "weight", "survey design", "filter",
        ),
    ),
    # ---- Supplementary points
    Feature(
        "supplementary.variables",
        key("supplementary.variables"),
        example="supplementary: {variables: [s*]}",
        in_manual=True,
        allows=(
            *MULTIPLE_METHODS, *CASE_LAYOUTS, "layout: burt", "distance: chi_square",
            "distance: hellinger", *CONFIGURATIONS, *SOLVING, *CASES,
        ),
    ),
    Feature(
        "supplementary.numeric",
        key("supplementary.numeric"),
        example="supplementary: {numeric: [age]}",
        allows=(
            *MULTIPLE_METHODS, *CASE_LAYOUTS, "distance: chi_square", "distance: hellinger",
            *CONFIGURATIONS, *SOLVING, *CASES, "supplementary.variables",
        ),
    ),
    Feature(
        "supplementary cases",
        key(*under("supplementary", "cases", "ids", "where")),
        example="supplementary: {cases: [1]}",
        rules=(basics.check_ids,),
        allows=(
            *MULTIPLE_METHODS, *CASE_LAYOUTS, "distance: chi_square", "distance: hellinger",
            *CONFIGURATIONS, *SOLVING, *CASES, "supplementary.variables", "supplementary.numeric",
        ),
    ),
    # ---- From values to categories
    questionnaire.check_derived_variables,
    Feature(
        "data.fold_case",
        key("data.fold_case"),
        example="data: {fold_case: true}",
        allows=(
            *METHODS, *CASE_LAYOUTS, "layout: burt", "distance: chi_square", *OTHER_DISTANCES,
            *TWO_WAY, *CONFIGURATIONS, *SOLVING, *CASES, *SUPPLEMENTARY,
        ),
    ),
    Feature(
        "describe",
        key("describe"),
        example="describe: [town]",
        allows=(
            *MULTIPLE_METHODS, "layout: cases", "distance: chi_square", "distance: hellinger",
            *CONFIGURATIONS, *SOLVING, *CASES, *SUPPLEMENTARY, "data.fold_case",
        ),
    ),
    Feature(
        "nonpositive",
        key("nonpositive"),
        example="nonpositive: missing",
        allows=(
            *METHODS, "layout: cases", "distance: chi_square", *OTHER_DISTANCES, *TWO_WAY,
            *CONFIGURATIONS, *SOLVING, *CASES, *SUPPLEMENTARY, "data.fold_case", "describe",
        ),
    ),
    Feature(
        "recoding",
        option("missing_values", "merge", "discretize", "order"),
        example="variables: {a: {order: [x, y]}}",
        allows=(
            *METHODS, "layout: cases", "distance: chi_square", *OTHER_DISTANCES, *TWO_WAY,
            *CONFIGURATIONS, *SOLVING, *CASES, *SUPPLEMENTARY, "data.fold_case", "describe",
            "nonpositive",
        ),
    ),
    Feature(
        "correlation_fill",
        option("correlation_fill"),
        example="variables: {a: {correlation_fill: extra}}",
        allows=(
            *METHODS, *CASE_LAYOUTS, "layout: burt", "distance: chi_square", *OTHER_DISTANCES,
            *TWO_WAY, *CONFIGURATIONS, *SOLVING, *CASES, *SUPPLEMENTARY, "data.fold_case",
            "describe", "nonpositive", "recoding",
        ),
    ),
    Feature(
        "variable weight",
        option("weight"),
        example="variables: {a: {weight: 2}}",
        allows=(
            "method: mca", "method: burt", *CASE_LAYOUTS, "layout: burt", "distance: chi_square",
            "distance: hellinger", *CONFIGURATIONS, *SOLVING, *CASES, *SUPPLEMENTARY,
            "data.fold_case", "describe", "nonpositive", "recoding", "correlation_fill",
        ),
    ),
    Feature(
        "missing",
        key("missing"),
        example="missing: extra",
        allows=(
            *METHODS, *CASE_LAYOUTS, "distance: chi_square", *OTHER_DISTANCES, *TWO_WAY,
            *CONFIGURATIONS, *SOLVING, *CASES, *SUPPLEMENTARY, *CODING,
        ),
    ),
    Feature(
        "variable missing",
        option("missing"),
        example="variables: {b*: {missing: extra}, c*: {}}",
        allows=(
            *METHODS, *CASE_LAYOUTS, "distance: chi_square", *OTHER_DISTANCES, *TWO_WAY,
            *CONFIGURATIONS, *SOLVING, *CASES, *SUPPLEMENTARY, *CODING, "missing",
        ),
    ),
    Feature(
        "non_answers",
        key("non_answers"),
        example="non_answers: {values: [9], as: missing}",
        rules=(NotWith(COUNT_LAYOUTS),),
        settings=under("non_answers", "values", "as"),
        allows=(
            *METHODS, *CASE_LAYOUTS, "distance: chi_square", *OTHER_DISTANCES, *TWO_WAY,
            *CONFIGURATIONS, *SOLVING, *CASES, *SUPPLEMENTARY, *CODING, *GAPS,
        ),
    ),
    Feature(
        "rare",
        key("rare"),
        example="rare: {below: 0}",
        rules=(
            NotWith(COUNT_LAYOUTS),
            NotWith(
                ("layout: indicator",),
                say="the columns of an indicator table are not merged. Use `as: exclude`.",
                when=lambda spec, _: spec.rare is not None and spec.rare.as_ == "merge",
            ),
        ),
        settings=("rare.as",),
        allows=(
            *METHODS, "layout: cases", "distance: chi_square", *OTHER_DISTANCES, *TWO_WAY,
            *CONFIGURATIONS, *SOLVING, *CASES, *SUPPLEMENTARY, *CODING, *GAPS, "non_answers",
        ),
    ),
    Feature(
        "questionnaire options",
        option("non_answers", "split", "ticks", "cross", "compute"),
        example="variables: {b*: {ticks: true}}",
        rules=(NotWith(COUNT_LAYOUTS),),
        settings=("variables.options",),
        allows=(
            *METHODS, *CASE_LAYOUTS, "distance: chi_square", *OTHER_DISTANCES, *TWO_WAY,
            *CONFIGURATIONS, *SOLVING, *CASES, *SUPPLEMENTARY, *CODING, *GAPS, "non_answers",
            "rare",
        ),
    ),
    Feature(
        "defaults",
        key("defaults"),
        example="defaults: {ordinal: true}",
        rules=(NotWith(("layout: table",)),),
        allows=(
            *METHODS, *CASE_LAYOUTS, "layout: burt", "distance: chi_square", *OTHER_DISTANCES,
            *TWO_WAY, *CONFIGURATIONS, *SOLVING, *CASES, *SUPPLEMENTARY, "data.fold_case",
            "describe", "nonpositive", "recoding", "correlation_fill", "variable weight",
        ),
    ),
    # ---- Categories kept out of the axes
    Feature(
        "exclude",
        option("exclude"),
        example="variables: {a: {exclude: [x]}}",
        in_manual=True,
        allows=(
            "method: mca", "method: burt", "method: adjusted", *CASE_LAYOUTS, "layout: burt",
            "distance: chi_square", *CONFIGURATIONS, *SOLVING, *CASES, *SUPPLEMENTARY, *CODING,
            *GAPS, *QUESTIONNAIRE,
        ),
    ),
    Feature(
        "excluded non-answers",
        Finder(("non_answers.as",), questionnaire.excluded_non_answers),
        example="non_answers: {as: exclude}",
        needs=("non_answers",),
        rules=(
            NotWith(
                ("method: jca",), say=f"{_CANNOT_EXCLUDE} Use `non_answers: {{{{as: missing}}}}`."
            ),
            NotWith(
                ("distance: hellinger",),
                say=f"{_CANNOT_EXCLUDE} Use `non_answers: {{{{as: missing}}}}`.",
                when=lambda spec, _: not facts_of(spec).two_way,  # a table leaves them out
            ),
        ),
        allows=(
            "method: mca", "method: burt", "method: adjusted", "method: ca", *CASE_LAYOUTS,
            "distance: chi_square", "distance: euclidean", *TWO_WAY, *CONFIGURATIONS, *SOLVING,
            *CASES, *SUPPLEMENTARY, *CODING, *GAPS, "rare", "questionnaire options", "exclude",
        ),
    ),
    Feature(
        "excluded rare",
        key_where("rare", lambda spec: bool(spec.rare and spec.rare.below)),
        example="rare: {below: 0.05}",
        needs=("rare",),
        rules=(
            NotWith(
                ("method: jca", "method: ca", "distance: hellinger"),
                say=f"{_CANNOT_EXCLUDE} Remove it, and `merge` the rare categories.",
            ),
        ),
        settings=("rare.below",),
        allows=(
            "method: mca", "method: burt", "method: adjusted", *CASE_LAYOUTS,
            "distance: chi_square", *CONFIGURATIONS, *SOLVING, *CASES, *SUPPLEMENTARY, *CODING,
            *GAPS, "non_answers", "questionnaire options", "exclude", "excluded non-answers",
        ),
    ),
    Feature(
        "missing: exclude",
        Finder(("missing",), questionnaire.excluded_gaps),
        example="variables: {d*: {missing: exclude}, c*: {}}",
        needs=("missing",),
        rules=(
            NotWith(
                ("method: jca", "method: ca", "distance: hellinger"),
                say=f"{_CANNOT_EXCLUDE} Use `passive` or `extra`.",
            ),
        ),
        allows=(
            "method: mca", "method: burt", "method: adjusted", *CASE_LAYOUTS,
            "distance: chi_square", *CONFIGURATIONS, *SOLVING, *CASES, *SUPPLEMENTARY, *CODING,
            "variable missing", *QUESTIONNAIRE, "exclude", "excluded non-answers", "excluded rare",
        ),
    ),
    # ---- Beyond unordered categories
    Feature(
        "level",
        key_where("variables.level", has_levels),
        example="defaults: {level: ordinal}",
        rules=(RulesOut((*_OTHER_GEOMETRY, "solver.method", "within")),),
        settings=under("variables", "degree", "knots", "monotone"),
        title="a `level` other than nominal",
        in_manual=True,
        allows=(
            "method: mca", *CASE_LAYOUTS, "layout: burt", "distance: chi_square", "solver",
            "align_to", "flip", *CASES, *SUPPLEMENTARY, *CODING, *GAPS, *QUESTIONNAIRE,
            *EXCLUSIONS,
        ),
    ),
    Feature(
        "rotation",
        key("rotation"),
        example="rotation: varimax",
        needs=("level",),
        rules=(scaling.check_rotation,),
        in_manual=True,
        allows=(
            "method: mca", *CASE_LAYOUTS, "layout: burt", "distance: chi_square", "solver",
            "align_to", "flip", *CASES, *SUPPLEMENTARY, *CODING, *GAPS, *QUESTIONNAIRE,
            *EXCLUSIONS,
        ),
    ),
    Feature(
        "balance",
        key("balance"),
        example="balance: true",
        needs=("headings",),
        rules=(RulesOut(_OTHER_GEOMETRY), scaling.check_balance),
        in_manual=True,
        allows=(
            "method: mca", *CASE_LAYOUTS, "layout: burt", "distance: chi_square", *SOLVING, *CASES,
            *SUPPLEMENTARY, *CODING, *GAPS, *QUESTIONNAIRE, *EXCLUSIONS, "level", "rotation",
        ),
    ),
    Feature(
        "missing: impute",
        key_where("missing", imputes),
        example="missing: impute",
        needs=("missing",),
        rules=(RulesOut((*OTHER_DISTANCES, "configuration", "within", "method: ca")),),
        in_manual=True,
        allows=(
            *MULTIPLE_METHODS, *CASE_LAYOUTS, "distance: chi_square", *SOLVING, *CASES,
            *SUPPLEMENTARY, *CODING, "variable missing", *QUESTIONNAIRE, *EXCLUSIONS, "level",
            "rotation", "balance",
        ),
    ),
    Feature(
        "within",
        key("within"),
        example="within: {sex: [f]}",
        rules=(RulesOut((*_OTHER_GEOMETRY, "bootstrap")), NotWith(("layout: burt",))),
        in_manual=True,
        allows=(
            "method: mca", *CASE_LAYOUTS, "distance: chi_square", *SOLVING, *CASES, *SUPPLEMENTARY,
            *CODING, *GAPS, *QUESTIONNAIRE, *EXCLUSIONS, "balance",
        ),
    ),
    # ---- Inference
    Feature(
        "dimensions: auto",
        key_where("dimensions", lambda spec: spec.dimensions == AUTO),
        example="dimensions: auto",
        rules=(
            NotWith(
                ("configuration.fixed", *OTHER_DISTANCES),
                say=f"{{key}} must be a number with {{that}}. {REMOVE_ONE}",
            ),
        ),
        refused_later=("within",),
        in_manual=True,
        allows=(
            *METHODS, *CASE_LAYOUTS, *COUNT_LAYOUTS, "distance: chi_square", "rows and columns",
            "supplementary rows and columns", "configuration", "configuration.initial", *SOLVING,
            *CASES, *SUPPLEMENTARY, *CODING, *GAPS, *QUESTIONNAIRE, *EXCLUSIONS, "level",
            "rotation", "balance", "missing: impute",
        ),
    ),
    Feature(
        "bootstrap",
        key("bootstrap"),
        example="bootstrap: 100",
        settings=under("bootstrap", "samples", "seed", "level"),
        in_manual=True,
        allows=(
            *MULTIPLE_METHODS, *CASE_LAYOUTS, "distance: chi_square", "configuration",
            "configuration.initial", *SOLVING, *CASES, *SUPPLEMENTARY, *CODING, *GAPS,
            *QUESTIONNAIRE, *EXCLUSIONS, "dimensions: auto", "level", "rotation", "balance",
            "missing: impute",
        ),
    ),
    # ---- Segments
    Feature(
        "clusters",
        key("clusters"),
        example="clusters: {count: 3}",
        rules=(NotWith(("layout: burt",)),),
        settings=under(
            "clusters", "count", "method", "consolidate", "dimensions", "stability", "seed", "of",
            "typing",
        ),
        in_manual=True,
        allows=(
            *METHODS, *CASE_LAYOUTS, "layout: table", "distance: chi_square", *OTHER_DISTANCES,
            *TWO_WAY, *CONFIGURATIONS, *SOLVING, *CASES, *SUPPLEMENTARY, *CODING, *GAPS,
            *QUESTIONNAIRE, *EXCLUSIONS, "level", "rotation", "balance", "missing: impute",
            "within", "dimensions: auto", "bootstrap",
        ),
    ),
    Feature(
        "index",
        key("index"),
        example="index: {dimension: 1}",
        rules=(NotWith(("layout: burt", "method: ca")),),
        settings=under("index", "dimension", "high", "groups", "weight", "name"),
        in_manual=True,
        allows=(
            *MULTIPLE_METHODS, *CASE_LAYOUTS, "distance: chi_square", "distance: hellinger",
            *CONFIGURATIONS, *SOLVING, *CASES, *SUPPLEMENTARY, *CODING, *GAPS, *QUESTIONNAIRE,
            *EXCLUSIONS, "level", "rotation", "balance", "missing: impute", "within",
            "dimensions: auto", "bootstrap", "clusters",
        ),
    ),
    Feature(
        "index.areas",
        key("index.areas"),
        example="index: {areas: district}",
        needs=("index",),
        rules=(NotWith(("within", "configuration")),),
        allows=(
            *without(ANALYSIS_OF_CASES, "index", "within", *CONFIGURATIONS), *WRITTEN,
            "min_answers", "fieldwork", "robustness", "compare",
        ),
    ),
    segments.check_settings,
    # ---- A second look
    Feature(
        "min_answers",
        key("min_answers"),
        example="min_answers: 0.5",
        rules=(NotWith(("method: ca", *COUNT_LAYOUTS)),),
        allows=(*ANALYSIS_OF_CASES, *WRITTEN),
    ),
    Feature(
        "fieldwork",
        key("fieldwork"),
        example="fieldwork: [interviewer]",
        rules=(NotWith(("method: ca", *COUNT_LAYOUTS)),),
        allows=(*ANALYSIS_OF_CASES, *WRITTEN, "min_answers"),
    ),
    Feature(
        "robustness",
        key("robustness"),
        example="robustness: true",
        rules=(NotWith(("method: ca", *COUNT_LAYOUTS, "configuration.fixed")),),
        in_manual=True,
        allows=(
            *without(ANALYSIS_OF_CASES, "configuration.fixed"), *WRITTEN, "min_answers",
            "fieldwork",
        ),
    ),
    Feature(
        "control",
        key("control"),
        example="control: country",
        rules=(RulesOut(_NOT_CONTROLLED),),
        in_manual=True,
        allows=(
            *without((*ANALYSIS_OF_CASES, *WRITTEN), *_NOT_CONTROLLED, *CONFIGURATIONS, "rotation"),
            "min_answers", "fieldwork", "robustness",
        ),
    ),
    # ---- Market research
    Feature(
        "grid",
        key("grid"),
        example='grid: {pattern: "{column} - {row}"}',
        needs=("method: ca",),
        rules=(NotWith((*MULTIPLE_METHODS, "layout: table")),),
        settings=under("grid", "pattern", "variables", "exclude", "counts"),
        allows=(
            "method: ca", "layout: cases", "distance: chi_square", *OTHER_DISTANCES, *TWO_WAY,
            "flip", *without(CASES, "id"), *without(CODING, "describe", "variable weight"), *GAPS,
            *QUESTIONNAIRE, "excluded non-answers", "dimensions: auto", "clusters", "tables",
            "plots",
        ),
    ),

    # ---- Groups and waves
    Feature(
        "compare",
        key("compare"),
        example="compare: {by: round}",
        rules=(NotWith(_NOT_COMPARED),),
        settings=under("compare", "by", "baseline", "across"),
        in_manual=True,
        allows=(
            *without((*ANALYSIS_OF_CASES, *WRITTEN), *_NOT_COMPARED, *CONFIGURATIONS),
            "min_answers", "fieldwork", "robustness",
        ),
    ),

    # ---- What is written
    report.check_names,
    report.check_house_style,
    Feature(
        "saved cases",
        key(*under("save", "object_scores", "transformed", "discretized", "data")),
        example="save: {object_scores: scores.csv}",
        settings=("save.typing_tool",),
        allows=(
            *MULTIPLE_METHODS, "layout: cases", "distance: chi_square", "distance: hellinger",
            *CONFIGURATIONS, *SOLVING, *CASES, *SUPPLEMENTARY, *CODING, *GAPS, *QUESTIONNAIRE,
            *EXCLUSIONS, "level", "rotation", "balance", "missing: impute", "within",
            "dimensions: auto", "bootstrap", "clusters", "index",
        ),
    ),
    Feature(
        "save.model",
        key("save.model"),
        example="save: {model: model.json}",
        in_manual=True,
        allows=(
            *MULTIPLE_METHODS, *CASE_LAYOUTS, "layout: burt", "distance: chi_square",
            "distance: hellinger", "configuration", "configuration.initial", *SOLVING, *CASES,
            *SUPPLEMENTARY, *CODING, *GAPS, *QUESTIONNAIRE, *EXCLUSIONS, "level", "rotation",
            "balance", "missing: impute", "within", "dimensions: auto", "bootstrap", "clusters",
            "index", "saved cases",
        ),
    ),
    Feature(
        "tables",
        key("tables"),
        example="tables: [eigenvalues]",
        rules=(report.check_tables,),
        allows=(
            *METHODS, *CASE_LAYOUTS, *COUNT_LAYOUTS, "distance: chi_square", *OTHER_DISTANCES,
            *TWO_WAY, *CONFIGURATIONS, *SOLVING, *CASES, *SUPPLEMENTARY, *CODING, *GAPS,
            *QUESTIONNAIRE, *EXCLUSIONS, "level", "rotation", "balance", "missing: impute",
            "within", "dimensions: auto", "bootstrap", "clusters", "index", *SAVES,
        ),
    ),
    Feature(
        "headings",
        key("headings"),
        example="headings: {Work: [a], Home: [b]}",
        rules=(NotWith(("method: ca",)),),
        allows=(
            *MULTIPLE_METHODS, *CASE_LAYOUTS, "layout: burt", "distance: chi_square",
            "distance: hellinger", *CONFIGURATIONS, *SOLVING, *CASES, *SUPPLEMENTARY, *CODING,
            *GAPS, *QUESTIONNAIRE, *EXCLUSIONS, "level", "rotation", "missing: impute", "within",
            "dimensions: auto", "bootstrap", "clusters", "index", *SAVES, "tables",
        ),
    ),
    Feature(
        "plots",
        key("plots", "plot_defaults"),
        example="plots: [scree]",
        rules=(report.check_outlines, report.check_plots),
        allows=(
            *METHODS, *CASE_LAYOUTS, *COUNT_LAYOUTS, "distance: chi_square", *OTHER_DISTANCES,
            *TWO_WAY, *CONFIGURATIONS, *SOLVING, *CASES, *SUPPLEMENTARY, *CODING, *GAPS,
            *QUESTIONNAIRE, *EXCLUSIONS, "level", "rotation", "balance", "missing: impute",
            "within", "dimensions: auto", "bootstrap", "clusters", "index", *SAVES, "tables",
            "headings",
        ),
    ),
)
# fmt: on

FEATURES = {entry.name: entry for entry in TABLE if isinstance(entry, Feature)}
