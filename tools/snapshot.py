"""Record all that a checkout prints and writes, so that two checkouts can be compared.

    python tools/snapshot.py ../before build/before
    python tools/snapshot.py . build/after
    diff -r build/before build/after

Each spec and script is checked, run in every format, saved as a model and applied. In a folder
without one, each data file gets a first look. Exit codes and error messages are recorded too.
It needs `fork`, which spares each of some thousand commands its imports.
"""

import argparse
import importlib
import io
import os
import re
import shutil
import sys
import tempfile
import traceback
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
SPEC_SUFFIXES = (".yaml", ".sps")
DATA_SUFFIXES = (".csv", ".txt", ".sav", ".dta", ".xpt", ".xlsx", ".rds", ".rdata", ".zip")
OFFICE_SUFFIXES = (".xlsx", ".docx", ".pptx")
SLOW_IMPORTS = ("pandas", "pyarrow.csv", "scipy.stats", "matplotlib.figure", "rich.console")
# Office files and those of statistical packages note when they were made.
TIME_OF_WRITING = re.compile(
    rb"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ|\d\d [A-Z][a-z]{2} \d\d(\d\d )?\d\d:\d\d(:\d\d)?"
)


class Command(NamedTuple):
    name: str
    arguments: list[str]


def commands_for_spec(spec: Path, figures: bool) -> Iterator[Command]:
    yield Command("check", ["check", spec.name])
    yield Command("default", ["run", spec.name, "--map"])
    tables = [f"--output=out.{suffix}" for suffix in ("txt", "json", "csv", "md", "xlsx")]
    yield Command("tables", ["run", spec.name, "--table=all", *tables])
    if figures:
        yield Command("figures", ["run", spec.name, "--output=out.html", "--output=out.docx"])
    if spec.suffix == ".sps":
        yield Command("convert", ["convert", spec.name])
        return
    saving = ["--set=save.model=out-model.json", "--set=save.object_scores=out-scores.csv"]
    yield Command("save", ["run", spec.name, "--table=model_summary", *saving])
    if data := re.search(r"(?m)^data: (\S+)", spec.read_text(errors="replace")):
        yield Command("apply", ["apply", "out-model.json", data[1], "--format=json"])


def commands_for_data(data: Path) -> Iterator[Command]:
    for name in ("describe", "init", "run"):
        yield Command(name, [name, data.name])


def run_forked(arguments: list[str], folder: Path) -> bytes:
    """The exit code, standard output and standard error of one command."""
    with tempfile.TemporaryFile() as printed, tempfile.TemporaryFile() as warned:
        child = os.fork()
        if child == 0:
            os.chdir(folder)
            os.dup2(printed.fileno(), 1)
            os.dup2(warned.fileno(), 2)
            os._exit(run_here(arguments))
        code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        printed.seek(0)
        warned.seek(0)
        return b"exit %d\n%b\n-- standard error --\n%b" % (code, printed.read(), warned.read())


def run_here(arguments: list[str]) -> int:
    sys.argv = ["mca", *arguments]
    try:
        importlib.import_module("mca_cli.__main__").main()
    except SystemExit as end:
        return int(end.code or 0)
    except Exception:
        traceback.print_exc()
        return 1
    finally:
        sys.stdout.flush()
        sys.stderr.flush()
    return 0


def contents(path: Path) -> bytes:
    """An Office file is unpacked, because a zip dates its members."""
    data = path.read_bytes()
    if path.suffix in OFFICE_SUFFIXES:
        archive = zipfile.ZipFile(io.BytesIO(data))
        data = b"\n".join(name.encode() + archive.read(name) for name in archive.namelist())
    return TIME_OF_WRITING.sub(b"", data)


def record(source: Path, commands: Iterator[Command], scratch: Path, target: Path) -> None:
    """Run the commands of one input, and move what they wrote into the snapshot."""
    folder = source.parent
    before = set(folder.rglob("*"))
    target.mkdir(parents=True, exist_ok=True)
    for command in commands:
        said = run_forked(command.arguments, folder)
        (target / f"{command.name}.log").write_bytes(said.replace(bytes(scratch), b""))
    for path in set(folder.rglob("*")) - before:
        if path.is_file():
            (target / path.name).write_bytes(contents(path).replace(bytes(scratch), b""))
            path.unlink()


def inputs_of(scratch: Path) -> Iterator[Path]:
    for folder in sorted(path for path in scratch.rglob("*") if path.is_dir()):
        files = sorted(folder.iterdir())
        specs = [path for path in files if path.suffix in SPEC_SUFFIXES]
        yield from specs or [path for path in files if path.suffix.lower() in DATA_SUFFIXES]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("checkout", type=Path)
    parser.add_argument("snapshot", type=Path, help="the folder to write")
    parser.add_argument("--also", type=Path, help="a folder with more specs and their data")
    parser.add_argument("--only", default="", metavar="REGEX", help="of the paths of the inputs")
    parser.add_argument("--no-figures", action="store_true", help="they take most of the time")
    options = parser.parse_args()

    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # as in the command, but before NumPy is imported
    sys.path.insert(0, str(options.checkout.resolve()))
    for name in (*SLOW_IMPORTS, "mca_cli.execution"):
        importlib.import_module(name)

    with tempfile.TemporaryDirectory() as temporary:
        scratch = Path(temporary)
        for folder in filter(None, (ROOT / "specs", ROOT / "sample_data", options.also)):
            shutil.copytree(folder, scratch / folder.name, copy_function=shutil.copyfile)
        for source in list(inputs_of(scratch)):
            name = source.relative_to(scratch)
            if not re.search(options.only, str(name)):
                continue
            if source.suffix in SPEC_SUFFIXES:
                commands = commands_for_spec(source, figures=not options.no_figures)
            else:
                commands = commands_for_data(source)
            record(source, commands, scratch, options.snapshot / name)


if __name__ == "__main__":
    main()
