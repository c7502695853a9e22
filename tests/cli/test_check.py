"""`mca check` refuses whatever `mca run` would refuse before solving, in the same words."""

import pytest

from mca_cli import McaError, execution, limits
from mca_cli.outputs import Outputs
from tests.support import SAMPLES, T_CSV, fitted

REFUSED = {
    "configuration: {fixed: absent.csv}": "absent.csv",
    "configuration: {initial: absent.csv}": "absent.csv",
    "configuration: {fixed: short.csv}": "has 2 rows",
    "configuration: {initial: flat.csv}": "do not span",
    "align_to: absent.json": "absent.json",
    "align_to: farms.json": "no active categories in common",
    "align_to: farms.json\nby: C": "no active categories in common",
    "variables: [A, B]\nplots: [{kind: categories, variables: [C]}]": "not analysed",
    "plots: [{kind: numeric, variables: [A]}]": "not analysed",
    "method: ca\nrows: A\ncolumns: B\nplots: [{kind: biplot, variables: [C]}]": "not analysed",
    "method: ca\nrows: A\ncolumns: B\nequal: {rows: [[1, 7]]}": 'no category "7"',
    "method: jca\nvariables: {A: {missing_values: [1]}, B: {}}": "passive gaps",
    "variables: {A: {exclude: [1, 2, 3]}, C: {exclude: [1, 2]}}": "every active category",
    "variables: [A]": "two active variables",
    "variables: [A, B, C]\nfilter: {A: [1], B: [2]}": "three active cases",
    "bootstrap: 1000": "over the limit",
    "save: {object_scores: t.csv}": "t.csv",
}


@pytest.mark.parametrize(("keys", "cause"), REFUSED.items())
def test_check_and_run_agree_on_a_refusal(tmp_path, monkeypatch, keys, cause):
    monkeypatch.setattr(limits, "BOOTSTRAP_CELLS", 10_000)
    (tmp_path / "t.csv").write_text(T_CSV)
    (tmp_path / "short.csv").write_text("x,y\n1,2\n2,1\n")
    (tmp_path / "flat.csv").write_text("x,y\n" + "".join(f"{n},1\n" for n in range(10)))
    fitted(SAMPLES / "farms.csv", save={"model": tmp_path / "farms.json"})
    (spec := tmp_path / "s.yaml").write_text(f"data: t.csv\n{keys}\n")

    with pytest.raises(McaError, match=cause) as checked:
        execution.check(execution.RunRequest(spec))
    with pytest.raises(McaError) as run, Outputs() as outputs:
        execution.execute(execution.RunRequest(spec), outputs)
    assert (checked.type, str(checked.value)) == (run.type, str(run.value))
