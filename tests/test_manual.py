"""The manual's commands run, its printed output is real, and its links lead somewhere."""

import json
import re
import shlex
import shutil

import pytest
import yaml

from tests.support import ROOT, run_cli

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md")), ROOT / "sample_data/README.md"]
GUIDES = sorted(ROOT.glob("docs/guides/*.md"))
EXAMPLES = ROOT / "mca_cli/example"
TUTORIAL = ROOT / "docs/tutorial.md"
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.S | re.M)


def follow(transcript, folder):
    """Run each `$` line, and compare what it prints. Gives the folder that it ends in."""
    for step in re.split(r"^\$ ", transcript, flags=re.M)[1:]:
        command, shown = step.split("\n", 1)
        program, *arguments = shlex.split(command)
        if program == "cd":
            folder /= arguments[0]
            continue
        done = run_cli(*arguments, cwd=folder)
        assert (program, done.returncode) == ("mca", 0), done.stderr
        assert_shows(done.stdout, shown)
    return folder


def assert_shows(printed, shown):
    """A line of … stands for any lines."""
    parts = re.split(r"^…\n", shown, flags=re.M)
    for part in parts:
        assert part in printed
    assert re.fullmatch(".*".join(map(re.escape, parts)), printed, re.S)


@pytest.fixture(autouse=True)
def eighty_columns(monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")


def test_the_tutorial_builds_the_sample_spec_and_ends_in_a_word_report(tmp_path):
    folder, spec = tmp_path, ""
    for language, text in BLOCK.findall(TUTORIAL.read_text("utf-8")):
        if language == "yaml":
            (folder / "study.yaml").write_text(spec := spec + text)
        else:
            folder = follow(text, folder)
    assert yaml.safe_load(spec) == yaml.safe_load((folder / "town.yaml").read_text())
    assert (folder / "figures/joint_categories.pdf").read_bytes().startswith(b"%PDF")
    assert (folder / "study.docx").read_bytes().startswith(b"PK")


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if page != TUTORIAL and "```console" in page.read_text("utf-8")],
    ids=lambda page: page.name,
)
def test_what_a_page_shows_is_what_its_commands_print(page, tmp_path):
    for name in ("specs", "sample_data"):
        shutil.copytree(ROOT / name, tmp_path / name)
    folder = tmp_path
    for language, text in BLOCK.findall(page.read_text("utf-8")):
        if language == "console":
            folder = follow(text, folder)


@pytest.mark.parametrize("guide", GUIDES, ids=lambda guide: guide.stem)
def test_a_guide_shows_the_specs_that_the_example_writes(guide):
    blocks = BLOCK.findall(guide.read_text("utf-8"))
    shown = {text for language, text in blocks if language == "yaml"}
    assert shown == {spec.read_text("utf-8") for spec in (EXAMPLES / guide.stem).glob("*.yaml")}


@pytest.mark.parametrize("spec", sorted(EXAMPLES.glob("*/*.yaml")), ids=lambda spec: spec.stem)
def test_the_reference_has_the_columns_of_every_table_of_the_examples(spec, tmp_path):
    folder = shutil.copytree(spec.parent, tmp_path / "study")
    done = run_cli("run", spec.name, "-t", "all", "-f", "json", cwd=folder)
    reference = (ROOT / "docs/tables.md").read_text("utf-8")
    for name, rows in json.loads(done.stdout)["analyses"][0]["tables"].items():
        entries = re.findall(rf"^\|[^|]*`{name}`[^|]*\|(.*)", reference, re.M)
        columns = {re.sub(r"_\d+", "_s", column) for row in rows[:1] for column in row}
        columns -= {"wealth", "wealth_percentile", "wealth_group"}  # the spec's own names
        assert columns - set(re.findall(r"\w+", " ".join(entries))) == set(), name


def test_the_python_of_the_manual_runs(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "sample_data", tmp_path / "sample_data")
    monkeypatch.chdir(tmp_path)
    [(_, code)] = BLOCK.findall((ROOT / "docs/python.md").read_text("utf-8"))
    exec(code, names := {})
    fitted = names["model"].result_["object_scores"]["cluster"]
    assert names["some"]["segment"].equals(fitted[names["some"].index])
    assert "Model Summary" in (tmp_path / "farms.md").read_text("utf-8")


def anchors(page):
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", page.read_text("utf-8")), re.M)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_every_link_has_its_target(page):
    text = BLOCK.sub("", page.read_text("utf-8"))
    for path, anchor in re.findall(r"\]\((?!http)([^)#\s]*)#?([^)\s]*)\)", text):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


def test_the_example_never_replaces_a_file_that_was_edited(mca, tmp_path):
    assert mca("example", "study").returncode == mca("example", "study").returncode == 0
    (tmp_path / "study/town.yaml").write_text("mine")
    refused = mca("example", "study")
    assert refused.returncode == 5 and "town.yaml exists" in refused.stderr
    assert (tmp_path / "study/town.yaml").read_text() == "mine"
