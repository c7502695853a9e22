"""What Windows does differently, imitated."""

import ctypes
import errno
import sys
from types import SimpleNamespace

import click
import pytest

from mca_cli import OutputError, __main__
from mca_cli.cli import console
from mca_cli.cli.main import mca


def test_a_quoted_glob_reaches_the_command_as_typed(monkeypatch, tmp_path):
    for name in ("a.csv", "b.csv"):
        (tmp_path / name).touch()
    seen = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "argv", ["mca", "init", "*.csv"])
    monkeypatch.setattr(click.core, "os", SimpleNamespace(name="nt", environ={}))
    monkeypatch.setattr(mca, "invoke", lambda context: seen.extend(context.args))
    monkeypatch.setattr(__main__, "unwind_on_signals", lambda: None)
    monkeypatch.setattr(__main__, "gc", SimpleNamespace(set_threshold=id, freeze=int))
    with pytest.raises(SystemExit):
        __main__.main()
    assert seen == ["*.csv"]


@pytest.mark.parametrize(("system", "error"), [("win32", BrokenPipeError), ("linux", OutputError)])
def test_a_closed_pipe_is_an_invalid_argument_on_windows(monkeypatch, system, error):
    monkeypatch.setattr(console, "sys", SimpleNamespace(platform=system, stdout=sys.__stdout__))
    monkeypatch.setattr(console, "abandon_standard_output", lambda: None)
    with pytest.raises(error), console.standard_output():
        raise OSError(errno.EINVAL, "Invalid argument")


@pytest.mark.parametrize("accepts", [True, False])
def test_colour_needs_a_console_that_agrees_to_read_its_codes(monkeypatch, accepts):
    modes = []
    kernel = SimpleNamespace(
        GetConsoleMode=lambda handle, mode: True,
        SetConsoleMode=lambda handle, mode: modes.append(mode) or accepts,
    )
    monkeypatch.setattr(ctypes, "windll", SimpleNamespace(kernel32=kernel), raising=False)
    monkeypatch.setitem(sys.modules, "msvcrt", SimpleNamespace(get_osfhandle=int))
    monkeypatch.setattr(console, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.delenv("NO_COLOR", raising=False)
    monkeypatch.delenv("TERM", raising=False)
    assert console.has_colour(SimpleNamespace(isatty=lambda: True, fileno=lambda: 1)) == accepts
    assert modes == [4]
