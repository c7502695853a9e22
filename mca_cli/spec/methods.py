"""The facts about each method, so that no other module needs to know its name.

What each method goes with is in rules/table.py.
"""

from dataclasses import dataclass, replace

from mca_cli.spec.keys import named_columns
from mca_cli.spec.model import Spec, VariableSpec

_OF_INDICATORS = "Alpha and the eigenvalue are those of the indicator analysis."


@dataclass(frozen=True)
class MethodFacts:
    title: str
    rate: str  # what the percentage of a dimension is of
    caption: str = ""  # follows the normalization, below a table of coordinates
    note: str = ""  # below the model summary
    two_way: bool = False
    # Of the whole indicator matrix, so that the Burt and adjusted rates have a meaning.
    chi_square: bool = True
    homogeneity: bool = False  # SPSS's analysis, whose percentage is 100 times the inertia
    centroids: bool = False  # a category's principal coordinates are the mean of its cases
    needs_burt: str = ""  # the key that asks for the whole Burt matrix
    adjusted: bool = False  # needs equal weights and no passive gap, and inertias above 1/K
    nested: bool = True  # each dimension has a share of its own
    indicator_spectrum: bool = True  # the spectrum is that of the answers' own indicator matrix
    spectrum_of: str = ""  # what the inertia is of, unless `chi_square`
    uncorrected: str = ""  # and why there are then no adjusted rates
    fits_values: bool = False  # to the categories, so the dimensions kept change each other
    alpha: bool = True  # Cronbach's alpha has a meaning
    heading: str = "Multiple Correspondence Analysis"  # of a report that has no title


_METHODS = {
    "mca": MethodFacts(
        "Multiple correspondence analysis", rate="raw inertia", homogeneity=True, centroids=True
    ),
    "burt": MethodFacts(
        "Correspondence analysis of the Burt matrix",
        rate="Burt inertia",
        caption="Burt matrix",
        note=f"Inertias and percentages are those of the Burt matrix. {_OF_INDICATORS}",
        needs_burt="method",
    ),
    "adjusted": MethodFacts(
        "Adjusted multiple correspondence analysis",
        rate="Greenacre's adjusted inertia",
        caption="Adjusted inertias",
        note=f"Inertias are adjusted, and percentages are Greenacre's. {_OF_INDICATORS}",
        needs_burt="method",
        adjusted=True,
    ),
    "jca": MethodFacts(
        "Joint correspondence analysis",
        rate="",
        caption="Joint correspondence analysis",
        note="Joint correspondence analysis. Its dimensions are not nested, so only their total "
        "has a percentage: the share of the inertia between different variables. Alpha and the "
        "eigenvalue are those of the projected object scores.",
        needs_burt="method",
        adjusted=True,
        nested=False,
    ),
    "ca": MethodFacts("Correspondence analysis", rate="inertia", two_way=True),
}
_OTHER_SPECTRUM = replace(_METHODS["mca"], chi_square=False, indicator_spectrum=False)
_HELLINGER = replace(
    _OTHER_SPECTRUM,
    rate="Hellinger inertia",
    caption="Hellinger distance",
    note="Inertias are those of the square roots of the profiles (Hellinger distance). Alpha and "
    "the eigenvalue are those of the resulting object scores.",
    homogeneity=False,
    needs_burt="distance",
    spectrum_of="the square roots of the profiles",
    uncorrected="they belong to the chi-square distance",
)
_LEVELS = replace(
    _OTHER_SPECTRUM,
    title="Categorical principal components analysis",
    heading="Categorical Principal Components Analysis",
    rate="the variance",
    fits_values=True,
    caption="The categories of a variable that is not nominal lie on a line: value times loading",
    note="An eigenvalue is the sum of the squared loadings, and of the discrimination measures of "
    "any nominal variables.",
    homogeneity=False,
    centroids=False,
    spectrum_of="the quantified variables, whose values were fitted to the dimensions kept",
    uncorrected="they are for nominal variables only",
)
_CLASS = replace(
    _OTHER_SPECTRUM,
    title="Class-specific multiple correspondence analysis",
    heading="Class-Specific Analysis",
    rate="the class's inertia",
    caption="An active category lies at the mean of its cases, times its share in the class over "
    "its share in the whole sample",
    note="The axes of the class alone, with the distances of the whole sample.",
    homogeneity=False,
    centroids=False,
    alpha=False,
    needs_burt="within",
    spectrum_of="the class, with the distances of the whole sample",
    uncorrected="they are not defined for a class",
)
_ROTATED = "The dimensions are rotated ({}), which shares out the same total anew."
_OBLIQUE = "As they correlate, each loading is multiplied by its correlation instead of squared."
_OBLIQUE_CAPTION = "The dimensions correlate, though maps draw them at right angles"
_BALANCED = "Each variable is weighted so that the first eigenvalue of its heading alone is 1."
_IMPUTED = "Gaps were imputed from the dimensions kept, which makes these look a little stronger."


