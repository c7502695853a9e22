"""The facts about each method, so that no other module needs to know its name."""

from dataclasses import dataclass, replace

from mca_cli.spec.model import Spec

_OF_INDICATORS = "Alpha and the eigenvalue are those of the indicator analysis."
_TWO_WAY_KEYS = "rows columns equal standardize supplementary.rows supplementary.columns"
_MULTIPLE_KEYS = (
    "id describe configuration solver align_to bootstrap save.object_scores save.transformed "
    "save.discretized save.data save.model supplementary.variables supplementary.numeric "
    "supplementary.cases supplementary.ids supplementary.where"
)


@dataclass(frozen=True)
class MethodFacts:
    title: str
    rate: str  # what the percentage of a dimension is of
    caption: str = ""  # follows the normalization, below a table of coordinates
    note: str = ""  # below the model summary
    refused_keys: str = _TWO_WAY_KEYS
    refused_options: tuple[str, ...] = ()  # of a variable
    two_way: bool = False
    chi_square: bool = True  # so the Burt and adjusted rates have a meaning
    homogeneity: bool = False  # SPSS's analysis, whose percentage is 100 times the inertia
    centroids: bool = False  # a category's principal coordinates are the mean of its cases
    needs_burt: str = ""  # the key that asks for the whole Burt matrix
    adjusted: bool = False  # needs equal weights and no passive gap, and inertias above 1/K
    nested: bool = True  # each dimension has a share of its own
    indicator_spectrum: bool = True  # the spectrum is that of the answers' own indicator matrix


_METHODS = {
    "mca": MethodFacts(
        "Multiple correspondence analysis", "raw inertia", homogeneity=True, centroids=True
    ),
    "burt": MethodFacts(
        "Correspondence analysis of the Burt matrix",
        "Burt inertia",
        "Burt matrix",
        f"Inertias and percentages are those of the Burt matrix. {_OF_INDICATORS}",
        needs_burt="method",
    ),
    "adjusted": MethodFacts(
        "Adjusted multiple correspondence analysis",
        "Greenacre's adjusted inertia",
        "Adjusted inertias",
        f"Inertias are adjusted, and percentages are Greenacre's. {_OF_INDICATORS}",
        needs_burt="method",
        adjusted=True,
    ),
    "jca": MethodFacts(
        "Joint correspondence analysis",
        "",
        "Joint correspondence analysis",
        "Joint correspondence analysis. Its dimensions are not nested, so only their total has a "
        "percentage: the share of the inertia between different variables. Alpha and the "
        "eigenvalue are those of the projected object scores.",
        refused_keys=f"{_TWO_WAY_KEYS} configuration",
        refused_options=("exclude",),
        needs_burt="method",
        adjusted=True,
        nested=False,
    ),
    "ca": MethodFacts(
        "Correspondence analysis",
        "inertia",
        refused_keys=_MULTIPLE_KEYS,
        refused_options=("weight", "exclude"),
        two_way=True,
    ),
}
_HELLINGER = replace(
    _METHODS["mca"],
    rate="Hellinger inertia",
    caption="Hellinger distance",
    note="Inertias are those of the square roots of the profiles (Hellinger distance). Alpha and "
    "the eigenvalue are those of the resulting object scores.",
    chi_square=False,
    homogeneity=False,
    needs_burt="distance",
    indicator_spectrum=False,
)


def facts_of(spec: Spec) -> MethodFacts:
    if spec.method == "mca" and spec.distance == "hellinger":
        return _HELLINGER
    return _METHODS[spec.method]


def has_levels(spec: Spec) -> bool:
    """Whether any variable, active or not, has a scaling level other than nominal."""
    return any(variable.level != "nominal" for variable in spec.variables)
