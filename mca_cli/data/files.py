"""A data file that can be opened again and again, also when it came down a pipe."""

import io
import shutil
import struct
import sys
import threading
import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any, BinaryIO

from mca_cli.errors import DataError

STANDARD_INPUT = Path("-")


class DataFile:
    def __init__(self, path: Path) -> None:
        self.name = "standard input" if path == STANDARD_INPUT else path.name
        self.paths: tuple[Path, ...] = ()
        self._spool: _Spool | None = None
        if path == STANDARD_INPUT:
            self._spool = _Spool(_standard_input())
        elif path.is_file():
            self.paths = (path.absolute(),)
        else:
            with path.open("rb") as pipe:
                self._spool = _Spool(pipe)
        with self.open() as stream:
            self.start = stream.read(512)  # enough to tell the format
            self.size = stream.seek(0, io.SEEK_END)

    def open(self) -> BinaryIO:
        if self._spool:
            return io.BufferedReader(_SpoolReader(self._spool))
        return self.paths[0].open("rb")

    @contextmanager
    def reading(self, kind: str, *faults: type[BaseException]) -> Iterator[None]:
        """Turn what a library raises on a broken file into a message."""
        faults += (OSError, EOFError)
        try:
            yield
        except faults as error:
            detail = (str(error).strip().splitlines() or [type(error).__name__])[0]
            detail = "it ends too soon" if isinstance(error, struct.error) else detail
            raise self.damaged(kind, detail.rstrip(".")[:160]) from error

    def damaged(self, kind: str, detail: str) -> DataError:
        return DataError(
            f"{self.name} cannot be read as {kind}: {detail}. "
            "It may be cut short or damaged; copy or export it again."
        )


def _standard_input() -> BinaryIO:
    if sys.stdin is None or sys.stdin.isatty():
        raise DataError("no data on standard input. Pipe a file in, or give its name.")
    return sys.stdin.buffer


class _Spool:
    """A copy of a stream in a temporary file that has no name, so none is left behind."""

    def __init__(self, stream: BinaryIO) -> None:
        import tempfile

        self.file: IO[bytes] = tempfile.TemporaryFile()  # noqa: SIM115
        weakref.finalize(self, self.file.close)
        shutil.copyfileobj(stream, self.file, 2**20)
        self.size = self.file.tell()
        self.lock = threading.Lock()


class _SpoolReader(io.RawIOBase):
    """Keeps a position of its own, since two passes over the data may overlap."""

    def __init__(self, spool: _Spool) -> None:
        self._spool = spool
        self._position = 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        self._position = offset + (0, self._position, self._spool.size)[whence]
        return self._position

    def readinto(self, buffer: Any) -> int:
        with self._spool.lock:
            self._spool.file.seek(self._position)
            data = self._spool.file.read(len(buffer))
        buffer[: len(data)] = data
        self._position += len(data)
        return len(data)