_CONTROLLED = replace(
    _OTHER_SPECTRUM,
    title="Conditional multiple correspondence analysis",
    heading="Conditional Multiple Correspondence Analysis",
    rate="the inertia within groups",
    note="Only the differences within the groups of the control variable are analysed.",
    homogeneity=False,
    alpha=False,
    needs_burt="control",
    spectrum_of="the differences within the groups",
    uncorrected="they belong to the whole indicator matrix",
)


def facts_of(spec: Spec) -> MethodFacts:
    facts = _plain_facts(spec)
    if facts.two_way:
        return facts
    if spec.rotation != "none":
        facts = _with_note(facts, _ROTATED.format(spec.rotation))
    if is_oblique(spec):
        facts = replace(_with_note(facts, _OBLIQUE), caption=_OBLIQUE_CAPTION)
    if spec.balance:
        facts = replace(
            _with_note(facts, _BALANCED),
            alpha=False,
            homogeneity=False,
            indicator_spectrum=False,
            needs_burt="balance",
        )
        if facts.title == _METHODS["mca"].title:
            facts = replace(
                facts, title="Multiple factor analysis", heading="Multiple Factor Analysis"
            )
    if imputes(spec):
        facts = replace(_with_note(facts, _IMPUTED), indicator_spectrum=False, needs_burt="missing")
    return facts


def has_levels(spec: Spec) -> bool:
    """Whether any variable, active or not, has a scaling level other than nominal."""
    return any(variable.level != "nominal" for variable in (spec.defaults, *spec.variables))


def is_oblique(spec: Spec) -> bool:
    """Whether its rotation lets the dimensions correlate."""
    return spec.rotation in ("promax", "oblimin")


def imputes(spec: Spec) -> bool:
    """Before a spec is resolved it may list no variables, and then means all."""
    usual = spec.defaults.missing or spec.missing
    variables = active_variables(spec) or [spec.defaults]
    return any((variable.missing or usual) == "impute" for variable in variables)


def active_variables(spec: Spec) -> list[VariableSpec]:
    others = {*spec.supplementary.variables, *spec.supplementary.numeric}
    others |= only_for_other_roles(spec)
    return [variable for variable in spec.variables if variable.name not in others]


def only_for_other_roles(spec: Spec) -> set[str]:
    """The entries of `variables` that only make or describe a column for another key."""
    candidates = [
        variable
        for variable in spec.variables
        if variable.is_computed or variable.is_regrouped or variable.labels
    ]
    if not candidates:
        return set()
    named = {column.name for column in named_columns(spec)} | set(spec.describe)
    groupings = [spec.by or spec.group_column]  # it is constant within each group
    if spec.compare:
        groupings += [spec.compare.by, spec.compare.across]
    aside = {
        variable.name
        for variable in candidates
        if (variable.is_computed and variable.name in named) or variable.name in groupings
    }
    return aside - {*spec.supplementary.variables, *spec.supplementary.numeric}


def _plain_facts(spec: Spec) -> MethodFacts:
    if spec.method != "mca":
        return _METHODS[spec.method]
    if spec.distance == "hellinger":
        return _HELLINGER
    if spec.within:
        return _CLASS
    if spec.control:
        return _CONTROLLED
    scaled = has_levels(spec) and any(
        variable.level != "nominal" for variable in active_variables(spec)
    )
    return _LEVELS if scaled else _METHODS["mca"]


def _with_note(facts: MethodFacts, sentence: str) -> MethodFacts:
    return replace(facts, note=f"{facts.note} {sentence}".strip())
