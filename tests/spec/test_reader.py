import json
from pathlib import Path

import jsonschema
import pytest
import yaml

from mca_cli import SpecError
from mca_cli.spec.keys import SPEC, VARIABLE
from mca_cli.spec.model import Discretize, Range
from mca_cli.spec.reader import read_spec
from mca_cli.spec.rules import check_rules
from mca_cli.spec.writer import json_schema, to_yaml
from tests.support import ROOT, SPECS

BOMB = "a0: &a0 [x, x, x, x, x, x, x, x, x]\n" + "".join(
    f"a{n + 1}: &a{n + 1} [{', '.join([f'*a{n}'] * 9)}]\n" for n in range(12)
)


@pytest.fixture
def read(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def read(text, *overrides):
        Path("s.yaml").write_bytes(text if isinstance(text, bytes) else text.encode())
        check_rules(spec := read_spec(Path("s.yaml"), overrides))
        return spec

    return read


def test_values_stay_as_typed(read):
    spec = read("variables: {no: {order: [yes, off, None, null, 01, 1.10, 2020-01-01, 1:30]}}")
    assert spec.variables[0].name == "no"
    assert spec.variables[0].order == (
        "yes",
        "off",
        "None",
        "null",
        "01",
        "1.10",
        "2020-01-01",
        "1:30",
    )


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_a_spec_opens_however_it_was_saved(read, encoding, end):
    assert read(f"title: Café{end}dimensions: 3{end}".encode(encoding)).title == "Café"


def test_no_break_spaces_lay_out_a_spec_and_stay_inside_its_text(read):
    typed = "title~:~'Q1~:~Café'\ndata:\n~~path:~t.csv\nvariables:\n~ -~A\n~ -~B\n"
    spec = read(typed.replace("~", "\xa0"))
    assert (spec.title, spec.data.path) == ("Q1\xa0:\xa0Café", Path("t.csv"))
    assert [variable.name for variable in spec.variables] == ["A", "B"]


@pytest.mark.parametrize("typed", [r"..\temp\new.csv", r'"..\temp\new.csv"', r"'..\temp\new.csv'"])
def test_windows_paths(read, typed):
    assert read(f"data: {typed}").data.path == Path("../temp/new.csv")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("title: x\ndimension: 3", r's.yaml:2: unknown key "dimension".*Did you mean "dimensions"'),
        (
            "variables:\n  A:\n    mising: mode",
            r's.yaml:3: .* in "variables.A". Did you mean "missing"',
        ),
        ("na_values: [x]", "It belongs under `data`"),
        ("missing_values: [9]", "It belongs under a variable"),
        ("variables: {A: {normal: 5}}", "It belongs under a variable's `discretize`"),
        ("variables:\n  A:\n  dimensions: 3", "s.yaml:3: .* belongs at the top level"),
        ("variables: {A: {discretize: 5}}", "such as \\{normal: 5}"),
        ("ncp: 3", 'Did you mean "dimensions"'),
        ("normalization: VPRINCIPAL", 'Did you mean "variable_principal"'),
        ("id: a\nid: b", r's.yaml:2: the key "id" is repeated'),
        ("variables: [A, A]", "listed twice"),
        ("missing: pasive", r'Did you mean "passive"'),
        ("dimensions: 2.5", "must be a whole number from 1"),
        ("normalization: 0,5", "decimals with a point"),
        ("normalization: 3", "from -1 to 1"),
        ("solver: {convergence: .nan}", "must be a number"),
        ("supplementary: {cases: [5-3]}", "rising ranges"),
        ("variables: {A: {discretize: {breaks: [2, 1]}}}", "must rise"),
        ("variables:\n\tA: {}", "s.yaml:2: the line is indented with a tab"),
        ("variables: [A, B\nid: x", "not valid YAML"),
        ("title: !!python/object/apply:os.getcwd []", "YAML tag"),
        ("title: a\n---\ntitle: b", "second YAML document"),
        ("title: &a [*a]", "refers to no anchor"),
        ("", "a spec is a mapping"),
        ("title: \x00\x01", "not a text file"),
        ("id: a\ntitle: Опрос".encode("cp1251"), "s.yaml:2: .* Save the spec as UTF-8"),
        ("title: Café".encode() + b" \xe9", "Save the spec as UTF-8"),
        pytest.param("title: " + "[" * 200, "nested over 20 deep", id="deep"),
        pytest.param(BOMB, "aliases expanded", id="aliases"),
        pytest.param("#" * 5_000_000, "over the limit of 4 MB", id="large"),
        ("method: ca", "needs a table"),
        ("rows: A", "`rows` does not go with `method: mca`"),
        ("method: jca\nvariables: {A: {exclude: [1]}}", r's.yaml:2: `exclude` of "A" does not go'),
        ("method: adjusted\nvariables: {A: {weight: 2}, B: {}}", '`weight` of "A" does not go'),
        ("method: burt\ndistance: hellinger", "`method: burt` does not go with `distance"),
        ("normalization: row_principal", "does not go with `method: mca`"),
        ("data: {layout: burt}\nweight: w", "`weight` does not go with `layout: burt`"),
        ("data: {layout: indicator}\nvariables: [A]", "lists its `columns`"),
        ("configuration: {fixed: a.csv}\nbootstrap: 9", "`bootstrap` does not go"),
        ("flip: [3]", "names dimension 3"),
        ("plots: [{kind: objects, dimensions: [1, 3]}]", "names dimension 3"),
        ("tables: [row_points]", 'the table "row_points" does not go'),
    ],
)
def test_a_wrong_spec_is_refused_with_its_place_and_remedy(read, text, message):
    with pytest.raises(SpecError, match=message):
        read(text)


