"""Made-up raw questionnaires, and the inertias that their clean parts must give."""

import numpy as np
import pandas as pd
import pytest

from mca_cli import execution
from mca_cli.outputs import Outputs
from mca_cli.spec.model import Spec
from mca_cli.starter.output.init_yaml import commented
from mca_cli.starter.propose import draft
from tests.data.reading import opened
from tests.support import survey

N = 300
SCALE = ["Strongly disagree", "Disagree", "Agree", "Strongly agree"]


def codes(seed=0, variables=5, stem="q"):
    frame = survey(seed, N, variables).astype(int)
    return frame.set_axis([f"{stem}{n + 1}" for n in range(variables)], axis=1)


def worded(frame):
    return frame.apply(lambda column: column.map(dict(enumerate(SCALE, 1))))


def chance(seed, share):
    return np.random.default_rng(seed).random(N) < share


def dense_inertias(frame, excluded=(), weights=None):
    """Of a specific MCA: the SVD of the indicator matrix's residuals, in the columns kept."""
    z = pd.get_dummies(frame.astype(str), prefix_sep="=")
    kept = [name.partition("=")[2] not in excluded for name in z.columns]
    p = z.to_numpy(float) * (1 if weights is None else np.asarray(weights, float)[:, None])
    p /= p.sum()
    expected = np.outer(p.sum(axis=1), p.sum(axis=0))
    residuals = ((p - expected) / np.sqrt(expected))[:, kept]
    return np.linalg.svd(residuals, compute_uv=False)[:2] ** 2


def run(path, *overrides, **options):
    request = execution.RunRequest(path, overrides=overrides, **options)
    with Outputs() as outputs:
        return execution.execute(request, outputs).analyses[0]


def saved(frame, folder):
    frame.to_csv(path := folder / "raw.csv", index=False)
    return path


def inertias(analysis):
    return [axis.inertia for axis in analysis.axes]


def said(analysis):
    return " ".join([*analysis.notes.preface, *analysis.warnings])


def assert_looks_like(path, clean, **keys):
    """Both as a run and through the spec that `mca init` writes."""
    analysis = run(path)
    expected = pytest.approx(dense_inertias(clean, **keys), abs=1e-6)
    assert inertias(analysis) == expected
    source = opened(path)
    text = commented(draft(source, Spec(analysis.spec.data)), path.parent)
    (spec := path.with_suffix(".yaml")).write_text(text, encoding="utf-8")
    assert inertias(run(spec)) == expected
    return analysis
