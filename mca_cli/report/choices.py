"""Whether the tables and figures that a spec chose can be had."""

from collections.abc import Collection, Iterator

from mca_cli.data.source import name_key
from mca_cli.errors import SpecError, quoted, suggestion
from mca_cli.notes import Advice
from mca_cli.report.analysis import Analysis
from mca_cli.spec.methods import facts_of
from mca_cli.spec.model import Spec, TableSpec
from mca_cli.spec.plots import KINDS, LENIENT, PlotSpec


def check_plots(spec: Spec, analysed: Collection[str]) -> None:
    for index, plot in enumerate(spec.plots or ()):
        known = spec.supplementary.numeric if plot.kind == "numeric" else analysed
        keys = set(map(name_key, known))
        if unknown := [name for name in plot.variables if name_key(name) not in keys]:
            raise SpecError(
                f"{spec.origin.of('plots', index)}: the {plot.kind} plot names "
                f"{quoted(unknown[0])}, which is not analysed. {suggestion(unknown[0], known)}"
            )


def unheeded_options(spec: Spec) -> Iterator[str]:
    """A warning for each option that a plot was given, and has no use for."""
    for index, plot in enumerate(spec.plots or ()):
        if "color" in KINDS[plot.kind].unshared and plot.color in ("variable", "answer"):
            yield (
                f"{spec.origin.of('plots', index, 'color')}: the {plot.kind} plot ignores "
                f"`color: {plot.color}`. Use cos2 or contribution."
            )
        for option in LENIENT:
            place = spec.origin.places.get(("plots", index, option))
            if place and (reason := _why_unheeded(spec, plot, option)):
                yield f"{place}: the {plot.kind} plot ignores `{option}`{reason}."


def _why_unheeded(spec: Spec, plot: PlotSpec, option: str) -> str:
    if option not in KINDS[plot.kind].uses or (option == "by" and facts_of(spec).two_way):
        return ". Remove it"
    is_estimated = spec.bootstrap or facts_of(spec).two_way
    if option == "confidence" and plot.confidence and not is_estimated:
        return ", since the spec has no `bootstrap`"
    return ""


def note_unmet_tables(analysis: Analysis) -> None:
    """Say why a table that was asked for by name will not appear, or will not heed an option."""
    for choice in analysis.spec.tables or ():
        if (kind := analysis.catalogue.get(choice.name)) is None:
            continue
        if kind.lacking:
            analysis.notes.warn(f"there is no {choice.name} table: {kind.lacking}.")
        elif kind.empty and not choice.brief:
            message = f"There is no {choice.name} table: {kind.empty}."
            analysis.notes.advise(Advice("option", message))
        for option in () if kind.empty else ("variables", "brief", "dimensions"):
            given = getattr(choice, option) != getattr(TableSpec(""), option)
            if given and option not in kind.options and not kind.lacking:
                message = f"The {choice.name} table has no option `{option}`, so it is shown whole."
                analysis.notes.advise(Advice("option", message))
