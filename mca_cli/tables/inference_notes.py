"""The footnotes of tests, which give their base and their n."""

from mca_cli.fitting.fit import Fit
from mca_cli.fitting.inference.category_tests import base_sizes


def test_value_note(fit: Fit) -> str:
    return (
        f"A test value beyond ±{fit.basis.critical_value:.2f} is significant at 5% for a "
        f"supplementary category; for an active one it only ranks. {base_note(fit)}"
    )


def base_note(fit: Fit) -> str:
    shares = base_sizes(fit.sample, fit.points) / fit.sample.total_weight
    if (least := shares[shares > 0].min()) > 1 - 1e-9:
        return f"The base is all active cases: {fit.basis.text}"
    return (
        "The base is the active cases that answer the variable (at least "
        f"{int(100 * least + 1e-9)}% of them), whose mean need not be 0. In all, {fit.basis.text}"
    )
