"""A variable of the analysis: its codebook, and the part that it plays."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from mca_cli.coding.categories.category import EXTRA
from mca_cli.coding.categories.codebook import Codebook
from mca_cli.data.source import ColumnInfo
from mca_cli.spec.model import ORDERED_LEVELS, Discretize, Level, Missing, Spec, VariableSpec
from mca_cli.words.answers import non_answers_among

Role = Literal["active", "supplementary", "described"]
_MOST_LABELS = 5_000  # more are no answer scale, and are not looked through


@dataclass(frozen=True)
class Variable:
    codebook: Codebook
    label: str
    role: Role = "active"
    weight: float = 1.0
    missing: Missing = "passive"  # never `exclude`, which is `extra` with that category excluded
    correlation_fill: str = "mode"
    ordinal: bool = False
    excluded: frozenset[str] = frozenset()
    discretize: Discretize | None = None
    bounds: tuple[tuple[float, float], ...] = ()  # of each category, if discretized
    markers: tuple[str, ...] = ()  # how its system-missing values are written
    nonpositive: int = 0  # how many of its values are gaps for being below 1
    unused: tuple[str, ...] = ()  # declared, but in no case
    short: str = ""  # its name on maps, if the spec gives one
    label_given: bool = False  # the spec has its label
    is_option: bool = False  # it is the yes or no to one option of a question
    excludes_gaps: bool = False  # by `missing: exclude`
    missing_label: str = "Missing"  # of the category that its gaps may form
    non_answers: frozenset[str] = frozenset()  # the categories that the spec takes for such
    rare: frozenset[str] = frozenset()  # the categories that are excluded for being rare
    # The categories that `rare` has joined, each with the labels of its parts.
    joined: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    level: Level = "nominal"
    reverse: bool = False  # its scale runs against its codes
    extent: tuple[float, float] | None = None  # the lowest and the highest of its numbers

    @property
    def name(self) -> str:
        return self.codebook.name

    @property
    def apparent_non_answers(self) -> frozenset[str]:
        """The categories whose labels say that no answer was given, whatever the spec lists."""
        book = self.codebook
        if len(book.labels) > _MOST_LABELS or not any(map(str.isalpha, "".join(book.labels))):
            return frozenset()
        known = non_answers_among([*book.labels, *self.unused])
        pairs = zip(book.categories, book.labels, strict=True)
        return frozenset(name for name, label in pairs if label in known)

    @property
    def off_scale(self) -> frozenset[str]:
        """The categories that are no step of its scale, if it has a scaling level."""
        return self.non_answers | self.excluded

    @staticmethod
    def of(
        codebook: Codebook, options: VariableSpec, role: Role, spec: Spec, info: ColumnInfo
    ) -> "Variable":
        missing = options.missing or spec.missing
        if role != "active" and missing in ("listwise", "impute"):
            missing = "passive"
        excluded = frozenset([EXTRA] if missing == "exclude" and role == "active" else [])
        if missing == "exclude":
            missing = "extra" if excluded else "passive"
        return Variable(
            codebook,
            label=options.label or info.label or options.name,
            role=role,
            weight=options.weight if role == "active" else 1.0,
            missing=missing,
            correlation_fill=options.correlation_fill,
            ordinal=options.ordinal or info.ordinal or options.level in ORDERED_LEVELS,
            excluded=excluded,
            short=options.short or "",
            label_given=bool(options.label),
            is_option=options.is_option,
            excludes_gaps=bool(excluded),
            missing_label=options.labels.get(EXTRA, "Missing"),
            level=options.level,
            reverse=options.reverse,
        )
