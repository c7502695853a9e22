"""`grid`, against calculations on the respondents themselves."""

import json
import shlex

import numpy as np
import pandas as pd
import pytest

from mca_cli.errors import AnalysisError, DataError, SpecError
from tests.support import dims, fitted, run_cli, use_small_blocks

BRANDS = ["Alba", "Borg", "Cima", "Dune"]
IMAGES = ["cheap", "modern", "sturdy"]
RATES = np.array([[0.7, 0.2, 0.3], [0.2, 0.6, 0.3], [0.3, 0.3, 0.7], [0.4, 0.4, 0.2]])
NAMES = [f"{brand} - {image}" for brand in BRANDS for image in IMAGES]
PATTERN = "{row} - {column}"


def people(count=300, seed=0):
    random = np.random.default_rng(seed)
    ticks = random.random((count, 12)) < RATES.ravel() * random.uniform(0.5, 1.3, (count, 1))
    return pd.DataFrame(1.0 * ticks, columns=NAMES)


def mapped(data, **spec):
    return fitted(data, **{"method": "ca", "grid": PATTERN, **spec})


def cells(result, table="grid_percent", column="percent"):
    return result[table][column].to_numpy(float).reshape(-1, 3)


def row_coordinates(counts):
    shares = counts / counts.sum()
    rows, columns = shares.sum(axis=1), shares.sum(axis=0)
    expected = np.outer(rows, columns)
    left, values, _ = np.linalg.svd((shares - expected) / np.sqrt(expected))
    coordinates = left[:, :2] * values[:2] / np.sqrt(rows[:, None])
    return coordinates * np.sign(coordinates[0])


def test_the_map_is_that_of_the_weighted_ticks():
    data = people().assign(w=np.linspace(0.5, 2, 300))
    result = mapped(data, weight="w", normalization="principal")
    counts = (data["w"] @ data[NAMES]).to_numpy().reshape(4, 3)
    found = dims(result["row_points"])
    assert found * np.sign(found[0]) == pytest.approx(row_coordinates(counts))
    assert cells(result) == pytest.approx(100 * counts / data["w"].sum())
    expected = np.outer(counts.sum(axis=1), counts.sum(axis=0)) / counts.sum()
    assert cells(result, column="expected") == pytest.approx(100 * expected / data["w"].sum())
    assert cells(result, column="stands_out")[[0, 1, 2], [0, 1, 2]].tolist() == [1, 1, 1]


