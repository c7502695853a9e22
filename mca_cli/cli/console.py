"""Results on standard output, and everything else on standard error and in the log."""

import errno
import logging
import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any, BinaryIO

import click

from mca_cli.errors import OutputError
from mca_cli.process.progress import log, show_bars

_CONTROLS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_LOG_LINE = re.compile(rb"\d{4}-\d\d-\d\d \d\d:\d\d:\d\d")
_VIRTUAL_TERMINAL = 4  # a flag of a Windows console's mode
_LEVELS = {logging.WARNING: ("warning", "yellow"), logging.ERROR: ("error", "red")}


def printable(text: str) -> str:
    """A user's text cannot move the cursor or recolour the terminal."""
    return _CONTROLS.sub(lambda match: ascii(match[0])[1:-1], text)


def has_colour(stream: IO[Any] | None) -> bool:
    wanted = not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    return wanted and stream is not None and stream.isatty() and _reads_colour_codes(stream)


def _reads_colour_codes(stream: IO[Any]) -> bool:
    """A classic Windows console prints them as text unless it is asked not to, and can."""
    if sys.platform != "win32":
        return True
    import ctypes
    import msvcrt

    kernel = ctypes.windll.kernel32
    mode = ctypes.c_ulong()
    handle = ctypes.c_void_p(msvcrt.get_osfhandle(stream.fileno()))
    is_console = kernel.GetConsoleMode(handle, ctypes.byref(mode))
    return bool(is_console and kernel.SetConsoleMode(handle, mode.value | _VIRTUAL_TERMINAL))


class _Messages(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        text = printable(self.format(record))
        if record.levelno in _LEVELS:
            word, colour = _LEVELS[record.levelno]
            text = f"{click.style(f'{word}:', colour, bold=True)} {text}"
        with suppress(OSError):  # a closed standard error must not cost the results
            click.echo(text, err=True, color=has_colour(sys.stderr))


class _Log(logging.FileHandler):
    failed = False

    def handleError(self, record: logging.LogRecord) -> None:
        """A full disk under the log must not cost the results, nor pass unseen under -q."""
        if not self.failed:
            self.failed = True
            cause = getattr(failure := sys.exc_info()[1], "strerror", failure)
            text = f"the log {self.baseFilename} is incomplete: {cause}. Check the free space."
            _messages.emit(logging.makeLogRecord({"msg": text, "levelno": logging.WARNING}))


_messages = _Messages(logging.WARNING)
log.addHandler(_messages)
log.propagate = False


def set_up(quiet: bool, verbose: bool, log_file: Path | None) -> None:
    _messages.setLevel(logging.INFO if verbose else logging.ERROR if quiet else logging.WARNING)
    log.setLevel(logging.INFO)
    show_bars(not quiet and sys.stderr is not None and sys.stderr.isatty())
    if log_file:
        log.addHandler(_log_handler(log_file))
        log.info("mca %s", " ".join(sys.argv[1:]))


def warn(text: str) -> None:
    log.warning("%s", text)


def error(text: str) -> None:
    log.error("%s", text)


@contextmanager
def standard_output() -> Iterator[BinaryIO]:
    """As bytes, so that the locale does not decide the encoding."""
    try:
        if sys.stdout is None:
            raise BrokenPipeError
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
    except BrokenPipeError:
        raise
    except OSError as failure:
        if sys.platform == "win32" and failure.errno == errno.EINVAL:  # its word for a closed pipe
            raise BrokenPipeError from failure
        abandon_standard_output()
        raise OutputError(
            f"cannot write to standard output: {failure.strerror}. Check where it is sent."
        ) from failure


def abandon_standard_output() -> None:
    """Or Python would try to flush it again on the way out, and complain."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)


def _log_handler(path: Path) -> logging.Handler:
    """Appends, and only to a file that is a log already: a slip must not spoil an input."""
    try:
        if path.is_file():
            with path.open("rb") as file:
                if (start := file.read(19)) and not _LOG_LINE.match(start):
                    raise OutputError(f"{path} exists and is not a log. Give --log another name.")
        path.parent.mkdir(parents=True, exist_ok=True)
        handler = _Log(path, encoding="utf-8", errors="backslashreplace")
    except OSError as failure:
        raise OutputError(
            f"cannot write {path}: {failure.strerror}. Check the folder and its permissions."
        ) from failure
    handler.setFormatter(logging.Formatter("%(asctime)s %(process)d %(levelname)s %(message)s"))
    return handler
