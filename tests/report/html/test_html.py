import hashlib
import re
from dataclasses import replace
from pathlib import Path

import pytest

from mca_cli.report.html import fragment
from mca_cli.report.opening_summary import provenance, summary
from mca_cli.report.table import Grid, Heading, Row, Table
from mca_cli.spec.model import Origin
from mca_cli.spec.plots import PlotSpec
from tests.report.examples import analysed, awkward, rendered, shell, smokers, students, with_spec
from tests.support import SAMPLES, T_ROWS


def table_t(**keys):
    """Twenty times over, as ten cases cannot be told from noise."""
    columns = {name: [row[j] for row in T_ROWS] * 20 for j, name in enumerate("ABC")}
    return analysed(columns, **keys)


def test_the_summary_says_what_the_tables_hold():
    statements = dict(summary(table_t()))
    assert statements["Data"].startswith(
        "The analysis uses 200 cases. There are 3 active variables"
    )
    assert "71.9% of raw inertia" in statements["Fit"]  # 43.501 + 28.440
    assert "corrected rate is 84.4%" in statements["Fit"]  # 74.782 + 9.647
    poles = statements["Dimension 1"].split("on the negative side")
    [with_a1] = [pole for pole in poles if "A: 1" in pole]
    assert "B: 1" in with_a1
    assert "B: 3" not in with_a1


def test_the_summary_leaves_out_the_stem_of_a_battery():
    question = "How much do you agree with the following statement about"
    analysis = table_t(variables={name: {"label": f"{question} {name}?"} for name in "ABC"})
    statement = dict(summary(analysis))["Dimension 1"]
    assert "“A: 1”" in statement
    assert "How much" not in statement


def test_the_printed_spec_repeats_the_run(mca, tmp_path):
    facts, spec = provenance(students())
    data = (SAMPLES / "students.csv").read_bytes()
    assert dict(facts)["SHA-256"] == hashlib.sha256(data).hexdigest()
    (tmp_path / "again.yaml").write_text(spec, encoding="utf-8")
    assert mca("run", "again.yaml", "-f", "csv").stdout == rendered(students(), "csv").decode()


def test_an_analysis_from_syntax_points_to_its_script():
    origin = Origin("study.sps:12", path=Path("study.sps"))
    facts, spec = provenance(with_spec(smokers(), origin=origin))
    assert dict(facts)["Script"].startswith("study.sps:12")
    assert "without the script's changes" in spec


def test_a_page_of_several_analyses_is_whole_in_itself():
    twin = with_spec(smokers(), plots=(PlotSpec("symmetric"),))
    page = rendered([twin, twin], "html").decode()
    ids = re.findall(r' id="([^"]+)"', page)
    assert len(ids) == len(set(ids))
    links = re.findall(r'(?:href="|src="|url\()([^")]+)', page)
    assert len(links) > 20
    assert [link for link in links if not link.startswith("data:") and link[1:] not in ids] == []


def test_a_table_of_cases_is_cut_without_computing_the_rest():
    first = Grid("Scores", ("Case",), [Heading(("x",))], [Row(("1",), [0.5])] * 30_000)

    def endless(head, rest):
        yield from (head, rest)
        pytest.fail("the whole table was computed")

    block = {"x": [0.5] * 30_000}
    grids = lambda: endless(first, replace(first, continued=True))  # noqa: E731
    table = Table("scores", "Scores", ("x",), lambda: endless(block, block), grids)
    page = rendered(shell(table), "html").decode()
    assert page.count("<td>.500</td>") == 1000
    assert "cut to 1,000 rows" in page
    assert "download=" not in page


def test_a_fragment_runs_nothing_and_styles_only_itself():
    html = fragment([awkward()])
    assert not re.search("<script|<img|<body", html)
    [sheet] = re.findall(r"<style>(.*?)</style>", html, re.DOTALL)
    rules = re.findall(r"([^{}]+)\{", re.sub(r"/\*.*?\*/", "", sheet))
    selectors = [selector.strip() for rule in rules for selector in rule.split(",")]
    assert [s for s in selectors if not s.startswith((".mca-report", "@media"))] == []