@pytest.mark.parametrize("design", [{}, {"psu": "unit"}, {"strata": "unit"}])
def test_errors_are_those_of_a_jackknife_of_people_or_units(design):
    data = people(4_000).assign(w=np.linspace(0.5, 2, 4_000), unit=np.arange(4_000) // 20)
    data.loc[::3, NAMES[:3]] = np.nan
    result = mapped(data, weight={"column": "w", **design}, normalization="principal")
    weighted = data[NAMES].fillna(0).mul(data["w"], axis=0)
    parts = weighted.groupby(data["unit"]).sum() if "psu" in design else weighted
    total = parts.sum().to_numpy()
    left_out = np.array([row_coordinates((total - p).reshape(4, 3)) for p in parts.to_numpy()])
    deviations = left_out.std(axis=0) * np.sqrt(len(parts) - 1)
    assert dims(result["row_confidence"], "sd") == pytest.approx(deviations, rel=0.03)


def test_asking_the_same_again_adds_ticks_but_no_evidence():
    data = people(80)
    twice = data.join(data.add_suffix(" again"))
    once, again = (mapped(each)["chi_square"] for each in (data, twice))
    assert again["chi_square"][0] / again["df"][0] == pytest.approx(
        once["chi_square"][0] / once["df"][0]
    )


def test_whole_weights_are_copies_and_blocks_change_nothing(monkeypatch):
    data = people().assign(w=np.arange(300) % 3 + 1)
    copies = mapped(data.loc[data.index.repeat(data["w"])])
    use_small_blocks(monkeypatch)
    weighted = mapped(data, weight="w")
    assert cells(weighted, column="vtest") == pytest.approx(cells(copies, column="vtest"))
    assert weighted["chi_square"]["p"][0] == pytest.approx(copies["chi_square"]["p"][0])


def test_people_who_were_not_asked_are_not_in_the_base():
    data = people()
    data.loc[:199, NAMES[:3]] = np.nan
    result = mapped(data)
    assert cells(result) == pytest.approx(100 * data.mean().to_numpy().reshape(4, 3))
    assert cells(result, column="base")[:, 0].tolist() == [100, 300, 300, 300]
    assert cells(result, "contingency", "value").ravel().tolist() == data.sum().tolist()


def test_options_are_heeded_or_refused():
    data = people().assign(age=1)
    data.loc[:199, NAMES[:3]] = np.nan
    assert set(mapped(data, missing="listwise")["grid_percent"]["base"]) == {100}
    assert set(mapped(data, variables={"* - *": {"ticks": True}})["grid_percent"]["base"]) == {300}
    with pytest.raises(SpecError, match="was not asked"):
        mapped(data, missing="mode")
    with pytest.raises(SpecError, match="no cell of the grid"):
        mapped(data, variables=["age"])


def test_uneven_routing_is_no_association():
    data = people()
    halved = pd.concat([data, data.assign(**{NAMES[0]: np.nan})])
    ratios = cells(mapped(halved), "contingency", "value") / cells(mapped(data))
    assert np.linalg.matrix_rank(ratios, tol=1e-9) == 1


def test_where_no_has_no_value_an_empty_box_is_no():
    data = people()
    boxes = data.map(lambda tick: "x" if tick else None)
    assert cells(mapped(boxes)) == pytest.approx(cells(mapped(data)))


def test_ratings_need_counts():
    ratings = people() * 3 + 2
    ratings.iloc[::2] -= 1
    result = mapped(ratings, grid={"pattern": PATTERN, "counts": [4, 5]})
    assert cells(result) == pytest.approx(cells(mapped(people())))
    with pytest.raises(DataError, match=r"no tick box.*grid\.counts"):
        mapped(ratings)
    with pytest.raises(DataError, match=r'holds "9"\. Its values are "1"'):
        mapped(ratings, grid={"pattern": PATTERN, "counts": [9]})


def test_a_supplementary_brand_leaves_the_map_and_the_test_alone():
    data = people()
    data.loc[::2, NAMES[-3:]] = np.nan
    aside = mapped(data, supplementary={"rows": ["Dune"]})
    without = mapped(data, grid={"pattern": PATTERN, "exclude": ["Dune"]})
    assert dims(aside["row_points"])[:3] == pytest.approx(dims(without["row_points"]))
    assert aside["chi_square"]["p"][0] == pytest.approx(without["chi_square"]["p"][0], abs=0)
    assert cells(aside, column="vtest")[:3] == pytest.approx(cells(without, column="vtest"))


def test_groups_and_filters(tmp_path):
    data = people().assign(wave=np.arange(300) % 3)
    data.to_csv(tmp_path / "d.csv", index=False)
    spec = {"data": "d.csv", "method": "ca", "grid": PATTERN, "by": "wave"}
    (tmp_path / "s.yaml").write_text(json.dumps(spec))
    report = json.loads(run_cli("run", tmp_path / "s.yaml", "-f", "json").stdout)
    wanted = 100 * data[data["wave"] == 2][NAMES].mean().to_numpy()
    last = report["analyses"][2]["tables"]["grid_percent"]
    assert [row["percent"] for row in last] == pytest.approx(wanted)
    assert cells(mapped(data, filter={"wave": [2]})).ravel() == pytest.approx(wanted)


def test_a_joint_may_stand_inside_a_part():
    data = people().rename(columns=lambda name: name.replace("Alba", "Alba - North"))
    assert mapped(data)["row_points"]["category"][0] == "Alba - North"


@pytest.mark.parametrize(
    ("data", "grid", "error", "message"),
    [
        (people(), "{row}_{column}", DataError, 'matches no name.*"Alba - cheap"'),
        (people(), "{row} - x", SpecError, "once each"),
        (people().iloc[:, 1:], PATTERN, DataError, '11 columns.*1 hole.*"Alba" with "cheap"'),
        (people(), "Alba{row}- {column}", DataError, "two of each"),
        (people(), {"pattern": PATTERN, "exclude": ["Dun"]}, DataError, 'Did you mean "Dune"'),
        (people() * 0, PATTERN, AnalysisError, "has a tick"),
        (people().assign(**{NAMES[0]: np.nan}), PATTERN, AnalysisError, "nobody was asked"),
    ],
)
def test_errors_show_what_was_found(data, grid, error, message):
    with pytest.raises(error, match=message):
        mapped(data, grid=grid)


@pytest.mark.parametrize("command", ["describe", "run"])
@pytest.mark.parametrize("form", ["{1} - {0}", "img_{0}_{1}", "How is it? {1} [{0}]", "{0} is {1}"])
def test_the_line_that_is_printed_maps_the_grid(tmp_path, command, form):
    data = people().rename(columns=lambda name: form.format(*name.split(" - ")))
    data.to_csv(tmp_path / "d.csv", index=False)
    printed = run_cli(command, "d.csv", cwd=tmp_path).stdout
    (line,) = (line for line in printed.splitlines() if "method=ca" in line)
    done = run_cli(*shlex.split(line)[1:], "-f", "json", cwd=tmp_path)
    table = json.loads(done.stdout)["analyses"][0]["tables"]["grid_percent"]
    assert {row["with_category"] for row in table} == set(BRANDS)
    assert sorted(row["percent"] for row in table) == pytest.approx(sorted(100 * data.mean()))


def test_numbered_batteries_are_no_grid(tmp_path):
    names = [f"q{battery}_{item}" for battery in range(4) for item in range(3)]
    people().set_axis(names, axis=1).to_csv(tmp_path / "d.csv", index=False)
    done = run_cli("describe", tmp_path / "d.csv")
    assert done.returncode == 0
    assert "method=ca" not in done.stdout