def test_set_reaches_into_shorthands_and_dotted_names(read):
    spec = read(
        "data: a.xlsx\nvariables: [Wr.Hnd, Sex]\nweight: w",
        "data.sheet=2",
        "weight.kind=sampling",
        "variables.wr.hnd.discretize.normal=3",
        "supplementary.cases=[1, 4-6]",
    )
    assert (spec.data.path, spec.data.sheet, spec.weight.column) == (Path("a.xlsx"), "2", "w")
    assert [v.discretize for v in spec.variables] == [Discretize("normal", 3), None]
    assert spec.supplementary.cases == (Range(1, 1), Range(4, 6))
    with pytest.raises(SpecError, match=r"--set solver.sed: unknown key"):
        read("title: x", "solver.sed=1")


def test_paths_are_relative_to_the_spec_but_not_those_of_set():
    spec = read_spec(SPECS / "farms.yaml", ["save.model=m.json"])
    assert (spec.data.path, spec.save.model) == (SPECS / "../sample_data/farms.csv", Path("m.json"))


@pytest.mark.parametrize("path", sorted(SPECS.glob("*.yaml")), ids=lambda path: path.stem)
def test_examples_fit_the_schema_and_survive_being_written(read, path):
    as_json = json.loads(json.dumps(yaml.safe_load(path.read_text())))
    jsonschema.validate(as_json, json_schema())
    assert read(to_yaml(read_spec(path))) == read_spec(path)


@pytest.mark.parametrize(
    "wrong", [{"dimension": 2}, {"missing": "x"}, {"variables": {"A": {"x": 1}}}]
)
def test_the_schema_refuses_what_the_reader_refuses(wrong):
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(wrong, json_schema())


def test_the_manual_names_every_key():
    manual = "".join(page.read_text() for page in (ROOT / "docs").glob("*.md"))
    nested = [key for shape, _ in SPEC.keys.values() for key in getattr(shape, "keys", ())]
    assert [key for key in (*SPEC.keys, *VARIABLE.keys, *nested) if f"{key}`" not in manual] == []
