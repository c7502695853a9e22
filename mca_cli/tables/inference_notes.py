"""The footnotes of tests, which give their base and their n."""

from mca_cli.fitting.fit import Fit
from mca_cli.fitting.inference.category_tests import base_sizes


def test_value_note(fit: Fit) -> str:
    figures = fit.categories
    note = (
        f"A test value beyond ±{fit.basis.critical_value:.2f} is significant at 5% for a "
        f"supplementary category; for an active one it only ranks. {base_note(fit)}"
    )
    if fit.basis.freedom and (figures.freedoms[~figures.active] < fit.basis.freedom / 2).any():
        note += " A category that lies in few strata has a footnote with its own, higher limit."
    return note


def own_limit(fit: Fit, row: int) -> str | None:
    """A footnote for a category whose test has far fewer degrees of freedom than the design."""
    freedom = fit.categories.freedoms[row]
    if fit.categories.active[row] or not freedom < (fit.basis.freedom or 0) / 2:
        return None
    from scipy.special import stdtrit

    return (
        f"It lies in few strata, so its test value must be beyond ±{stdtrit(freedom, 0.975):.1f}."
    )


def base_note(fit: Fit) -> str:
    shares = base_sizes(fit.sample, fit.points) / fit.sample.total_weight
    if (least := shares[shares > 0].min()) > 1 - 1e-9:
        return f"The base is all active cases: {fit.basis.text}"
    return (
        "The base is the active cases that answer the variable (at least "
        f"{int(100 * least + 1e-9)}% of them), whose mean need not be 0. In all, {fit.basis.text}"
    )
